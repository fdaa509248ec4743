#pragma once

#include <mpi.h>

#include "core/reducer.hpp"

namespace foursplit::detail {

/// Works on copies of the communicator, so that its messages never meet the host program's.
class MpiReducer final : public Reducer {
 public:
  explicit MpiReducer(MPI_Comm communicator);
  ~MpiReducer() override;
  MpiReducer(const MpiReducer&) = delete;
  MpiReducer& operator=(const MpiReducer&) = delete;

  std::size_t rank() const override { return rank_; }
  std::size_t size() const override { return size_; }
  void sum(std::span<double> values) const override { reduce(values, MPI_SUM); }
  void max(std::span<double> values) const override { reduce(values, MPI_MAX); }
  std::vector<std::string> gather(const std::string& bytes) const override;
  Traffic traffic() const override { return traffic_; }
  bool failed_together() const override;
  void abandon() const override;

 private:
  void reduce(std::span<double> values, MPI_Op operation) const;

  MPI_Comm work_ = MPI_COMM_NULL;
  MPI_Comm failures_ = MPI_COMM_NULL;  ///< Apart, since the others may be inside a reduction on `work_`.
  int rank_ = 0;
  int size_ = 1;
  mutable Traffic traffic_;
};

}  // namespace foursplit::detail

#pragma once

#include <vector>

#include "regression/data/fit_input.hpp"
#include "regression/terms/formula.hpp"
#include "samples/columns/encode.hpp"

namespace foursplit::detail::regression {

/// A copy of about `size` rows of all processes. A rare class keeps all of its own, and the weights make up
/// for that. Which rows are drawn does not depend on how they are spread over the processes.
class RowSample {
 public:
  /// Collective. `first_row` counts the rows of the lower ranks. What `input` refers to must outlive it.
  RowSample(const FeatureColumns& features, const FitInput& input, double size, std::size_t first_row,
            std::uint64_t seed, const Reducer& reducer);
  RowSample(const RowSample&) = delete;
  RowSample& operator=(const RowSample&) = delete;

  FeatureColumns features() const { return {view_of(listed_), std::get<SparseView>(view_of(further_))}; }
  const FitInput& input() const { return input_; }

 private:
  Matrix listed_;
  Matrix further_;
  std::vector<double> targets_;
  std::vector<double> weights_;
  std::vector<double> offsets_;
  std::vector<double> events_;
  std::vector<Index> folds_;
  FitInput input_;
};

}  // namespace foursplit::detail::regression

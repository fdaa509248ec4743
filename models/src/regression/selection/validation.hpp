#pragma once

#include <map>
#include <memory>
#include <vector>

#include "regression/data/agreed_stop.hpp"
#include "regression/data/problem.hpp"
#include "regression/selection/folds.hpp"

namespace foursplit::detail::regression {

/// One fold's two sides. The held-out rows have no say in the scaling.
struct Split {
  Split(const Problem& whole, const Folds& folds, std::size_t index);

  Problem training;
  Problem held_out;
};

/// The held-out errors of models of growing size under several penalties. A penalty with its models is a
/// track.
class Validation {
 public:
  Validation(const Problem& whole, const Folds& folds, const std::vector<Penalty>& penalties,
             AgreedStop& stop);
  ~Validation();

  struct PenaltyPath {
    Penalty penalty;
    std::map<std::size_t, Estimate> errors;             ///< By size; size 0 has the intercept alone.
    std::map<std::size_t, std::vector<double>> losses;  ///< The same for each fold.
    double groups = 0;                                  ///< In the largest models, on average over the folds.
    bool is_full = false;                               ///< Whether no fold can use more groups.
  };
  const std::vector<PenaltyPath>& tracks() const { return tracks_; }

  /// Takes these tracks from size `from` to `to`. One that has skipped `from` starts from the models of the
  /// nearest track that has not. Once stopped, it measures nothing.
  void advance(const std::vector<std::size_t>& tracks, std::size_t from, std::size_t to);
  /// Measures one track at a size that it skipped or has not reached.
  void measure(std::size_t track, std::size_t k);

 private:
  struct Fold;

  void record(std::size_t track, std::size_t from, std::size_t to);

  const Folds& folds_;
  AgreedStop& stop_;
  std::vector<PenaltyPath> tracks_;
  std::vector<std::unique_ptr<Fold>> states_;
};

}  // namespace foursplit::detail::regression

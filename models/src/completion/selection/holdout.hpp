#pragma once

#include <vector>

#include "completion/fit/setup.hpp"

namespace foursplit::detail::completion {

/// The RMSE on held-out entries.
struct Score {
  double loss = 0;
  double standard_error = 0;
  double count = 0;  ///< Of the entries that were scored.
};

/// Fits without a seeded tenth of the entries, and scores on those. Small data takes turns with several
/// tenths, since one would say too little.
class Holdout {
 public:
  explicit Holdout(const Setup& setup);

  /// With offsets alone.
  Score try_offsets(double ridge);
  /// From the solutions before.
  Score try_penalties(const Penalties& penalties, Monitor& monitor);
  /// The least λ at which the rank stays 0.
  double largest_lambda(const Penalties& penalties) { return folds_[0].solver.gradient_norm(penalties); }
  std::size_t rank() const { return folds_[0].solver.solution().rank(); }
  std::vector<double> singular_values() { return folds_[0].solver.truncate(rank()); }
  void limit_rank(std::size_t limit);

  std::vector<Solution<float>> solutions() const;
  void resume(const std::vector<Solution<float>>& solutions);

 private:
  struct Fold {
    FactoredSolver<float> solver;
    Lines held;
    std::vector<float> values;
    std::vector<float> weights;  ///< Empty if all are 1.
  };

  Score prediction_error() const;

  const Setup& setup_;
  std::vector<Fold> folds_;
};

}  // namespace foursplit::detail::completion

#pragma once

#include <vector>

#include "completion/algebra/block.hpp"
#include "core/random.hpp"

namespace foursplit::detail::completion {

/// A gamma variate from a standard normal one (Wilson and Hilferty), for a shape of 1 or more.
double gamma_variate(double shape, double rate, double normal);

/// The Gaussian prior of one side's vectors: its mean is linear in each line's covariates, and its precision
/// matrix is the same for all. Both are unknown, and drawn in turn with the vectors.
class SidePrior {
 public:
  /// It starts with a mean of 0 and these variances. The first covariate is 1, and the others have
  /// variance 1.
  SidePrior(Block<float> covariates, const std::vector<double>& variances);

  /// Draws the slopes, the precision and each covariate's relevance, given the vectors. `spare` times the
  /// identity is added to their scatter.
  void draw(const Block<float>& vectors, double spare, Random& random);

  const Block<float>& precision() const { return precision_; }
  /// The precision times each line's mean.
  Block<float> pulls() const { return multiply(covariates_, weighted_slopes_); }

 private:
  Small draw_slopes(const Small& products, Random& random) const;

  Block<float> covariates_;
  Small gram_;
  std::vector<double> ridges_;  ///< For each covariate, how many times the precision its slopes have.
  Small covariance_root_;       ///< R with RRᵀ the inverse of the precision.
  Small slopes_;
  Small weighted_slopes_;  ///< Times the precision.
  Block<float> precision_;
};

}  // namespace foursplit::detail::completion

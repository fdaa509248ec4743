#include "completion/averaging/side_prior.hpp"

#include <cmath>

#include "completion/algebra/small.hpp"
#include "completion/averaging/policy.hpp"

namespace foursplit::detail::completion {
namespace {

/// An upper triangle T with TTᵀ the inverse of a matrix that was summed in single precision.
Small inverse_root(const Small& matrix) { return whiten(matrix, 1e-6).transform; }

Small transposed(const Small& matrix) {
  Small result(matrix.columns(), matrix.rows());
  for (std::size_t r = 0; r < matrix.rows(); ++r) {
    for (std::size_t c = 0; c < matrix.columns(); ++c) result[c][r] = matrix[r][c];
  }
  return result;
}

/// A Wishart matrix whose scale is the inverse of `scatter`, by Bartlett's decomposition.
Small draw_wishart(const Small& scatter, double degrees, Random& random) {
  const std::size_t order = scatter.rows();
  Small triangle(order, order);
  for (std::size_t r = 0; r < order; ++r) {
    for (std::size_t c = 0; c < r; ++c) triangle[r][c] = random.normal();
    triangle[r][r] = std::sqrt(gamma_variate((degrees - static_cast<double>(r)) / 2, 0.5, random.normal()));
  }
  const Small root = transposed(multiply(inverse_root(scatter), triangle));
  return cross(root, root);
}

}  // namespace

double gamma_variate(double shape, double rate, double normal) {
  const double root = std::max(1 - 1 / (9 * shape) + normal / (3 * std::sqrt(shape)), 0.1);
  return shape / rate * root * root * root;
}

SidePrior::SidePrior(Block<float> covariates, const std::vector<double>& variances)
    : covariates_(std::move(covariates)),
      gram_(cross(covariates_, covariates_)),
      ridges_(covariates_.columns(), policy::factors::first_ridge),
      covariance_root_(variances.size(), variances.size()),
      slopes_(covariates_.columns(), variances.size()),
      weighted_slopes_(slopes_),
      precision_(variances.size(), variances.size()) {
  ridges_[0] = 1;
  for (std::size_t k = 0; k < variances.size(); ++k) {
    precision_[k][k] = static_cast<float>(1 / variances[k]);
    covariance_root_[k][k] = std::sqrt(variances[k]);
  }
}

/// `products` is covariatesᵀ · vectors.
Small SidePrior::draw_slopes(const Small& products, Random& random) const {
  const double reflection = policy::factors::slope_reflection;
  Small system = gram_;
  for (std::size_t p = 0; p < ridges_.size(); ++p) system[p][p] += ridges_[p];
  const Small root = inverse_root(system);
  Small noise(slopes_.rows(), slopes_.columns());
  Small slopes = noise;
  for (std::size_t p = 0; p < noise.rows(); ++p) {
    for (std::size_t k = 0; k < noise.columns(); ++k) {
      noise[p][k] = random.normal();
      slopes[p][k] = -reflection * slopes_[p][k];
    }
  }
  multiply_add(slopes, 1 + reflection, root, cross(root, products));
  multiply_add(slopes, std::sqrt(1 - reflection * reflection), root,
               multiply(noise, transposed(covariance_root_)));
  return slopes;
}

void SidePrior::draw(const Block<float>& vectors, double spare, Random& random) {
  const std::size_t order = precision_.rows();
  const Small products(cross(covariates_, vectors), order);
  slopes_ = draw_slopes(products, random);

  // With B the slopes, the scatter is (U − XB)ᵀ(U − XB) + Bᵀ ridges B + spare I.
  Small pulled = multiply(gram_, slopes_);
  for (std::size_t p = 0; p < pulled.rows(); ++p) {
    for (std::size_t k = 0; k < order; ++k) pulled[p][k] += ridges_[p] * slopes_[p][k] - 2 * products[p][k];
  }
  const Small explained = cross(slopes_, pulled);
  const Small squares = cross(vectors, vectors);
  Small scatter(order, order);
  for (std::size_t r = 0; r < order; ++r) {
    for (std::size_t c = 0; c < order; ++c)
      scatter[r][c] = squares[r][c] + (explained[r][c] + explained[c][r]) / 2;
    scatter[r][r] += spare + 1e-5 * squares[r][r];
  }
  const Small precision =
      draw_wishart(scatter, static_cast<double>(vectors.rows() + ridges_.size() + order), random);
  precision_ = Block<float>(precision, order);
  covariance_root_ = inverse_root(precision);
  weighted_slopes_ = multiply(slopes_, precision);
  for (std::size_t p = 1; p < ridges_.size(); ++p) {
    const double size = precise_dot(slopes_[p], weighted_slopes_[p], order);
    ridges_[p] = gamma_variate(1 + static_cast<double>(order) / 2, policy::factors::ridge_rate + size / 2,
                               random.normal());
  }
}

}  // namespace foursplit::detail::completion

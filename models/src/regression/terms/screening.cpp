#include "regression/terms/screening.hpp"

#include <array>
#include <cmath>
#include <numeric>

#include "core/parallel.hpp"
#include "linalg/products.hpp"

namespace foursplit::detail::regression {
namespace {

/// A variance below this share of the mean square is rounding.
constexpr double rounding = 1e-10;
/// Partners are stored so many at a time.
constexpr std::size_t partner_block = 64;

/// The places of the positive scores, the highest first.
std::vector<Index> ranked(const std::vector<double>& scores) {
  std::vector<Index> order;
  for (Index at = 0; at < scores.size(); ++at) {
    if (scores[at] > 0) order.push_back(at);
  }
  std::ranges::stable_sort(order, std::greater(), [&](Index at) { return scores[at]; });
  return order;
}

/// The split's weights, scaled to add up to 1.
Vector shares_of(const Splits& splits, std::size_t split) {
  Vector weights = splits.weights(split);
  const double all = splits.data().sum(total(weights));
  for (double& weight : weights) weight /= all;
  return weights;
}

/// For each feature x, the sum of squares that shape(feature, x) explains. A shape is 0 at 0.
template <class Shape>
std::vector<double> explained(const Splits& splits, const Vector& shares, const Vector& residuals,
                              const Shape& shape) {
  const FeatureColumns& features = splits.features();
  const std::size_t rows = shares.size();
  const std::size_t stride = 2 + splits.data().layout.outputs();
  std::vector<double> sums(features.count() * stride);
  parallel_blocks(features.count(), 64, [&](std::size_t begin, std::size_t end) {
    for (std::size_t j = begin; j < end; ++j) {
      double* own = &sums[j * stride];
      features.for_each_entry(j, [&](std::size_t row, double x) {
        const double z = shape(j, x);
        own[0] += shares[row] * z;
        own[1] += shares[row] * z * z;
        for (std::size_t c = 2; c < stride; ++c) own[c] += residuals[(c - 2) * rows + row] * z;
      });
    }
  });
  splits.data().reducer.sum(sums);
  std::vector<double> scores(features.count());
  for (std::size_t j = 0; j < scores.size(); ++j) {
    const double* own = &sums[j * stride];
    const double variance = own[1] - own[0] * own[0];
    if (variance > rounding * own[1])
      scores[j] = std::inner_product(own + 2, own + stride, own + 2, 0.0) / variance;
  }
  return scores;
}

/// Factors as columns of mean 0 and variance 1. A constant one is all 0.
struct Standardized {
  Standardized(const Splits& splits, const Vector& shares, std::span<const Factor> factors)
      : rows(shares.size()), count(factors.size()), values(rows * count) {
    for (std::size_t j = 0; j < count; ++j) {
      std::vector<double> z = values_of(splits.features(), {{factors[j]}});
      const double mean = splits.data().sum(dot(shares, z));
      double squares = 0;
#pragma omp simd reduction(+ : squares)
      for (std::size_t row = 0; row < rows; ++row) {
        z[row] -= mean;
        squares += shares[row] * z[row] * z[row];
      }
      const double spread = std::sqrt(splits.data().sum(squares));
      const double scale = spread > rounding * std::abs(mean) ? 1 / spread : 0;
      for (std::size_t row = 0; row < rows; ++row) values[j * rows + row] = scale * z[row];
    }
  }

  /// Each value to the power 1 or 2, times its row's factor if there are any.
  Vector powers(int power, std::span<const double> by_row = {}) const {
    Vector result(values.size());
    for (std::size_t first = 0; first < values.size(); first += rows) {
      for (std::size_t row = 0; row < rows; ++row) {
        const double z = values[first + row];
        result[first + row] = (power == 1 ? z : z * z) * (by_row.empty() ? 1 : by_row[row]);
      }
    }
    return result;
  }

  std::size_t rows;
  std::size_t count;
  Vector values;
};

/// The scores of some parents a with one block of partners b after another.
class ProductScores {
 public:
  ProductScores(const Splits& splits, std::size_t split, const Formula& formula,
                std::span<const Factor> parents)
      : splits_(splits),
        shares_(shares_of(splits, split)),
        residuals_(splits.residuals(split, formula)),
        a_(splits, shares_, parents),
        weighted_{a_.powers(1, shares_), a_.powers(2, shares_)} {}

  /// For each partner, those of all parents.
  std::vector<double> with(std::span<const Factor> partners) const {
    const Standardized b(splits_, shares_, partners);
    const Vector squares = b.powers(2);
    const Vector ab = inner(weighted_[0], a_.count, b.values, b.count);
    const Vector aab = inner(weighted_[1], a_.count, b.values, b.count);
    const Vector abb = inner(weighted_[0], a_.count, squares, b.count);
    const Vector aabb = inner(weighted_[1], a_.count, squares, b.count);
    std::vector<double> scores(ab.size());
    for (std::size_t output = 0; output < splits_.data().layout.outputs(); ++output) {
      const std::span<const double> r = std::span(residuals_).subspan(output * b.rows, b.rows);
      const Vector rab = inner(a_.powers(1, r), a_.count, b.values, b.count);
      const Vector ra = inner(r, 1, a_.values, a_.count);
      const Vector rb = inner(r, 1, b.values, b.count);
      for (std::size_t at = 0; at < scores.size(); ++at) {
        // The regression of ab on a and b, and what it leaves.
        const double determinant = 1 - ab[at] * ab[at];
        const double on_a = (aab[at] - ab[at] * abb[at]) / determinant;
        const double on_b = (abb[at] - ab[at] * aab[at]) / determinant;
        const double variance = aabb[at] - ab[at] * ab[at] - on_a * aab[at] - on_b * abb[at];
        const double slope = rab[at] - on_a * ra[at % a_.count] - on_b * rb[at / a_.count];
        if (determinant * variance > rounding * std::max(aabb[at], 1.0) && variance > 0)
          scores[at] += slope * slope / variance;
      }
    }
    return scores;
  }

 private:
  /// leftᵀ·right over all processes.
  Vector inner(std::span<const double> left, std::size_t m, std::span<const double> right,
               std::size_t n) const {
    Vector products(m * n, 0.0);
    if (!left.empty()) multiply("TN", m, n, a_.rows, left.data(), right.data(), products.data());
    splits_.data().reducer.sum(products);
    return products;
  }

  const Splits& splits_;
  Vector shares_;
  Vector residuals_;
  Standardized a_;
  std::array<Vector, 2> weighted_;
};

}  // namespace

std::vector<FormulaTerm> terms_by_effect(const Splits& splits, std::size_t split, const Formula& formula) {
  const Vector shares = shares_of(splits, split);
  const std::size_t outputs = formula.intercepts.size();
  std::vector<double> effects;
  for (const FormulaTerm& term : formula.terms) {
    std::array<double, 2> sums = {};
    for_each_value(splits.features(), term, [&](std::size_t row, double z) {
      sums = {sums[0] + shares[row] * z, sums[1] + shares[row] * z * z};
    });
    splits.data().reducer.sum(sums);
    const auto coefficients = std::span(formula.coefficients).subspan(effects.size() * outputs, outputs);
    effects.push_back(dot(coefficients, coefficients) *
                      std::max(sums[1] - sums[0] * sums[0], 1e-16 * sums[1]));
  }
  std::vector<FormulaTerm> terms;
  for (const Index at : ranked(effects)) terms.push_back(formula.terms[at]);
  return terms;
}

std::vector<Index> screen_features(const Splits& splits, std::size_t split, const Formula& linear,
                                   std::size_t count) {
  const FeatureColumns& features = splits.features();
  const Vector shares = shares_of(splits, split);
  const Vector residuals = splits.residuals(split, linear);
  std::vector<double> means(features.count());
  for (std::size_t j = 0; j < means.size(); ++j)
    features.for_each_entry(j, [&](std::size_t row, double x) { means[j] += shares[row] * x; });
  splits.data().reducer.sum(means);
  std::vector<double> scores = explained(splits, shares, residuals, [](std::size_t, double x) { return x; });
  const std::vector<double> of_v = explained(splits, shares, residuals, [&means](std::size_t j, double x) {
    return std::abs(x - means[j]) - std::abs(means[j]);
  });
  std::ranges::transform(scores, of_v, scores.begin(), std::ranges::max);

  const std::vector<FormulaTerm> in_model = terms_by_effect(splits, split, linear);
  const std::vector<Index> by_score = ranked(scores);
  std::vector<Index> leading;
  const auto take = [&](Index feature) {
    if (leading.size() < count && std::ranges::count(leading, feature) == 0) leading.push_back(feature);
  };
  for (std::size_t at = 0; at < count; ++at) {
    if (at < in_model.size()) take(in_model[at].factors[0].feature);
    if (at < by_score.size()) take(by_score[at]);
  }
  return leading;
}

std::vector<FormulaTerm> screen_products(const Splits& splits, std::size_t split, const Formula& formula,
                                         std::span<const Factor> parents, std::span<const Factor> partners) {
  if (parents.empty()) return {};
  const ProductScores products(splits, split, formula, parents);
  std::vector<double> scores;
  for (std::size_t first = 0; first < partners.size(); first += partner_block) {
    std::ranges::copy(
        products.with(partners.subspan(first, std::min(partner_block, partners.size() - first))),
        std::back_inserter(scores));
  }
  std::vector<FormulaTerm> terms;
  for (const Index at : ranked(scores)) {
    const auto [first, second] = std::minmax(parents[at % parents.size()], partners[at / parents.size()]);
    terms.push_back({{first, second}});
  }
  return terms;
}

}  // namespace foursplit::detail::regression

#include <algorithm>
#include <cmath>
#include <limits>

#include "linalg/cholesky.hpp"
#include "linalg/small_matrix.hpp"
#include "linalg/symmetric_eigen.hpp"
#include "sets/arguments.hpp"

namespace foursplit::detail::sets {
namespace {

/// An iteration's points are alike, so each goes on from the last. A distance must stand on its own.
constexpr int most_warm_steps = 6;
constexpr int most_cold_steps = 200;

/// LLᵀ + D, where L has `rank` columns and D is diagonal and nonnegative. For a given D the best L comes from
/// the leading eigenvectors, and D is found by damped Gauss–Newton steps. That is a local search.
class Factor final : public ProjectorOf<Factor, Geometry::nonconvex> {
 public:
  Factor(std::size_t order, std::size_t rank) : order_(order), rank_(rank), eigen_(order) {}

  double cost(std::size_t /*size*/) const override { return 3 * SymmetricEigen::cost(order_); }

  void project(In point, Out nearest) override {
    target_.resize(point.size());
    symmetrize(order_, point, target_);
    const bool is_warm = !best_.uniqueness.empty() && std::isfinite(best_.squares);
    if (!is_warm) guess_uniqueness();
    improve(is_warm ? most_warm_steps : most_cold_steps);
    std::ranges::copy(best_.common, nearest.begin());
    for (std::size_t i = 0; i < order_; ++i) nearest[i * order_ + i] += best_.uniqueness[i];
  }

  double distance(In point) override {
    best_.uniqueness.clear();
    double least = Projector::distance(point);
    // The search may end at a local minimum, so a second one starts at the other extreme.
    if (least <= 1e-12 * norm(point)) return least;
    std::ranges::fill(best_.uniqueness, 0.0);
    improve(most_cold_steps);
    return std::min(least, std::sqrt(best_.squares + squared_distance(point, target_)));
  }

  /// Scaling rows and columns alike sets the diagonal, and keeps the form.
  void adopt(Out member, In fixed) const override {
    std::vector<double> scales(order_, 1.0);
    for (std::size_t i = 0; i < order_; ++i) {
      const double ratio = fixed[i * order_ + i] / member[i * order_ + i];
      if (ratio > 0.5 && ratio < 2) scales[i] = std::sqrt(ratio);
    }
    for (std::size_t i = 0; i < order_; ++i) {
      for (std::size_t j = 0; j < order_; ++j) member[i * order_ + j] *= scales[i] * scales[j];
    }
  }

 private:
  struct Fit {
    Vector uniqueness;  ///< D.
    Vector common;      ///< LLᵀ.
    Vector complement;  ///< The projection onto what is orthogonal to L.
    double squares = 0;
  };

  /// What the other variables leave unexplained of each, which bounds D from above.
  void guess_uniqueness() {
    system_ = target_;
    best_.uniqueness.assign(order_, 0.0);
    if (invert_positive(system_, order_, 1e-12) < order_) return;
    for (std::size_t i = 0; i < order_; ++i) best_.uniqueness[i] = 1 / system_[i * order_ + i];
  }

  void fit_loadings(Fit& fit) {
    const std::size_t n = order_;
    std::ranges::copy(target_, eigen_.matrix().begin());
    fit.common.assign(n * n, 0.0);
    fit.complement.assign(n * n, 0.0);
    for (std::size_t i = 0; i < n; ++i) {
      eigen_.matrix()[i * n + i] -= fit.uniqueness[i];
      fit.complement[i * n + i] = 1;
    }
    fit.squares = std::numeric_limits<double>::infinity();
    if (!eigen_.reduce()) return;
    const auto [values, vectors] = eigen_.pairs(n - rank_, rank_);
    for (std::size_t k = 0; k < values.size(); ++k) {
      if (!(values[k] > 0)) continue;
      const Out vector = vectors.subspan(k * n, n);
      step_.resize(n);
      combine(step_, -1, vector, 0, vector);
      add_outer_product(fit.complement.data(), step_, vector);
      for (double& value : vector) value *= std::sqrt(values[k]);
      add_outer_product(fit.common.data(), vector, vector);
    }
    fit.squares = 0;
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = 0; j < n; ++j) {
        const double miss = target_[i * n + j] - fit.common[i * n + j] - (i == j ? fit.uniqueness[i] : 0);
        fit.squares += miss * miss;
      }
    }
  }

  /// The step for D, where a damping of 1 makes it no longer than that of principal factors. Returns the fall
  /// that it promises.
  double propose(double damping) {
    const std::size_t n = order_;
    system_.resize(n * n);
    step_.resize(n);
    for (std::size_t at = 0; at < n * n; ++at) system_[at] = best_.complement[at] * best_.complement[at];
    for (std::size_t i = 0; i < n; ++i) {
      step_[i] = target_[i * n + i] - best_.common[i * n + i] - best_.uniqueness[i];
      if (best_.uniqueness[i] == 0 && step_[i] <= 0) {
        step_[i] = 0;
        for (std::size_t j = 0; j < n; ++j) system_[i * n + j] = system_[j * n + i] = 0;
      }
      system_[i * n + i] += damping;
    }
    trial_.uniqueness = step_;
    if (cholesky({system_.data(), n})) cholesky_solve({system_.data(), n}, step_);
    const double promise = dot(step_, trial_.uniqueness);
    for (std::size_t i = 0; i < n; ++i) trial_.uniqueness[i] = std::max(best_.uniqueness[i] + step_[i], 0.0);
    return promise;
  }

  void improve(int most_steps) {
    fit_loadings(best_);
    const double rounding = 1e-30 * dot(target_, target_);
    double damping = 1e-6;
    for (int step = 0; step < most_steps && damping < 1e4; ++step) {
      if (!(propose(damping) > 1e-13 * best_.squares + rounding)) return;
      fit_loadings(trial_);
      const bool is_better = trial_.squares < best_.squares;
      if (is_better) std::swap(best_, trial_);
      damping = is_better ? std::max(damping / 10, 1e-12) : std::max(30 * damping, 1e-2);
    }
  }

  std::size_t order_;
  std::size_t rank_;
  SymmetricEigen eigen_;
  Fit best_, trial_;
  Vector target_, system_, step_;
};

AnyProjector make_factor(const Arguments& arguments) {
  const std::size_t order = arguments.order();
  return Factor(order, std::min(arguments.count("rank"), order));
}

}  // namespace

SetType factor_type() { return {{"rank"}, make_factor}; }

}  // namespace foursplit::detail::sets

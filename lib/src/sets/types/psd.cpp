#include <algorithm>
#include <cmath>
#include <limits>

#include "core/fail.hpp"
#include "linalg/products.hpp"
#include "linalg/small_matrix.hpp"
#include "linalg/symmetric_eigen.hpp"
#include "sets/arguments.hpp"

namespace foursplit::detail::sets {
namespace {

/// Symmetric matrices with at most `rank` eigenvalues above `floor`, and the others at it.
class Psd final : public ProjectorOf<Psd, Geometry::convex> {
 public:
  Psd(std::size_t order, std::size_t rank, double floor)
      : order_(order), rank_(rank), floor_(floor), eigen_(order) {}

  Geometry geometry() const override { return rank_ < order_ ? Geometry::nonconvex : Geometry::convex; }
  double cost(std::size_t /*size*/) const override { return SymmetricEigen::cost(order_); }

  /// Adds what is missing below the floor, or builds up what is above it, whichever has fewer eigenvectors.
  void project(In point, Out nearest) override {
    const std::size_t n = order_;
    symmetrize(order_, point, nearest);
    std::ranges::copy(nearest, eigen_.matrix().begin());
    if (!eigen_.reduce()) return;
    const std::size_t below = eigen_.count_below(floor_);
    const std::size_t kept = std::min(n - below, rank_);
    const bool repairs = kept == n - below && below < kept;
    const auto [values, vectors] = repairs ? eigen_.pairs(0, below) : eigen_.pairs(n - kept, kept);
    if (!repairs) {
      std::ranges::fill(nearest, 0.0);
      for (std::size_t i = 0; i < n; ++i) nearest[i * n + i] = floor_;
    }
    if (values.empty()) return;
    for (std::size_t k = 0; k < values.size(); ++k) {
      const double scale = std::sqrt(std::max(repairs ? floor_ - values[k] : values[k] - floor_, 0.0));
      for (double& value : vectors.subspan(k * n, n)) value *= scale;
    }
    add_gram("N", n, values.size(), vectors.data(), 1, nearest.data());
    mirror(nearest, n, Mirror::upper_to_lower);
  }

  double distance(In point) override {
    symmetrize(order_, point, eigen_.matrix());
    double squares = squared_distance(point, eigen_.matrix());
    if (!eigen_.reduce()) return std::numeric_limits<double>::infinity();
    const In values = eigen_.all_values();
    for (std::size_t k = 0; k < order_; ++k) {
      if (values[k] < floor_ || k + rank_ < order_) squares += (values[k] - floor_) * (values[k] - floor_);
    }
    return std::sqrt(squares);
  }

  /// Scaling rows and columns alike sets the diagonal, and keeps both the rank and the eigenvalues' signs.
  void adopt(Out member, In fixed) const override {
    std::vector<double> scales(order_, 1.0);
    for (std::size_t i = 0; i < order_; ++i) {
      const double ratio = (fixed[i * order_ + i] - floor_) / (member[i * order_ + i] - floor_);
      if (ratio > 0.5 && ratio < 2) scales[i] = std::sqrt(ratio);
    }
    for (std::size_t i = 0; i < order_; ++i) {
      for (std::size_t j = 0; j < order_; ++j) member[i * order_ + j] *= scales[i] * scales[j];
      member[i * order_ + i] += floor_ * (1 - scales[i] * scales[i]);
    }
  }

 private:
  std::size_t order_;
  std::size_t rank_;
  double floor_;
  SymmetricEigen eigen_;
};

AnyProjector make_psd(const Arguments& arguments) {
  const std::size_t order = arguments.order();
  const std::size_t rank = arguments.has("rank") ? std::min(arguments.count("rank"), order) : order;
  const double floor = arguments.magnitude("min_eigenvalue", 0);
  if (floor > 0 && rank < order) {
    fail("a positive 'min_eigenvalue' gives rank {}, which 'rank' {} forbids", order, rank);
  }
  return Psd(order, rank, floor);
}

}  // namespace

SetType psd_type() { return {{"rank", "min_eigenvalue"}, make_psd}; }

}  // namespace foursplit::detail::sets

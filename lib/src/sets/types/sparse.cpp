#include <algorithm>
#include <cmath>

#include "sets/arguments.hpp"

namespace foursplit::detail::sets {
namespace {

class Sparse final : public ProjectorOf<Sparse, Geometry::nonconvex> {
 public:
  explicit Sparse(std::size_t k) : k_(k) {}

  double cost(std::size_t size) const override { return 20 + 2 * static_cast<double>(size); }

  void project(In point, Out nearest) override {
    if (k_ >= point.size()) {
      std::ranges::copy(point, nearest.begin());
      return;
    }
    std::ranges::fill(nearest, 0.0);
    if (k_ == 0) return;
    // Successive points are alike, so the last cut rules out most entries before any are ranked.
    std::size_t count = collect(point, 0.8 * last_cut_);
    if (count < k_) count = collect(point, 0);
    const std::span<Index> ranked(candidates_.data(), count);
    if (count > k_) {
      const auto last = ranked.begin() + static_cast<std::ptrdiff_t>(k_ - 1);
      std::ranges::nth_element(ranked, last, [&](Index a, Index b) {
        return std::abs(point[a]) != std::abs(point[b]) ? std::abs(point[a]) > std::abs(point[b]) : a < b;
      });
      last_cut_ = std::abs(point[*last]);
    }
    for (const Index entry : ranked.first(std::min(count, k_))) nearest[entry] = point[entry];
  }

 private:
  std::size_t collect(In point, double cut) {
    candidates_.resize(point.size());
    Index* found = candidates_.data();
    std::size_t count = 0;
    for (std::size_t i = 0; i < point.size(); ++i) {
      found[count] = i;
      count += std::abs(point[i]) > cut ? 1 : 0;
    }
    return count;
  }

  std::size_t k_;
  double last_cut_ = 0;
  Buffer<Index> candidates_;
};

AnyProjector make_sparse(const Arguments& arguments) { return Sparse(arguments.count("k")); }

}  // namespace

SetType sparse_type() { return {{"k"}, make_sparse}; }

}  // namespace foursplit::detail::sets

#include <algorithm>
#include <cmath>

#include "sets/arguments.hpp"

namespace foursplit::detail::sets {
namespace {

class Fixed final : public ProjectorOf<Fixed, Geometry::affine> {
 public:
  /// Value i belongs to entry i · stride.
  Fixed(In values, std::size_t stride) {
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (!std::isnan(values[i])) fixed_.emplace_back(i * stride, values[i]);
    }
  }

  void project(In point, Out nearest) override {
    std::ranges::copy(point, nearest.begin());
    for (const auto& [entry, value] : fixed_) nearest[entry] = value;
  }

  Equations equations() const override { return {.fixed = fixed_}; }

 private:
  std::vector<std::pair<Index, double>> fixed_;
};

AnyProjector make_fixed(const Arguments& arguments) {
  return Fixed(arguments.per_entry("values", std::nullopt, Allow::empty), 1);
}

AnyProjector make_diagonal(const Arguments& arguments) {
  const auto [rows, columns] = arguments.shape();
  const std::size_t length = std::min(rows, columns) > 1 ? std::min(rows, columns) : arguments.order();
  return Fixed(arguments.list("values", length, "diagonal entry", Allow::empty), columns + 1);
}

}  // namespace

SetType fixed_type() { return {{"values"}, make_fixed}; }
SetType diagonal_type() { return {{"values"}, make_diagonal}; }

}  // namespace foursplit::detail::sets

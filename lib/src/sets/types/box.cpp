#include "sets/types/box.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "core/fail.hpp"
#include "core/infinity.hpp"
#include "core/vectorized.hpp"
#include "sets/arguments.hpp"

namespace foursplit::detail::sets {
namespace {

FOURSPLIT_VECTORIZED void clamp(In point, In lower, In upper, Out nearest) {
  for (std::size_t i = 0; i < point.size(); ++i)
    nearest[i] = std::min(std::max(point[i], lower[i]), upper[i]);
}

FOURSPLIT_VECTORIZED void clamp_all(In point, double lower, double upper, Out nearest) {
  for (std::size_t i = 0; i < point.size(); ++i) nearest[i] = std::min(std::max(point[i], lower), upper);
}

class Box final : public ProjectorOf<Box, Geometry::box> {
 public:
  Box(std::vector<double> lower, std::vector<double> upper) {
    const auto is_uniform = [](In values) {
      return std::ranges::adjacent_find(values, std::not_equal_to()) == values.end();
    };
    if (is_uniform(lower) && is_uniform(upper)) {
      lower = std::vector{lower[0]};
      upper = std::vector{upper[0]};
    }
    lower_ = std::make_shared<const std::vector<double>>(std::move(lower));
    upper_ = std::make_shared<const std::vector<double>>(std::move(upper));
  }

  void project(In point, Out nearest) override {
    if (lower_->size() == 1) {
      clamp_all(point, lower_->front(), upper_->front(), nearest);
    } else {
      clamp(point, *lower_, *upper_, nearest);
    }
  }

  std::optional<Description> describe(std::size_t size) const override {
    Description description;
    const std::size_t stride = lower_->size() == 1 ? 0 : 1;
    for (std::size_t i = 0; i < size; ++i)
      description.domains.push_back({(*lower_)[i * stride], (*upper_)[i * stride]});
    return description;
  }

 private:
  std::shared_ptr<const std::vector<double>> lower_, upper_;
};

AnyProjector make_checked_box(const Arguments& arguments, double floor) {
  std::vector<double> lower, upper;
  for (const Bounds& range : entry_ranges(arguments, floor)) {
    lower.push_back(range.lower);
    upper.push_back(range.upper);
  }
  return Box(std::move(lower), std::move(upper));
}

}  // namespace

std::vector<double> as_bounds(std::vector<double> values, std::string_view key, double open) {
  for (double& value : values) {
    if (std::isnan(value)) value = open;
    if ((open > 0 ? -value : value) > largest_number) fail("'{}' cannot be {}", key, value);
  }
  return values;
}

std::vector<Bounds> entry_ranges(const Arguments& arguments, double floor) {
  const auto side = [&](std::string_view key, double open) {
    return as_bounds(arguments.per_entry(key, open, Allow::empty_or_infinite), key, open);
  };
  const std::vector<double> lower = side("lower", -infinity);
  const std::vector<double> upper = side("upper", infinity);
  std::vector<Bounds> ranges(lower.size());
  for (std::size_t i = 0; i < ranges.size(); ++i) {
    ranges[i] = {std::max(lower[i], floor), upper[i]};
    if (ranges[i].lower > upper[i])
      fail("'lower' is {} for entry {}, above its 'upper' of {}", ranges[i].lower, i, upper[i]);
  }
  return ranges;
}

AnyProjector make_box(std::vector<double> lower, std::vector<double> upper) {
  return Box(std::move(lower), std::move(upper));
}

SetType box_type() {
  return {{"lower", "upper"}, [](const Arguments& arguments) {
            if (!arguments.has("lower") && !arguments.has("upper")) fail("'lower' or 'upper' is needed");
            return make_checked_box(arguments, -infinity);
          }};
}

SetType nonnegative_type() {
  return {{"lower", "upper"}, [](const Arguments& arguments) { return make_checked_box(arguments, 0); }};
}

}  // namespace foursplit::detail::sets

#include "sets/description.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include "core/infinity.hpp"

namespace foursplit::detail::sets {
namespace {

/// Of the members in the interval, the nearest to `value` on the side of `sign`.
std::optional<double> next_within(const Domain& domain, double value, double sign) {
  value = sign > 0 ? std::max(value, domain.lower) : std::min(value, domain.upper);
  if (domain.values) {
    const std::vector<double>& values = *domain.values;
    const auto found =
        sign > 0 ? std::ranges::lower_bound(values, value) : std::ranges::upper_bound(values, value);
    if (found == (sign > 0 ? values.end() : values.begin())) return std::nullopt;
    value = sign > 0 ? *found : found[-1];
  } else if (domain.whole) {
    value = sign * std::ceil(sign * value) + 0.0;  // Adding zero turns −0 into 0.
  }
  if (value < domain.lower || value > domain.upper) return std::nullopt;
  return value;
}

}  // namespace

bool Domain::contains(double value) const { return ceiling(value) == value; }

std::optional<double> Domain::ceiling(double value) const {
  const std::optional<double> found = next_within(*this, value, 1);
  return or_zero && value <= 0 ? std::min(found.value_or(0), 0.0) : found;
}

std::optional<double> Domain::floor(double value) const {
  const std::optional<double> found = next_within(*this, value, -1);
  return or_zero && value >= 0 ? std::max(found.value_or(0), 0.0) : found;
}

std::optional<double> Domain::nearest(double value) const {
  const std::optional<double> above = ceiling(value);
  const std::optional<double> below = floor(value);
  return !below || (above && *above - value < value - *below) ? above : below;
}

Bounds Domain::hull() const {
  return {ceiling(-infinity).value_or(infinity), floor(infinity).value_or(-infinity)};
}

void Domain::intersect(const Domain& other) {
  or_zero = (or_zero || other.or_zero) && contains(0) && other.contains(0);
  lower = std::max(lower, other.lower);
  upper = std::min(upper, other.upper);
  whole = whole || other.whole;
  if (!values) values = other.values;
  if (!values || (!whole && (!other.values || other.values == values))) return;
  std::vector<double> common;
  std::ranges::copy_if(*values, std::back_inserter(common), [&](double value) {
    return (!whole || value == std::floor(value)) &&
           (!other.values || std::ranges::binary_search(*other.values, value));
  });
  values = std::make_shared<const std::vector<double>>(std::move(common));
}

void RangedRows::end_row(Bounds range) {
  rows.end_row(range.upper);
  lower.push_back(range.lower);
}

void RangedRows::append(const RangedRows& other, std::size_t row, std::span<const Index> columns) {
  rows.add_row(other.rows, row, 1, columns);
  end_row(other.range(row));
}

void RangedRows::append_sum(std::span<const Index> entries, double total) {
  const double unit = 1 / std::sqrt(entries.size());
  std::vector<Index> rising(entries.begin(), entries.end());
  std::ranges::sort(rising);
  for (const Index entry : rising) rows.add(entry, unit);
  end_row({total * unit, total * unit});
}

}  // namespace foursplit::detail::sets

#include "sets/arguments.hpp"

#include <algorithm>
#include <cmath>

#include "core/fail.hpp"

namespace foursplit::detail::sets {
namespace {

void check_number(double value, std::string_view key, Allow allow) {
  if (std::isnan(value)) {
    if (allow == Allow::finite) fail("'{}' has an empty cell or a null where a number is needed", key);
  } else if (std::abs(value) > largest_number && allow != Allow::empty_or_infinite) {
    fail("'{}' has the number {}; the limit is ±{}", key, value, largest_number);
  }
}

}  // namespace

std::size_t Arguments::order() const {
  if (shape_.rows != shape_.columns) {
    fail("'{}' needs a square matrix, but the shape is {} × {}", spec_->type, shape_.rows, shape_.columns);
  }
  return shape_.rows;
}

double Arguments::magnitude(std::string_view key, std::optional<double> fallback, Allow allow) const {
  if (fallback && !has(key)) return *fallback;
  const std::vector<double>& values = list(key, allow);
  if (values.size() != 1) fail("'{}' must be one number, not {}", key, values.size());
  if (!(values[0] >= 0)) fail("'{}' must be 0 or more, not {}", key, values[0]);
  return values[0];
}

std::size_t Arguments::count(std::string_view key) const {
  const double value = magnitude(key);
  if (value != std::floor(value)) fail("'{}' must be a whole number, not {}", key, value);
  return static_cast<std::size_t>(std::min(value, 1e18));
}

const std::vector<double>& Arguments::list(std::string_view key, Allow allow) const {
  const auto found = spec_->numbers.find(key);
  if (found == spec_->numbers.end()) fail("'{}' is missing", key);
  if (found->second.values.empty()) fail("'{}' has no numbers", key);
  for (const double value : found->second.values) check_number(value, key, allow);
  return found->second.values;
}

std::vector<double> Arguments::list(std::string_view key, std::size_t length, std::string_view noun,
                                    Allow allow) const {
  std::vector<double> values = list(key, allow);
  if (values.size() == 1) values.resize(length, values[0]);
  if (values.size() != length) {
    fail("'{}' has {} numbers, but needs {}: one for each {}", key, values.size(), length, noun);
  }
  return values;
}

std::vector<double> Arguments::per_entry(std::string_view key, std::optional<double> fallback,
                                         Allow allow) const {
  std::vector<double> values(size(), fallback.value_or(0));
  if (fallback && !has(key)) return values;
  const std::vector<double>& given = list(key, allow);
  const Shape given_shape = spec_->numbers.find(key)->second.shape;
  if (fits(given_shape, shape_)) return given;
  if (!entries_.empty() && fits(given_shape, whole_)) {
    for (std::size_t i = 0; i < size(); ++i) values[i] = given[entries_[i]];
    return values;
  }
  if (given.size() == size()) {
    fail("'{}' is {} × {}, but the set's entries are {} × {}", key, given_shape.rows, given_shape.columns,
         shape_.rows, shape_.columns);
  }
  return list(key, size(), "entry", allow);
}

LinearRows Arguments::matrix() const {
  if (!spec_->matrix) fail("'matrix' is missing");
  const MatrixView matrix = view_of(*spec_->matrix);
  if (columns_of(matrix) != size()) {
    fail("'matrix' has {} columns, but needs {}: one for each entry", columns_of(matrix), size());
  }
  if (rows_of(matrix) == 0) fail("'matrix' has no rows");
  const auto check = [](const auto& stored) {
    for (const double value : stored.values) check_number(value, "matrix", Allow::finite);
  };
  std::visit(check, *spec_->matrix);
  return {matrix, std::vector(rows_of(matrix), 0.0)};
}

LinearRows Arguments::rows(std::string_view key) const {
  LinearRows rows = matrix();
  rows.rhs = list(key, rows.size(), "row of 'matrix'");
  rows.normalize();
  for (const double side : rows.rhs) {
    if (!(std::abs(side) <= largest_number)) fail("'{}' is too large for so small a row of 'matrix'", key);
  }
  return rows;
}

}  // namespace foursplit::detail::sets

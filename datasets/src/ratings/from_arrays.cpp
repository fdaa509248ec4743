#include <cmath>

#include "cells/time.hpp"
#include "core/fail.hpp"
#include "core/text.hpp"
#include "input_limits.hpp"
#include "ratings/rating_data.hpp"

namespace foursplit {
namespace {

using namespace detail;

void take_side(const std::vector<std::string>& names, const std::vector<std::int64_t>& places,
               std::string_view side, const Places& entries, Dictionary& ids, Buffer<Index>& numbers) {
  for (const std::string& name : names) {
    const std::size_t before = ids.size();
    if (ids.add(name) != before) fail("the ratings: the {} id {} is given twice", side, quote(name));
  }
  numbers.reserve(places.size());
  for (const std::int64_t place : places) {
    if (place < 0 || place >= std::ssize(names))
      fail("{}: {} is the place of none of the {} {} ids", entries.describe(numbers.size()), place,
           names.size(), side);
    numbers.push_back(static_cast<Index>(place));
  }
}

}  // namespace

Ratings make_ratings(const RatingArrays& arrays) {
  const std::size_t count = arrays.rows.size();
  const auto fits = [count](const std::vector<double>& values) {
    return values.empty() || values.size() == count;
  };
  if (arrays.columns.size() != count || !fits(arrays.values) || !fits(arrays.weights) || !fits(arrays.times))
    fail("the ratings: the arrays differ in length");
  if (count > limits::count) fail("the ratings: more entries than the limit of {}", limits::count);
  Triplets entries{.has_values = !arrays.values.empty(), .source = "the ratings"};
  entries.places.begin_file(0, {entries.source, "entry"});
  entries.places.add(0, 1);
  take_side(arrays.row_ids, arrays.rows, "row", entries.places, entries.row_ids, entries.rows);
  take_side(arrays.column_ids, arrays.columns, "column", entries.places, entries.column_ids, entries.columns);
  entries.values.assign(count, 1);
  for (std::size_t e = 0; e < arrays.values.size(); ++e) {
    entries.values[e] = arrays.values[e];
    if (!std::isfinite(arrays.values[e]))
      fail("{}: the value is {}", entries.places.describe(e), arrays.values[e]);
  }
  for (const double weight : arrays.weights) {
    if (!(weight >= 0 && weight <= largest_entry_weight)) {
      fail("{}: the weight {} is not between 0 and {}", entries.places.describe(entries.weights.size()),
           weight, largest_entry_weight);
    }
    entries.weights.push_back(static_cast<float>(weight));
  }
  for (const double time : arrays.times) {
    if (!std::isfinite(time)) fail("{}: the time is {}", entries.places.describe(entries.times.size()), time);
    entries.times.push_back(unix_time_of(time));
  }
  return share({std::move(entries), {}});
}

}  // namespace foursplit

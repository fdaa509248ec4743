#include "ratings/bad_values.hpp"

#include <algorithm>

#include "core/fail.hpp"

namespace foursplit::detail {

std::optional<RatingData> without_bad_values(const RatingData& data, const Bounds& bounds,
                                             std::vector<std::string>& warnings) {
  const Triplets& all = data.entries;
  const auto is_bad = [&](double value) { return value < bounds.lower || value > bounds.upper; };
  if (!data.options.skip_bad_lines) return std::nullopt;
  const auto first = std::ranges::find_if(all.values, is_bad);
  if (first == all.values.end()) return std::nullopt;

  RatingData data_kept{
      {.has_values = all.has_values, .names = all.names, .source = all.source, .use = all.use}};
  data_kept.options = data.options;
  Triplets& kept = data_kept.entries;
  kept.places.begin_file(0, {all.source});
  for (std::size_t e = 0; e < all.values.size(); ++e) {
    if (is_bad(all.values[e])) continue;
    kept.places.add(kept.values.size(), all.places.line(e));
    kept.rows.push_back(kept.row_ids.add(all.row_ids[all.rows[e]]));
    kept.columns.push_back(kept.column_ids.add(all.column_ids[all.columns[e]]));
    kept.values.push_back(all.values[e]);
    if (!all.weights.empty()) kept.weights.push_back(all.weights[e]);
    if (!all.times.empty()) kept.times.push_back(all.times[e]);
  }
  const std::string cause = fmt::format(
      "{}: the value {} is {} {}", all.places.describe(first - all.values.begin()), *first,
      *first < bounds.lower ? "below" : "above", *first < bounds.lower ? bounds.lower : bounds.upper);
  if (kept.values.empty()) fail("{}; every value is out of range", cause);
  warnings.push_back(fmt::format("{}; {} of {} values are out of range, and their lines are left out", cause,
                                 all.values.size() - kept.values.size(), all.values.size()));
  return data_kept;
}

}  // namespace foursplit::detail

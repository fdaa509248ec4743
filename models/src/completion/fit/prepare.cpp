#include "completion/fit/prepare.hpp"

#include <cmath>
#include <numeric>

#include "completion/fit/strays.hpp"
#include "core/fail.hpp"
#include "core/text.hpp"

namespace foursplit::detail::completion {
namespace {

std::string describe_strays(const Observations& data, const Triplets& entries,
                            const std::vector<std::size_t>& strays) {
  const std::size_t row = row_of(data.rows, strays[0]);
  const Index column = data.rows.others[strays[0]];
  std::optional<std::size_t> place;
  for (std::size_t e = 0; e < entries.values.size(); ++e) {
    if (entries.rows[e] != row || entries.columns[e] != column) continue;
    if (!place || std::abs(entries.values[e]) > std::abs(entries.values[*place])) place = e;
  }
  return fmt::format(
      "{}: the value {} for {} lies far from all others, and is left out of the fit as a typing error ({} in "
      "all); `bounds` LO:HI with both ends keeps it",
      entries.places.describe(*place), entries.values[*place], quote(entries.column_ids[column]),
      strays.size());
}

void leave_out(Observations& data, const std::vector<std::size_t>& strays) {
  const bool weighted = !data.weights.empty();
  std::size_t kept = 0;
  for (std::size_t i = 0, e = 0; i < data.rows.size(); ++i) {
    for (; e < data.rows.starts[i + 1]; ++e) {
      if ((weighted && data.weights[e] == 0) || std::ranges::binary_search(strays, e)) continue;
      data.rows.others[kept] = data.rows.others[e];
      data.values[kept] = data.values[e];
      if (weighted) data.weights[kept] = data.weights[e];
      ++kept;
    }
    data.rows.starts[i + 1] = kept;
  }
  data.rows.others.resize(kept);
  data.values.resize(kept);
  if (weighted) data.weights.resize(kept);
}

}  // namespace

Preparation prepare_values(Observations& data, const Triplets& entries, bool is_grid,
                           const Categories& categories, CompletionOptions& options,
                           std::vector<std::string>& warnings) {
  Preparation made;
  const bool must_scale = options.row_scaling.value_or(false);
  if (must_scale && !is_grid) fail_option("`row_scaling` is for a grid");
  const bool may_scale = is_grid && options.offsets && options.column_scaling.value_or(true);
  if (options.row_scaling.value_or(may_scale))
    made.row_sizes = scale_rows_by_size(data, categories, must_scale);
  options.row_scaling = !made.row_sizes.levels.empty();

  if (std::ranges::find(data.weights, 0.0F) != data.weights.end()) {
    made.all_rows = data.rows;
    leave_out(data, {});
    if (data.values.empty()) fail("{}: every weight is 0", entries.source);
  }
  const bool is_bounded = std::isfinite(options.bounds.lower) && std::isfinite(options.bounds.upper);
  const std::vector<std::size_t> strays =
      is_bounded ? std::vector<std::size_t>() : find_strays(data, is_grid, categories);
  if (!strays.empty()) {
    warnings.push_back(describe_strays(data, entries, strays));
    if (!made.all_rows) made.all_rows = data.rows;
    leave_out(data, strays);
  }
  if (data.weights.empty()) return made;
  made.weight_unit = std::accumulate(data.weights.begin(), data.weights.end(), 0.0) /
                     static_cast<double>(data.weights.size());
  for (float& weight : data.weights) weight = static_cast<float>(weight / made.weight_unit);
  return made;
}

}  // namespace foursplit::detail::completion

#include "completion/grid/columns.hpp"

#include <cmath>

#include "core/fail.hpp"
#include "core/text.hpp"

namespace foursplit::detail::completion {
namespace {

void refuse_categories(const RatingData& data) {
  const KnownColumns& table = data.table;
  for (std::size_t j = 0; j < table.kinds.size(); ++j) {
    if (table.kinds[j].role != GridColumn::Role::category) continue;
    fail("{}: the column {} is a category, and `implicit` takes counts; name it in `ignore`",
         data.entries.source, table.names.empty() ? std::to_string(j + 1) : quote(table.names[j]));
  }
}

}  // namespace

GridColumns describe_columns(const RatingData& data, const CompletionOptions& options) {
  if (!data.layout.is_grid) return {};
  if (options.implicit) refuse_categories(data);
  const Triplets& entries = data.entries;
  GridColumns columns{data.table, std::vector(entries.column_ids.size(), options.bounds)};
  std::vector<char> has_fractions(columns.bounds.size());
  for (std::size_t e = 0; e < entries.values.size(); ++e) {
    const double value = entries.values[e];
    Bounds& bounds = columns.bounds[entries.columns[e]];
    if (options.bounds_by_column && value < bounds.lower) bounds.lower = Bounds().lower;
    if (value != std::trunc(value)) has_fractions[entries.columns[e]] = 1;
  }
  const std::vector<std::optional<Index>> categories = categories_of(data.table);
  for (Index j = 0; j < columns.bounds.size(); ++j) {
    if (!categories.empty() && categories[j]) {
      columns.bounds[j] = {0, 1};
    } else if (has_fractions[j] == 0) {
      columns.whole.push_back(j);
    }
  }
  return columns;
}

std::vector<std::optional<Index>> categories_of(const KnownColumns& table) {
  const std::vector<std::size_t> starts = matrix_starts(table);
  std::vector<std::optional<Index>> categories;
  for (std::size_t j = 0; j < table.kinds.size(); ++j) {
    if (table.kinds[j].levels.empty()) continue;
    categories.resize(starts.back());
    std::fill_n(&categories[starts[j]], table.kinds[j].levels.size(), static_cast<Index>(starts[j]));
  }
  return categories;
}

}  // namespace foursplit::detail::completion

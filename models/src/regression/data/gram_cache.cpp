#include "regression/data/gram_cache.hpp"

#include <algorithm>

#include "core/parallel.hpp"
#include "regression/policy.hpp"

namespace foursplit::detail::regression {

void GramCache::require(const Design& design, std::span<const double> weights,
                        std::span<const Index> columns) {
  std::vector<Index> missing;
  for (const Index column : columns) {
    if (!row_of_.contains(column)) missing.push_back(column);
  }
  if (missing.empty() && !rows_.empty()) return;
  // A new column is multiplied by every known one, so idle ones cost time as well as memory.
  if (columns_.size() + missing.size() > std::max(policy::cached_columns, columns.size() * 5 / 4))
    keep_only(columns);

  const std::size_t first = rows_.empty() ? 0 : columns_.size() + 1;
  for (const Index column : missing) {
    columns_.push_back(column);
    row_of_[column] = columns_.size();
  }
  rows_.reserve(triangle(columns_.size() + 1));
  design.extend_gram(columns_, first, weights, rows_);
}

void GramCache::keep_only(std::span<const Index> columns) {
  if (rows_.empty()) return;
  std::vector<std::size_t> kept = {0};
  for (const Index column : columns) {
    if (const auto found = row_of_.find(column); found != row_of_.end()) kept.push_back(found->second);
  }
  // In rising order every entry moves towards the front, so the triangle is packed in place.
  std::ranges::sort(kept);
  row_of_.clear();
  for (std::size_t i = 1; i < kept.size(); ++i) {
    for (std::size_t j = 0; j <= i; ++j) rows_[triangle(i) + j] = rows_[triangle(kept[i]) + kept[j]];
    columns_[i - 1] = columns_[kept[i] - 1];
    row_of_[columns_[i - 1]] = i;
  }
  columns_.resize(kept.size() - 1);
  rows_.resize(triangle(kept.size()));
}

void GramCache::gather(std::span<const Index> columns, std::size_t outputs, Vector& out) const {
  std::vector<std::size_t> rows = {0};
  for (const Index column : columns) rows.push_back(row_of_.at(column));
  const std::size_t size = rows.size() * outputs;
  out.resize(size * size);
  if (outputs > 1) std::ranges::fill(out, 0.0);
  parallel_blocks(size, 65536 / size + 1, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      double* row = &out[i * size + i % outputs];
      const std::size_t source = rows[i / outputs];
      for (std::size_t j = 0; j < rows.size(); ++j) row[j * outputs] = at(source, rows[j]);
    }
  });
}

}  // namespace foursplit::detail::regression

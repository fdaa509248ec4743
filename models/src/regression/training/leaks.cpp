#include "regression/training/leaks.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "core/random.hpp"
#include "regression/row_hashes.hpp"
#include "samples/columns/exchange.hpp"
#include "storage/column_entries.hpp"

namespace foursplit::detail::regression {
namespace {

/// Fewer rows are in order by chance, or are a design that was typed in.
constexpr std::size_t least_rows = 20;
/// Copies matter from this share of the rows on. Chance repeats differ in their targets more often than this.
constexpr double notable_share = 0.05;
constexpr std::size_t sampled_rows = 50'000;

/// One process's part of a column.
struct WholeNumbers {
  std::uint64_t rows = 0;
  std::uint64_t are_whole = 1;
  std::uint64_t rise = 1;
  std::int64_t least = std::numeric_limits<std::int64_t>::max();
  std::int64_t most = std::numeric_limits<std::int64_t>::min();
  std::uint64_t hash = 0;  ///< Of the values, in any order.

  void append(const WholeNumbers& next) {
    if (next.rows == 0) return;
    are_whole &= next.are_whole;
    rise &= next.least > most ? next.rise : 0;
    least = std::min(least, next.least);
    most = std::max(most, next.most);
    hash += next.hash;
    rows += next.rows;
  }
};

std::uint64_t hash_of(std::int64_t value) { return mix(0, static_cast<std::uint64_t>(value)); }

WholeNumbers survey(const MatrixView& features, Index column) {
  const std::size_t rows = rows_of(features);
  const WholeNumbers none{.rows = rows, .are_whole = 0};
  std::vector<double> unpacked;
  std::span<const double> values;
  if (const auto* sparse = std::get_if<SparseView>(&features)) {
    if (sparse->starts[column + 1] - sparse->starts[column] + 1 < rows) return none;
    unpacked.resize(rows);
    for_each_entry(features, column, [&](std::size_t row, double value) { unpacked[row] = value; });
    values = unpacked;
  } else {
    values = std::get<DenseView>(features).column(column);
  }
  WholeNumbers found;
  for (std::size_t row = 0; row < rows; ++row) {
    const double value = values[row];
    if (value != std::floor(value) || std::abs(value) > 0x1p53 || (row > 0 && value == values[row - 1]))
      return none;
    const auto whole = static_cast<std::int64_t>(value);
    found.append({.rows = 1, .least = whole, .most = whole, .hash = hash_of(whole)});
  }
  return found;
}

bool counts_rows(const WholeNumbers& column) {
  if (column.are_whole == 0) return false;
  if (column.rise != 0) return true;
  if (static_cast<std::uint64_t>(column.most - column.least) + 1 != column.rows) return false;
  std::uint64_t hash = 0;
  for (std::int64_t value = column.least; value <= column.most; ++value) hash += hash_of(value);
  return hash == column.hash;
}

struct RowHash {
  std::uint64_t features;
  std::uint64_t with_target;
  auto operator<=>(const RowHash&) const = default;
};

}  // namespace

std::vector<Index> find_row_counters(const MatrixView& features, std::span<const Index> columns,
                                     std::size_t total_rows, const Reducer& reducer) {
  if (total_rows < least_rows) return {};
  std::vector<WholeNumbers> parts;
  for (const Index column : columns) parts.push_back(survey(features, column));
  parts = gather_items(reducer, parts);
  std::vector<Index> counters;
  for (std::size_t c = 0; c < columns.size(); ++c) {
    WholeNumbers whole;
    for (std::size_t at = c; at < parts.size(); at += columns.size()) whole.append(parts[at]);
    if (counts_rows(whole)) counters.push_back(columns[c]);
  }
  return counters;
}

std::optional<double> share_of_copies(const FitInput& input, std::size_t total_rows, const Reducer& reducer) {
  if (total_rows < least_rows) return std::nullopt;
  std::vector<Index> columns(columns_of(input.features));
  std::iota(columns.begin(), columns.end(), 0);
  const std::vector<std::uint64_t> hashes = hash_rows(input.features, columns);
  // A sample by hash takes all copies of a row or none.
  const std::size_t stride = 1 + total_rows / sampled_rows;
  std::vector<RowHash> rows;
  for (std::size_t row = 0; row < hashes.size(); ++row) {
    if (mix(0, hashes[row]) % stride == 0 && (input.weights.empty() || input.weights[row] > 0))
      rows.push_back({hashes[row], hash_with(hashes[row], input.targets[row])});
  }
  rows = gather_items(reducer, rows);
  std::ranges::sort(rows);
  double copies = 0;
  double repeated = 0;     // Distinct rows of features that occur again,
  double conflicting = 0;  // and those of them that have several targets.
  for (auto first = rows.begin(); first != rows.end();) {
    const auto last =
        std::find_if(first, rows.end(), [&](const RowHash& row) { return row.features != first->features; });
    const bool agrees = *first == *(last - 1);
    repeated += last - first > 1 ? 1 : 0;
    conflicting += agrees ? 0 : 1;
    copies += agrees ? static_cast<double>(last - first - 1) : 0;
    first = last;
  }
  const auto count = static_cast<double>(rows.size());
  if (copies <= notable_share * count || conflicting > notable_share * repeated) return std::nullopt;
  return copies / count;
}

}  // namespace foursplit::detail::regression

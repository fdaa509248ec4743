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
/// Whole numbers that all differ are serial numbers if chance would have given this many equal pairs.
constexpr double expected_repeats = 8;

/// One process's part of a column.
struct WholeNumbers {
  std::uint64_t are_whole = 1;
  std::uint64_t rise = 1;
  std::uint64_t fall = 1;
  double least = std::numeric_limits<double>::infinity();
  double most = -std::numeric_limits<double>::infinity();

  void append(const WholeNumbers& next) {
    are_whole &= next.are_whole;
    rise &= next.least > most ? next.rise : 0;
    fall &= next.most < least ? next.fall : 0;
    least = std::min(least, next.least);
    most = std::max(most, next.most);
  }
};

/// The column's values, or none if it has two zeros that it does not store.
std::optional<std::span<const double>> values_of(const MatrixView& features, Index column,
                                                 std::vector<double>& unpacked) {
  const auto* sparse = std::get_if<SparseView>(&features);
  if (sparse == nullptr) return std::get<DenseView>(features).column(column);
  if (sparse->starts[column + 1] - sparse->starts[column] + 1 < sparse->rows) return std::nullopt;
  unpacked.assign(sparse->rows, 0.0);
  for_each_entry(features, column, [&](std::size_t row, double value) { unpacked[row] = value; });
  return unpacked;
}

/// It stops at the first sign of a measurement: a fraction, or two equal neighbours.
WholeNumbers survey(std::span<const double> values) {
  WholeNumbers found;
  for (std::size_t row = 0; row < values.size(); ++row) {
    const double value = values[row];
    if (value != std::floor(value) || std::abs(value) > 0x1p53 || (row > 0 && value == values[row - 1]))
      return {.are_whole = 0};
    found.append({.least = value, .most = value});
  }
  return found;
}

/// Collective. A sample by hash takes all copies of a value or none.
bool differ_beyond_chance(std::span<const double> values, const WholeNumbers& column, std::size_t total_rows,
                          const Reducer& reducer) {
  const std::size_t stride = 1 + total_rows / sampled_rows;
  const auto rows = static_cast<double>(total_rows);
  const double pairs = rows * (rows - 1) / 2 / static_cast<double>(stride);
  const double width = column.most - column.least + 1;
  if (width < rows || pairs < expected_repeats * width) return false;
  std::vector<double> sample;
  std::ranges::copy_if(values, std::back_inserter(sample),
                       [stride](double value) { return hash_with(0, value) % stride == 0; });
  sample = gather_items(reducer, sample);
  std::ranges::sort(sample);
  return std::ranges::adjacent_find(sample) == sample.end();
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
  std::vector<double> unpacked;
  std::vector<WholeNumbers> parts;
  for (const Index column : columns) {
    const auto values = values_of(features, column, unpacked);
    parts.push_back(values ? survey(*values) : WholeNumbers{.are_whole = 0});
  }
  parts = gather_items(reducer, parts);
  std::vector<Index> counters;
  for (std::size_t c = 0; c < columns.size(); ++c) {
    WholeNumbers whole;
    for (std::size_t at = c; at < parts.size(); at += columns.size()) whole.append(parts[at]);
    if (whole.are_whole == 0) continue;
    if (whole.rise != 0 || whole.fall != 0 ||
        differ_beyond_chance(*values_of(features, columns[c], unpacked), whole, total_rows, reducer)) {
      counters.push_back(columns[c]);
    }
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

#include "regression/row_hashes.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "core/parallel.hpp"
#include "core/random.hpp"
#include "storage/column_entries.hpp"

namespace foursplit::detail::regression {
namespace {

constexpr std::size_t fingerprint_columns = 4;
constexpr std::size_t rows_per_block = 4096;

/// 0 for a zero of either sign. Round numbers differ in their high bits alone, so those are folded down.
std::uint64_t hash_entry(double value, std::uint64_t odd_key) {
  const auto bits = std::bit_cast<std::uint64_t>(value + 0.0);
  const std::uint64_t product = (bits ^ (bits >> 32U)) * odd_key;
  return product ^ (product >> 29U);
}

}  // namespace

std::vector<std::uint64_t> hash_rows(const MatrixView& matrix, std::span<const Index> columns) {
  std::vector<std::uint64_t> hashes(rows_of(matrix));
  const auto key_of = [](std::size_t place) { return mix(0, place) | 1U; };
  if (const auto* dense = std::get_if<DenseView>(&matrix)) {
    parallel_blocks(hashes.size(), rows_per_block, [&](std::size_t begin, std::size_t end) {
      for (std::size_t place = 0; place < columns.size(); ++place) {
        const std::span<const double> values = dense->column(columns[place]);
        const std::uint64_t key = key_of(place);
        for (std::size_t row = begin; row < end; ++row) hashes[row] += hash_entry(values[row], key);
      }
    });
    return hashes;
  }
  for (std::size_t place = 0; place < columns.size(); ++place) {
    const std::uint64_t key = key_of(place);
    for_each_entry(matrix, columns[place],
                   [&](std::size_t row, double value) { hashes[row] += hash_entry(value, key); });
  }
  return hashes;
}

std::uint64_t hash_with(std::uint64_t hash, double value) {
  return mix(hash, std::bit_cast<std::uint64_t>(value + 0.0));
}

std::uint64_t fingerprint_of(const MatrixView& matrix, std::span<const Index> columns,
                             std::span<const double> targets) {
  const std::vector<std::uint64_t> hashes =
      hash_rows(matrix, columns.first(std::min(columns.size(), fingerprint_columns)));
  std::uint64_t sum = 0;
  for (std::size_t row = 0; row < hashes.size(); ++row)
    sum += std::isnan(targets[row]) ? 0 : hash_with(hashes[row], targets[row]);
  return sum;
}

std::uint64_t fingerprint_of(const MatrixView& matrix, std::span<const double> targets) {
  std::vector<Index> columns(columns_of(matrix));
  std::iota(columns.begin(), columns.end(), 0);
  return fingerprint_of(matrix, columns, targets);
}

}  // namespace foursplit::detail::regression

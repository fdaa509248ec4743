#include "samples/columns/digest.hpp"

#include <algorithm>
#include <atomic>
#include <bit>

#include "core/parallel.hpp"
#include "core/random.hpp"
#include "core/vectorized.hpp"

namespace foursplit::detail {
namespace {

constexpr std::uint64_t sign_bit = std::uint64_t{1} << 63U;
/// Carries into the sign bit from the exponent of an infinity or a NaN alone.
constexpr std::uint64_t exponent_unit = std::uint64_t{1} << 52U;

FOURSPLIT_INLINE void add_entry(double value, std::uint64_t row, std::uint64_t& sum, std::uint64_t& carries) {
  const auto bits = std::bit_cast<std::uint64_t>(value + 0.0);  // Adding 0 turns -0 into 0.
  const std::uint64_t spread = (row + 1) * 0x9E3779B97F4A7C15U;
  sum += (bits ^ bits >> 37U) * ((spread ^ spread >> 29U) | 1U);
  carries |= (bits & ~sign_bit) + exponent_unit;
}

FOURSPLIT_VECTORIZED Digest digest_entries(const double* values, const Index* rows, std::size_t count,
                                           std::size_t first_row) {
  std::uint64_t sum = 0;
  std::uint64_t carries = 0;
  if (rows == nullptr) {
    for (std::size_t i = 0; i < count; ++i) add_entry(values[i], first_row + i, sum, carries);
  } else {
    for (std::size_t k = 0; k < count; ++k) add_entry(values[k], first_row + rows[k], sum, carries);
  }
  return {sum, (carries & sign_bit) == 0};
}

std::uint64_t factor_of(std::uint64_t key) { return mix(1, key) | 1U; }

}  // namespace

Digest digest_of(std::span<const double> column, std::size_t first_row, std::uint64_t key) {
  const Digest digest = digest_entries(column.data(), nullptr, column.size(), first_row);
  return {digest.sum * factor_of(key), digest.finite};
}

Digest digest_of_inputs(const SampleData& data, const MatrixView& matrix, std::size_t first_row) {
  const auto key_of = [&data](std::size_t column) -> std::uint64_t {
    if (data.shape.is_table) return column + 1;
    return data.rows.position_of(column) + (data.shape.naming == Naming::index ? 0 : 1);
  };
  const auto* sparse = std::get_if<SparseView>(&matrix);
  const std::size_t columns = columns_of(matrix);
  const std::size_t entries = sparse != nullptr ? sparse->starts[columns] : rows_of(matrix) * columns;
  std::atomic<std::uint64_t> sum = 0;
  std::atomic<bool> finite = true;
  parallel_blocks(columns, columns / (entries / 250'000 + 1) + 1, [&](std::size_t begin, std::size_t end) {
    std::uint64_t part = 0;
    for (std::size_t j = begin; j < end; ++j) {
      const Digest column =
          sparse != nullptr
              ? digest_entries(sparse->values + sparse->starts[j], sparse->indices + sparse->starts[j],
                               sparse->starts[j + 1] - sparse->starts[j], first_row)
              : digest_entries(std::get<DenseView>(matrix).column(j).data(), nullptr, rows_of(matrix),
                               first_row);
      part += column.sum * factor_of(key_of(j));
      if (!column.finite) finite = false;
    }
    sum += part;
  });
  return {sum, finite};
}

std::uint64_t hash_text(std::string_view text) {
  std::uint64_t hash = 0xCBF29CE484222325U;
  for (const char byte : text) hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001B3U;
  return mix(hash, text.size());
}

}  // namespace foursplit::detail

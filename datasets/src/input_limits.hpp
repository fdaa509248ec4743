#pragma once

#include <cstddef>
#include <cstdint>

/// What the readers refuse, before they allocate for it. docs/formats.md states each of these.
namespace foursplit::detail::limits {

constexpr std::size_t line_bytes = std::size_t{64} << 20U;
constexpr std::size_t table_columns = 2'000'000;
/// Rows, columns, triplets and distinct texts held by one process; each is numbered in 32 bits.
constexpr std::size_t count = 2'000'000'000;
constexpr std::uint64_t libsvm_index = std::uint64_t{1} << 63U;
/// By how much the rows or columns of a sparse matrix may outnumber its entries.
constexpr std::size_t empty_lines = std::size_t{1} << 25U;
/// The cells of a sparse matrix that is wanted as a full one.
constexpr std::size_t expanded_cells = 50'000'000;
constexpr std::size_t classes = 1000;

}  // namespace foursplit::detail::limits

#pragma once

#include <cstddef>
#include <cstdint>

/// What the readers refuse, before they allocate for it. docs/formats.md states each of these.
namespace foursplit::detail::limits {

/// A fuzzer's inputs are short, so its build shrinks the sizes that they could not reach, or only slowly.
constexpr std::size_t unless_fuzzing([[maybe_unused]] std::size_t size, [[maybe_unused]] std::size_t small) {
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
  return small;
#else
  return size;
#endif
}

constexpr std::size_t line_bytes = std::size_t{64} << 20U;
constexpr std::size_t table_columns = 2'000'000;
/// Rows, columns, triplets and distinct texts held by one process; each is numbered in 32 bits.
constexpr std::size_t count = 2'000'000'000;
constexpr std::uint64_t libsvm_index = std::uint64_t{1} << 63U;
/// By how much the rows or columns of a sparse matrix may outnumber its entries.
constexpr std::size_t empty_lines = unless_fuzzing(std::size_t{1} << 25U, 1000);
/// The cells of a sparse matrix that is wanted as a full one.
constexpr std::size_t expanded_cells = unless_fuzzing(50'000'000, 10'000);
/// Beyond those, how many cells ARFF and JSON lines may leave out for each that they give.
constexpr std::size_t absent_for_each_cell = 10;
/// The lines that settle the keys of JSON lines.
constexpr std::size_t json_key_bytes = unless_fuzzing(std::size_t{4} << 20U, 200);
/// Compressions and archives around each other.
constexpr std::size_t packings = 4;
/// A fit's time grows with the cube of these two. Past the second, a text column's rarest levels are pooled.
constexpr std::size_t classes = 200;
constexpr std::size_t indicators = unless_fuzzing(1000, 5);
/// A grid's category has a column in the matrix for at most so many levels, and each takes an entry in every
/// row.
constexpr std::size_t grid_levels = 30;

}  // namespace foursplit::detail::limits

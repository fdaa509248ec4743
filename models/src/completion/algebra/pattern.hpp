#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "core/function_ref.hpp"
#include "storage/buffer.hpp"
#include "storage/matrix.hpp"

namespace foursplit::detail::completion {

/// Rows and columns are treated alike, as the lines of side 0 and of side 1.
template <class T>
using Both = std::array<T, 2>;
constexpr std::size_t by_row = 0;
constexpr std::size_t by_column = 1;

/// Line i has the entries from starts[i] to starts[i + 1], which lie in the other side's lines `others`.
struct Lines {
  Buffer<std::size_t> starts = {0};
  Buffer<Index> others;

  std::size_t size() const { return starts.size() - 1; }
  std::size_t entries() const { return starts.back(); }
  std::size_t count(std::size_t line) const { return starts[line + 1] - starts[line]; }
  std::span<const Index> operator[](std::size_t line) const {
    return {others.data() + starts[line], count(line)};
  }
};

inline void sort_distinct(std::vector<Index>& indices) {
  std::ranges::sort(indices);
  indices.erase(std::unique(indices.begin(), indices.end()), indices.end());
}

/// The places of a sparse matrix's entries, by row and by column.
class Pattern {
 public:
  Pattern() = default;
  Pattern(Lines rows, std::size_t columns);

  /// Three indices past the last entry may be read, so that kernels can take four at a time.
  const Lines& operator[](std::size_t side) const { return sides_[side]; }
  std::size_t entries() const { return sides_[by_row].entries(); }

  /// Adds up part(begin, end) over ranges of lines with about equal work, in parallel and in a fixed order.
  double sum_over_lines(std::size_t side, FunctionRef<double(std::size_t begin, std::size_t end)> part) const;
  void for_lines(std::size_t side, FunctionRef<void(std::size_t begin, std::size_t end)> task) const;

  /// Values in the order of the rows, put in the order of the columns.
  template <class Real>
  void transpose(const Buffer<Real>& values, Buffer<Real>& transposed) const {
    transposed.resize(entries());
    for_lines(by_column, [&](std::size_t begin, std::size_t end) {
      const Buffer<std::size_t>& starts = sides_[by_column].starts;
      for (std::size_t e = starts[begin]; e < starts[end]; ++e) transposed[e] = values[sources_[e]];
    });
  }

 private:
  Both<Lines> sides_;
  Both<std::vector<std::size_t>> cuts_ = {{{0}, {0}}};
  Buffer<Index> sources_;
};

}  // namespace foursplit::detail::completion

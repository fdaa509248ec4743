#pragma once

#include "completion/algebra/block.hpp"
#include "completion/algebra/pattern.hpp"
#include "core/vectorized.hpp"

namespace foursplit::detail::completion {

/// Asks for the rows of `block` that the line after this one begins with. Short lines that read a block too
/// large for the cache would otherwise wait for memory at each entry; a long line overlaps its own reads.
template <class Real>
FOURSPLIT_INLINE void prefetch_next_line(const Lines& lines, std::size_t line, const Block<Real>& block) {
  constexpr std::size_t cached_bytes = std::size_t{1} << 21U;
  constexpr std::size_t most_cache_lines = 48;
  if (block.rows() * block.stride() * sizeof(Real) <= cached_bytes || line + 1 >= lines.size()) return;
  std::size_t asked = 0;
  for (const Index other : lines[line + 1]) {
    for (std::size_t k = 0; k < block.stride(); k += Block<Real>::line, ++asked)
      __builtin_prefetch(block[other] + k, 0, 2);
    if (asked >= most_cache_lines) return;
  }
}

}  // namespace foursplit::detail::completion

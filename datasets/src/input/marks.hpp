#pragma once

#ifdef __SSE2__
#include <emmintrin.h>
#endif

#include <cstdint>

#include "core/vectorized.hpp"

namespace foursplit::detail {

/// Bit i tells whether text[i] is one of the two bytes, for 64 of them. A parser that takes its words' starts
/// from these bits need not finish one word to find the next, so the processor works on several at once.
FOURSPLIT_INLINE std::uint64_t marks_at(const char* text, char one, char other) {
  std::uint64_t marks = 0;
#ifdef __SSE2__
  for (unsigned i = 0; i < 64; i += 16) {
    const __m128i bytes = _mm_loadu_si128(reinterpret_cast<const __m128i*>(text + i));
    const __m128i found =
        _mm_or_si128(_mm_cmpeq_epi8(bytes, _mm_set1_epi8(one)), _mm_cmpeq_epi8(bytes, _mm_set1_epi8(other)));
    marks |= static_cast<std::uint64_t>(_mm_movemask_epi8(found)) << i;
  }
#else
  for (unsigned i = 0; i < 64; ++i) marks |= std::uint64_t{text[i] == one || text[i] == other} << i;
#endif
  return marks;
}

}  // namespace foursplit::detail

#include "cells/words_ahead.hpp"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

#include <algorithm>
#include <bit>
#include <cstring>
#include <limits>

#include "core/vectorized.hpp"

// Eight bytes of text are held in one integer, the first in its lowest byte. Nothing in the loops over words
// branches, so that they fit in vectors.
namespace foursplit::detail {
namespace {

using Bytes = std::uint64_t;

constexpr Bytes each = 0x0101010101010101U;
/// The most bytes in a number. They are read back from the word's end.
constexpr std::size_t longest = 16;

/// Bit i tells whether text[i] ends a word, for 64 of them.
FOURSPLIT_INLINE std::uint64_t ends_at(const char* text, char separator) {
  std::uint64_t ends = 0;
#ifdef __SSE2__
  for (unsigned i = 0; i < 64; i += 16) {
    const __m128i bytes = _mm_loadu_si128(reinterpret_cast<const __m128i*>(text + i));
    const __m128i found = _mm_or_si128(_mm_cmpeq_epi8(bytes, _mm_set1_epi8(separator)),
                                       _mm_cmpeq_epi8(bytes, _mm_set1_epi8('\n')));
    ends |= static_cast<std::uint64_t>(_mm_movemask_epi8(found)) << i;
  }
#else
  for (unsigned i = 0; i < 64; ++i) ends |= std::uint64_t{text[i] == separator || text[i] == '\n'} << i;
#endif
  return ends;
}

/// Returns the number of words that end within `size` bytes. It may write eight starts too many.
FOURSPLIT_VECTORIZED std::size_t find_starts(const char* text, std::size_t size, char separator,
                                             std::uint32_t* starts) {
  std::size_t count = 0;
  starts[0] = 0;
  for (std::uint32_t done = 0; done < size; done += 64) {
    std::uint64_t ends = ends_at(text + done, separator);
    std::uint32_t* next = starts + count + 1;
    count += std::popcount(ends);
    do {
      for (int i = 0; i < 8; ++i, ends &= ends - 1) *next++ = done + 1 + std::countr_zero(ends);
    } while (ends != 0);
  }
  return count;
}

/// With '0' taken from each, so that digits are their values.
FOURSPLIT_INLINE Bytes load(const char* text) {
  Bytes bytes = 0;
  std::memcpy(&bytes, text, sizeof bytes);
  return bytes ^ '0' * each;
}
constexpr Bytes loaded(char byte) { return static_cast<unsigned char>(byte ^ '0'); }

/// All bits if any is set. The compiler would turn a comparison into a branch.
FOURSPLIT_INLINE Bytes any(Bytes bits) { return -((bits | -bits) >> 63U); }
FOURSPLIT_INLINE Bytes choose(Bytes mask, Bytes where_set, Bytes elsewhere) {
  return elsewhere ^ ((elsewhere ^ where_set) & mask);
}

/// 1 in each byte that is no digit, and perhaps in those after one that is not ASCII.
FOURSPLIT_INLINE Bytes non_digits(Bytes bytes) { return ((bytes + 0x76 * each) | bytes) >> 7U & each; }

/// 0 if each byte that has a 1 in `places` is the same in both.
FOURSPLIT_INLINE Bytes difference(Bytes bytes, Bytes wanted, Bytes places) {
  return (bytes ^ wanted) & ((places << 8U) - places);
}

/// Joins neighbours: digits to pairs, pairs to fours, fours to the whole.
FOURSPLIT_INLINE std::uint64_t join_digits(Bytes digits) {
  digits = (digits * 10 + (digits >> 8U)) & 0x00FF00FF00FF00FFU;
  digits = (digits * 100 + (digits >> 16U)) & 0x0000FFFF0000FFFFU;
  return (digits * 10000 + (digits >> 32U)) & 0xFFFFFFFFU;
}

/// For a number below 2^52. AVX2 has no such conversion.
FOURSPLIT_INLINE double to_double(std::uint64_t number) {
  return std::bit_cast<double>(number | std::bit_cast<std::uint64_t>(0x1p52)) - 0x1p52;
}

FOURSPLIT_INLINE double nan_if(Bytes mask, double number) {
  constexpr auto nan = std::bit_cast<Bytes>(std::numeric_limits<double>::quiet_NaN());
  return std::bit_cast<double>(std::bit_cast<Bytes>(number) | (nan & mask));
}

/// The number in the last `length` of these sixteen bytes, or NaN. It is the quotient of two exact doubles,
/// or a whole number from one addition, and so correctly rounded.
FOURSPLIT_INLINE double number_in(Bytes front, Bytes back, std::uint64_t length, Bytes decimal) {
  Bytes wrong = (length - 1) / longest;
  const Bytes first = choose(-((8 - length) >> 63U), front, back) >> (-8 * length & 63U) & 0xFFU;
  const Bytes negative = ((first ^ loaded('-')) - 1) >> 63U;
  length -= negative | ((first ^ loaded('+')) - 1) >> 63U;
  const Bytes is_long = -((8 - length) >> 63U);
  const Bytes cut = -8 * length & 63U;
  front = front >> cut << cut & is_long;
  back = choose(is_long, back, back >> cut << cut);

  const Bytes front_mark = non_digits(front);
  const Bytes back_mark = non_digits(back);
  const Bytes mark = front_mark | back_mark;
  const Bytes in_front = -(-front_mark >> 63U);
  const Bytes in_back = -(-back_mark >> 63U);
  const Bytes has_mark = in_front | in_back;
  wrong |= (mark & (mark - 1)) | (in_front & in_back) | difference(front, decimal, front_mark) |
           difference(back, decimal, back_mark) | (length + has_mark - 1) >> 63U;

  // The digits before the decimal mark move up to close its gap.
  const Bytes up_to_mark = (mark << 8U) - 1;
  back = choose(up_to_mark & in_back, back << 8U | front >> 56U, back);
  front = choose((up_to_mark & in_front) | in_back, front << 8U, front);
  const double digits = to_double(join_digits(front)) * 1e8 + to_double(join_digits(back));
  const double power = to_double(join_digits(mark) + 1 + has_mark) * to_double(1 + (99'999'999 & in_front));
  return nan_if(any(wrong), std::bit_cast<double>(std::bit_cast<Bytes>(digits / power) | negative << 63U));
}

/// Reads each word's "index:", and shortens the word to what follows, or to nothing if it lacks one. Reads a
/// value of one digit too, and returns how many pairs have another.
FOURSPLIT_VECTORIZED std::size_t read_indices(const char* text, const std::uint32_t* starts,
                                              std::size_t count, std::uint64_t* lengths,
                                              std::uint64_t* indices, double* values) {
  for (std::size_t i = 0; i < count; ++i) indices[i] = load(text + starts[i]);
  std::size_t unread = 0;
#pragma omp simd reduction(+ : unread)
  for (std::size_t i = 0; i < count; ++i) {
    const Bytes bytes = indices[i];
    const Bytes marks = non_digits(bytes);
    const Bytes colon = marks & -marks;
    Bytes digits = (colon - 1) & each;
    digits += digits >> 32U;
    digits += digits >> 16U;
    digits = (digits + (digits >> 8U)) & 7U;
    indices[i] = join_digits(bytes << (-8 * digits & 63U));
    const Bytes is_pair = any(digits) & ~any(difference(bytes, loaded(':') * each, colon));
    const std::uint64_t length = (lengths[i] - digits - 1) & is_pair;
    const Bytes digit = bytes >> 8 * digits >> 8U & 0xFFU;
    // After seven digits and the colon, the value lies outside these bytes.
    const Bytes other = any((length ^ 1U) | (digit + 6) >> 4U | (digits + 1) >> 3U);
    lengths[i] = length;
    values[i] = nan_if(other, to_double(digit));
    unread += other & is_pair & 1U;
  }
  return unread;
}

FOURSPLIT_VECTORIZED void read_numbers(const char* text, const std::uint32_t* starts, std::size_t count,
                                       const std::uint64_t* lengths, char decimal, double* values) {
  std::array<Bytes, WordsAhead::stretch> fronts;
  std::array<Bytes, WordsAhead::stretch> backs;
  for (std::size_t i = 0; i < count; ++i) {
    const char* end = text + starts[i + 1] - 1;
    fronts[i] = load(end - longest);
    backs[i] = load(end - longest / 2);
  }
  const Bytes decimals = loaded(decimal) * each;
#pragma omp simd
  for (std::size_t i = 0; i < count; ++i) values[i] = number_in(fronts[i], backs[i], lengths[i], decimals);
}

}  // namespace

bool WordsAhead::read_from(const char* at) {
  const std::size_t offset = at - text_.data();
  if (offset < longest || offset < barren_end_) return false;
  base_ = at;
  next = 0;
  count = find_starts(at, std::min(stretch, text_.size() - offset), separator_, starts_.data());
  if (count == 0) barren_end_ = offset + stretch;
  std::array<std::uint64_t, stretch> lengths;
  for (std::size_t i = 0; i < count; ++i) lengths[i] = starts_[i + 1] - starts_[i] - 1;
  // Indicators and counts are nearly all of many files, whose few other values are not worth a pass.
  if (form_ == Form::number ||
      read_indices(at, starts_.data(), count, lengths.data(), indices.data(), values.data()) > count / 32) {
    read_numbers(at, starts_.data(), count, lengths.data(), decimal_, values.data());
  }
  return count > 0;
}

}  // namespace foursplit::detail

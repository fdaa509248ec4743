#pragma once

#include <bit>
#include <cstdint>

#include "core/vectorized.hpp"

/// Functions without a branch or a call, so that a loop over them uses the vector registers.
namespace foursplit::detail::regression {

/// The range to which losses hold an exponent. The largest one's exponential can still be squared.
constexpr double least_exponent = -700;
constexpr double largest_exponent = 300;

/// eˣ to a few units in the last place, for |x| ≤ 700.
FOURSPLIT_INLINE double vector_exp(double x) {
  // Adding 1.5·2⁵² rounds to a whole number n and leaves it in the low bits. Then eˣ = 2ⁿ·e^(x − n ln 2).
  constexpr double rounder = 0x1.8p52;
  constexpr double ln2_high = 0x1.62e42feep-1;
  constexpr double ln2_low = 0x1.a39ef35793c76p-33;
  const double shifted = x * 0x1.71547652b82fep0 + rounder;
  const double n = shifted - rounder;
  const double rest = (x - n * ln2_high) - n * ln2_low;
  double factorial = 6227020800;  // 13!
  double series = 1 / factorial;
#pragma GCC unroll 13
  for (int term = 13; term > 0; --term) {
    factorial /= term;
    series = series * rest + 1 / factorial;
  }
  return series * std::bit_cast<double>((std::bit_cast<std::uint64_t>(shifted) + 1023) << 52U);
}

/// 2 atanh x for |x| ≤ ⅓.
FOURSPLIT_INLINE double twice_atanh(double x) {
  // Two series in x⁴, so that neither waits for the other.
  const double square = x * x;
  double even = 0;
  double odd = 0;
#pragma GCC unroll 8
  for (int term = 29; term > 0; term -= 4) {
    even = even * (square * square) + 2.0 / term;
    odd = odd * (square * square) + 2.0 / (term + 2);
  }
  return x * (even + square * odd);
}

/// log(1 + x) for x from −½ to 1.
FOURSPLIT_INLINE double vector_log1p(double x) { return twice_atanh(x / (2 + x)); }

/// log x for a positive normal x, to 10⁻¹⁵ or so in absolute terms.
FOURSPLIT_INLINE double vector_log(double x) {
  // x = 2ⁿ·m with m from √½ to √2. The biased n, as the low bits of 2⁵², needs no conversion.
  constexpr auto one = std::bit_cast<std::uint64_t>(1.0);
  const auto bits = std::bit_cast<std::uint64_t>(x);
  const std::uint64_t exponent = (bits + (one - std::bit_cast<std::uint64_t>(0x1.6a09e667f3bcdp-1))) >> 52U;
  const double n = std::bit_cast<double>(exponent | std::bit_cast<std::uint64_t>(0x1p52)) - (0x1p52 + 1023);
  return n * 0x1.62e42fefa39efp-1 + vector_log1p(std::bit_cast<double>(bits + one - (exponent << 52U)) - 1);
}

/// `if_true` or `if_false`, chosen on their bits: compilers turn a choice between doubles back into a branch.
FOURSPLIT_INLINE double pick(bool condition, double if_true, double if_false) {
  const std::uint64_t mask = -static_cast<std::uint64_t>(condition);
  return std::bit_cast<double>((std::bit_cast<std::uint64_t>(if_true) & mask) |
                               (std::bit_cast<std::uint64_t>(if_false) & ~mask));
}

FOURSPLIT_INLINE double at_most(double x, double limit) { return pick(x < limit, x, limit); }
FOURSPLIT_INLINE double at_least(double x, double limit) { return pick(x > limit, x, limit); }

/// To 24 bits, so that scores which differ by rounding tie.
inline double coarse(double score) {
  constexpr std::uint64_t unit = std::uint64_t{1} << 28U;
  return std::bit_cast<double>((std::bit_cast<std::uint64_t>(score) + unit / 2) & ~(unit - 1));
}

}  // namespace foursplit::detail::regression

#pragma once

#include <cstddef>
#include <cstring>
#include <type_traits>
#include <utility>

#include "core/processor.hpp"
#include "core/vectorized.hpp"
#include "storage/matrix.hpp"

namespace foursplit::detail::completion {

/// Kernels on rows that start on a cache line and are padded with zeros to whole lines, so that no loop has
/// a remainder. Vectors go by reference: by value their calling convention depends on the processor.
template <class Real, std::size_t Bytes>
struct Simd {
  typedef Real Pack __attribute__((vector_size(Bytes)));
  typedef Real Quad __attribute__((vector_size(4 * sizeof(Real))));
  static constexpr std::size_t lanes = Bytes / sizeof(Real);

  static FOURSPLIT_INLINE Pack* packs(Real* row) { return reinterpret_cast<Pack*>(row); }
  static FOURSPLIT_INLINE const Pack* packs(const Real* row) { return reinterpret_cast<const Pack*>(row); }
  static FOURSPLIT_INLINE void load(Quad& quad, const Real* from) { std::memcpy(&quad, from, sizeof quad); }
  static FOURSPLIT_INLINE void store(Real* to, const Quad& quad) { std::memcpy(to, &quad, sizeof quad); }

  static FOURSPLIT_INLINE Real sum_quad(const Quad& quad) {
    return (quad[0] + quad[2]) + (quad[1] + quad[3]);
  }
  static FOURSPLIT_INLINE Real sum(const Pack& pack) {
    Quad quad;
    fold(quad, pack);
    return sum_quad(quad);
  }

  /// The products of x with four of the rows. Summing the four together takes half the shuffles.
  static FOURSPLIT_INLINE void dot_four(Quad& out, const Real* x, const Real* rows, std::size_t stride,
                                        const Index* which) {
    const Pack* first = packs(rows + which[0] * stride);
    const Pack* second = packs(rows + which[1] * stride);
    const Pack* third = packs(rows + which[2] * stride);
    const Pack* fourth = packs(rows + which[3] * stride);
    Pack a{}, b{}, c{}, d{};
    for (std::size_t p = 0; p < stride / lanes; ++p) {
      const Pack value = packs(x)[p];
      a += value * first[p];
      b += value * second[p];
      c += value * third[p];
      d += value * fourth[p];
    }
    merge<1>(a, b, std::make_index_sequence<lanes>());
    merge<1>(c, d, std::make_index_sequence<lanes>());
    merge<2>(a, c, std::make_index_sequence<lanes>());
    fold(out, a);
  }

  /// out += Σ factors[e] · rows[which[e]].
  static FOURSPLIT_INLINE void add_rows(Real* out, const Real* factors, const Real* rows, std::size_t stride,
                                        const Index* which, std::size_t count) {
    for_each_strip<4>(stride, [&](std::size_t at, auto width) {
      Pack even[width()];
      Pack odd[width()] = {};
      for (std::size_t p = 0; p < width(); ++p) even[p] = packs(out + at)[p];
      const auto add = [&](Pack* sums, std::size_t e) {
        const Pack* row = packs(rows + which[e] * stride + at);
        for (std::size_t p = 0; p < width(); ++p) sums[p] += factors[e] * row[p];
      };
      for (std::size_t e = 0; e + 1 < count; e += 2) {
        add(even, e);
        add(odd, e + 1);
      }
      if (count % 2 != 0) add(even, count - 1);
      for (std::size_t p = 0; p < width(); ++p) packs(out + at)[p] = even[p] + odd[p];
    });
  }

  /// Some rows of C += A·B, where A's entry (r, t) is a[r · a_row + t · a_depth].
  template <std::size_t Rows>
  static FOURSPLIT_INLINE void multiply_rows(Real* c, std::size_t c_stride, const Real* a, std::size_t a_row,
                                             std::size_t a_depth, const Real* b, std::size_t b_stride,
                                             std::size_t depth, std::size_t columns) {
    for_each_strip<Bytes == 64 ? 4 : 2>(columns, [&](std::size_t at, auto width) {
      Pack sums[Rows][width()];
      for (std::size_t r = 0; r < Rows; ++r) {
        for (std::size_t p = 0; p < width(); ++p) sums[r][p] = packs(c + r * c_stride + at)[p];
      }
      for (std::size_t t = 0; t < depth; ++t) {
        const Pack* row = packs(b + t * b_stride + at);
        for (std::size_t r = 0; r < Rows; ++r) {
          for (std::size_t p = 0; p < width(); ++p) sums[r][p] += a[r * a_row + t * a_depth] * row[p];
        }
      }
      for (std::size_t r = 0; r < Rows; ++r) {
        for (std::size_t p = 0; p < width(); ++p) packs(c + r * c_stride + at)[p] = sums[r][p];
      }
    });
  }

 private:
  template <std::size_t Count>
  using Width = std::integral_constant<std::size_t, Count>;

  /// Covers a row with strips of up to `Most` packs, whose width is a constant so that they fit in registers.
  template <std::size_t Most, class Body>
  static FOURSPLIT_INLINE void for_each_strip(std::size_t length, const Body& body) {
    std::size_t at = 0;
    for (; at + Most * lanes <= length; at += Most * lanes) body(at, Width<Most>());
    const std::size_t left = (length - at) / lanes;
    if (left == 1) body(at, Width<1>());
    if constexpr (Most > 2) {
      if (left == 2) body(at, Width<2>());
      if (left == 3) body(at, Width<3>());
    }
  }

  /// Adds lanes that are `Step` apart, and leaves a's sums where the index lacks that bit, b's elsewhere.
  template <std::size_t Step, std::size_t... Lane>
  static FOURSPLIT_INLINE void merge(Pack& a, const Pack& b, std::index_sequence<Lane...> /*lanes*/) {
    a = __builtin_shufflevector(a, b, ((Lane & Step) != 0 ? lanes + Lane : Lane)...) +
        __builtin_shufflevector(a, b, ((Lane & Step) != 0 ? lanes + (Lane ^ Step) : Lane ^ Step)...);
  }

  /// Adds lanes that are a multiple of four apart.
  static FOURSPLIT_INLINE void fold(Quad& out, const Pack& pack) {
    if constexpr (lanes == 4) {
      out = pack;
    } else if constexpr (lanes == 8) {
      out = __builtin_shufflevector(pack, pack, 0, 1, 2, 3) + __builtin_shufflevector(pack, pack, 4, 5, 6, 7);
    } else {
      const auto half = __builtin_shufflevector(pack, pack, 0, 1, 2, 3, 4, 5, 6, 7) +
                        __builtin_shufflevector(pack, pack, 8, 9, 10, 11, 12, 13, 14, 15);
      out = __builtin_shufflevector(half, half, 0, 1, 2, 3) + __builtin_shufflevector(half, half, 4, 5, 6, 7);
    }
  }
};

/// Calls kernel(Simd<Real, Bytes>()), compiled for the widest vectors that the processor has.
template <class Real, class Kernel>
void vectorized(const Kernel& kernel) {
  with_widest_vectors([&](auto bytes) { kernel(Simd<Real, bytes() == 64 ? 64 : 32>()); });
}

}  // namespace foursplit::detail::completion

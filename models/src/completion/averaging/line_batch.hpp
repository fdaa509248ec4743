#pragma once

#include <cstdint>
#include <span>
#include <utility>

#include "completion/algebra/simd.hpp"
#include "completion/averaging/sorted_lines.hpp"
#include "completion/fit/line_system.hpp"
#include "core/random.hpp"

namespace foursplit::detail::completion {

/// The side on which lines are regressed.
struct OtherSide {
  const Block<float>& vectors;     ///< Each has its factor and then its offset.
  std::span<const float> weights;  ///< Multiply those of their entries.
};

/// The ridge systems of as many lines as S has lanes. A line's unknowns are its factor and, if the order
/// leaves room, its offset.
template <class S>
class LineBatch : public LineSystem<float, S> {
 public:
  using Pack = typename S::Pack;

  LineBatch(const SortedLines& own, const OtherSide& other, std::size_t order)
      : LineSystem<float, S>(order, other.vectors.stride()), own_(own), other_(other), order_(order) {}

  /// Takes the first lines of `run`, the longest first, and returns the rest.
  FOURSPLIT_INLINE std::span<const Index> take(std::span<const Index> run) {
    lines_ = run.first(std::min(run.size(), S::lanes));
    std::size_t starts[S::lanes] = {};
    std::size_t counts[S::lanes] = {};
    for (std::size_t l = 0; l < lines_.size(); ++l) {
      starts[l] = own_.lines.starts[lines_[l]];
      counts[l] = own_.lines.count(lines_[l]);
    }
    const std::size_t rank = other_.vectors.columns() - 1;
    this->clear();
    for (std::size_t t = 0; t < counts[0]; ++t) {
      const float* rows[S::lanes];
      alignas(64) float roots[S::lanes];
      alignas(64) float targets[S::lanes];
      for (std::size_t l = 0; l < S::lanes; ++l) {
        const bool has_entry = t < counts[l];
        const std::size_t e = has_entry ? starts[l] + t : starts[0];
        const Index other = own_.lines.others[e];
        rows[l] = other_.vectors[other];
        targets[l] = own_.targets[e];
        roots[l] = has_entry ? other_.weights[other] * (own_.weights != nullptr ? own_.weights[e] : 1) : 0;
      }
#pragma omp simd
      for (std::size_t l = 0; l < S::lanes; ++l) roots[l] = std::sqrt(roots[l]);
      const Pack root = *S::packs(roots);
      Pack* entry = this->next_entry();
      to_lanes(rows, rank + 1, root, entry);
      const Pack target = root * *S::packs(targets) - entry[rank];
      entry[rank] = root;
      entry[order_] = target;
    }
    return run.subspan(lines_.size());
  }

  std::span<const Index> lines() const { return lines_; }

  /// Room for `count` vectors of these lines, one in each row.
  Block<float> make_work(std::size_t count) const {
    return {count, round_up(order_ + 1, S::lanes) * S::lanes};
  }

  /// The lines' rows of a block.
  FOURSPLIT_INLINE void load(const Block<float>& block, Pack* x) const {
    const float* rows[S::lanes];
    for (std::size_t l = 0; l < S::lanes; ++l) rows[l] = block[lines_[l < lines_.size() ? l : 0]];
    to_lanes(rows, order_, Pack{} + 1, x);
  }
  /// Sets those rows to `kept` times themselves plus x, which is 0 past the order.
  FOURSPLIT_INLINE void store(const Pack* x, float kept, Block<float>& block) const {
    for (std::size_t p = 0; p * S::lanes < order_; ++p) {
      Pack square[S::lanes];
      for (std::size_t l = 0; l < S::lanes; ++l) square[l] = x[p * S::lanes + l];
      transpose(square);
      for (std::size_t l = 0; l < lines_.size(); ++l) {
        Pack& place = S::packs(block[lines_[l]])[p];
        place = kept * place + square[l];
      }
    }
  }

  /// Numbers of mean 0 and variance 1 that depend on the seed and the line alone. Each is a sum of four
  /// uniform ones, which is near enough to normal and many times cheaper.
  FOURSPLIT_INLINE void fill_normal(std::uint64_t seed, float* numbers, std::size_t count) const {
    std::uint32_t keys[S::lanes] = {};
    for (std::size_t l = 0; l < lines_.size(); ++l)
      keys[l] = static_cast<std::uint32_t>(mix(seed, lines_[l]));
    for (std::size_t k = 0; k < count; ++k) {
#pragma omp simd
      for (std::size_t l = 0; l < S::lanes; ++l) {
        std::uint32_t bits = keys[l] + static_cast<std::uint32_t>(k) * 0x9E3779B9U;
        bits = (bits ^ (bits >> 16U)) * 0x85EBCA6BU;
        bits = (bits ^ (bits >> 13U)) * 0xC2B2AE35U;
        bits ^= bits >> 16U;
        bits = (bits & 0x00FF00FFU) + ((bits >> 8U) & 0x00FF00FFU);
        const auto sum = static_cast<std::int32_t>((bits & 0xFFFFU) + (bits >> 16U));
        numbers[k * S::lanes + l] = static_cast<float>(sum - 510) * (1 / 147.8F);
      }
    }
  }

 private:
  template <std::size_t First, std::size_t... Lane>
  static FOURSPLIT_INLINE void interleave(Pack& out, const Pack& a, const Pack& b,
                                          std::index_sequence<Lane...> /*lanes*/) {
    out = __builtin_shufflevector(a, b, (First + Lane / 2 + Lane % 2 * S::lanes)...);
  }

  static FOURSPLIT_INLINE void transpose(Pack* square) {
    constexpr std::size_t half = S::lanes / 2;
#pragma GCC unroll 4
    for (std::size_t pass = 1; pass < S::lanes; pass *= 2) {
      Pack next[S::lanes];
#pragma GCC unroll 8
      for (std::size_t l = 0; l < half; ++l) {
        interleave<0>(next[2 * l], square[l], square[l + half], std::make_index_sequence<S::lanes>());
        interleave<half>(next[2 * l + 1], square[l], square[l + half], std::make_index_sequence<S::lanes>());
      }
#pragma GCC unroll 16
      for (std::size_t l = 0; l < S::lanes; ++l) square[l] = next[l];
    }
  }

  /// Puts each row in its lane, times that lane's scale. It writes up to a whole number of lanes.
  static FOURSPLIT_INLINE void to_lanes(const float* const* rows, std::size_t length, const Pack& scale,
                                        Pack* out) {
    for (std::size_t p = 0; p * S::lanes < length; ++p) {
      Pack square[S::lanes];
      for (std::size_t l = 0; l < S::lanes; ++l) square[l] = S::packs(rows[l])[p];
      transpose(square);
      for (std::size_t l = 0; l < S::lanes; ++l) out[p * S::lanes + l] = square[l] * scale;
    }
  }

  const SortedLines& own_;
  const OtherSide& other_;
  std::size_t order_;
  std::span<const Index> lines_;
};

}  // namespace foursplit::detail::completion

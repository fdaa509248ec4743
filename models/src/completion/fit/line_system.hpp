#pragma once

#include <cmath>
#include <limits>

#include "completion/algebra/block.hpp"
#include "core/vectorized.hpp"

namespace foursplit::detail::completion {

/// In place of a Simd, for a system of one line.
template <class Real>
struct OneLane {
  using Pack = Real;
  static constexpr std::size_t lanes = 1;
  static FOURSPLIT_INLINE Pack* packs(Real* row) { return row; }
  static FOURSPLIT_INLINE const Pack* packs(const Real* row) { return row; }
};

/// A line's ridge regression on the other side's factors. With a prior of mean m and precision Λ, its vector
/// x minimises
///
///     s/2 Σ c (f·x − y)² + ½ (x − m)ᵀ Λ (x − m)
///
/// over its entries, each with features f, a target y and a weight c. Read as a Gaussian model, that x is the
/// posterior mean, and A = s Σ c f fᵀ + Λ the posterior precision.
///
/// Each lane of S holds a line of its own. The systems are too small to vectorise one by one.
template <class Real, class S>
class LineSystem {
 public:
  using Pack = typename S::Pack;

  /// An entry has room for `width` numbers, if that is more than its features and target.
  explicit LineSystem(std::size_t order, std::size_t width = 0)
      : order_(order),
        padded_(round_up(order + 1, tile)),
        entries_(slab, std::max(width, padded_) * S::lanes),
        sums_(padded_, (padded_ + 1) * S::lanes),
        factor_(order + tile, (padded_ + 1) * S::lanes) {}

  FOURSPLIT_INLINE void clear() {
    waiting_ = 0;
    is_empty_ = true;
  }
  /// The place for one more entry: √c f, then √c y.
  FOURSPLIT_INLINE Pack* next_entry() {
    if (waiting_ == slab) add_waiting();
    return S::packs(entries_[waiting_++]);
  }

  /// Factorizes A, for the prior whose Λ has these rows and whose Λm is `pull`. Other priors may follow.
  FOURSPLIT_INLINE void factorize(const Pack& scale, const Real* precision, std::size_t stride,
                                  const Pack* pull) {
    if (waiting_ > 0 || is_empty_) add_waiting();
    for (std::size_t r = 0; r < order_; ++r) {
      for (std::size_t c = 0; c <= r; ++c) factor(r)[c] = scale * sums(r)[c] + precision[r * stride + c];
      // As a last row, the right-hand side gets its forward substitution with the rest.
      factor(order_)[r] = scale * sums(order_)[r] + pull[r];
    }
    for (std::size_t c = 0; c < order_; ++c) eliminate(c);
  }

  /// The posterior mean.
  FOURSPLIT_INLINE void solve(Pack* x) const {
    std::copy_n(factor(order_), order_, x);
    spread(x);
  }
  /// Turns standard normal numbers into a draw's distance from the mean.
  FOURSPLIT_INLINE void spread(Pack* x) const {
    for (std::size_t r = order_; r-- > 0;) {
      const Pack* row = factor(r);
      const Pack value = x[r] * row[r];
      x[r] = value;
      for (std::size_t c = 0; c < r; ++c) x[c] -= value * row[c];
    }
  }
  /// Turns standard normal numbers into a draw.
  FOURSPLIT_INLINE void draw(Pack* x) const {
    for (std::size_t r = 0; r < order_; ++r) x[r] += factor(order_)[r];
    spread(x);
  }

  /// Σ c (f·x − y)².
  FOURSPLIT_INLINE void squared_errors(const Pack* x, Pack& total) const {
    total = sums(order_)[order_];
    for (std::size_t r = 0; r < order_; ++r) {
      Pack half = sums(r)[r] * x[r] / 2 - sums(order_)[r];
      for (std::size_t c = 0; c < r; ++c) half += sums(r)[c] * x[c];
      total += 2 * half * x[r];
    }
  }

  /// For each lane, the part of the entries' log-likelihood, with x integrated out, that depends on both them
  /// and the prior: ½ bᵀA⁻¹b − ½ log det A for the right-hand side b.
  FOURSPLIT_INLINE void log_evidence(double* values) const {
    double squares[S::lanes] = {};
    double product[S::lanes];
    std::fill_n(product, S::lanes, 1.0);
    for (std::size_t r = 0; r < order_; ++r) {
      const Real* solved = factor_[order_] + r * S::lanes;
      const Real* inverse = factor_[r] + r * S::lanes;
#pragma omp simd
      for (std::size_t l = 0; l < S::lanes; ++l) {
        squares[l] += static_cast<double>(solved[l]) * solved[l];
        product[l] *= inverse[l];
      }
    }
    for (std::size_t l = 0; l < S::lanes; ++l) values[l] = squares[l] / 2 + std::log(product[l]);
  }

 private:
  static constexpr std::size_t slab = 16;  // Entries that stay in the first cache.
  static constexpr std::size_t tile = 4;

  FOURSPLIT_INLINE const Pack* sums(std::size_t row) const { return S::packs(sums_[row]); }
  FOURSPLIT_INLINE Pack* factor(std::size_t row) { return S::packs(factor_[row]); }
  FOURSPLIT_INLINE const Pack* factor(std::size_t row) const { return S::packs(factor_[row]); }

  /// Adds the waiting entries' outer products to the lower triangle of the sums.
  FOURSPLIT_INLINE void add_waiting() {
    constexpr std::size_t across = sizeof(Pack) == 32 ? 2 : tile;  // What the registers hold.
    for (std::size_t r = 0; r < padded_; r += tile) {
      for (std::size_t c = 0; c < r + tile; c += across) {
        Pack part[tile][across];
        for (std::size_t a = 0; a < tile; ++a) {
          for (std::size_t b = 0; b < across; ++b) part[a][b] = is_empty_ ? Pack{} : sums(r + a)[c + b];
        }
        for (std::size_t e = 0; e < waiting_; ++e) {
          const Pack* entry = S::packs(entries_[e]);
          for (std::size_t a = 0; a < tile; ++a) {
            for (std::size_t b = 0; b < across; ++b) part[a][b] += entry[r + a] * entry[c + b];
          }
        }
        for (std::size_t a = 0; a < tile; ++a) {
          for (std::size_t b = 0; b < across; ++b) S::packs(sums_[r + a])[c + b] = part[a][b];
        }
      }
    }
    waiting_ = 0;
    is_empty_ = false;
  }

  /// Finishes a column of the Cholesky factor, whose diagonal is kept inverted.
  FOURSPLIT_INLINE void eliminate(std::size_t c) {
    const Pack* pivot_row = factor(c);
    // A pivot that rounding has eaten is replaced, which shrinks that direction.
    alignas(64) Real floor[S::lanes];
    *S::packs(floor) =
        pivot_row[c] * (16 * std::numeric_limits<Real>::epsilon()) + std::numeric_limits<Real>::min();
    for (std::size_t r = c; r <= order_; r += tile) {
      Pack part[tile];
      for (std::size_t a = 0; a < tile; ++a) part[a] = factor(r + a)[c];
      for (std::size_t k = 0; k < c; ++k) {
        for (std::size_t a = 0; a < tile; ++a) part[a] -= factor(r + a)[k] * pivot_row[k];
      }
      for (std::size_t a = 0; a < tile; ++a) factor(r + a)[c] = part[a];
    }
    Real* pivot = factor_[c] + c * S::lanes;
#pragma omp simd
    for (std::size_t l = 0; l < S::lanes; ++l) {
      const Real size = std::abs(pivot[l]);
      pivot[l] = 1 / std::sqrt(size > floor[l] ? size : floor[l]);
    }
    const Pack inverse = pivot_row[c];
    for (std::size_t r = c + 1; r <= order_; ++r) factor(r)[c] *= inverse;
  }

  std::size_t order_;
  std::size_t padded_;
  Block<Real> entries_;
  Block<Real> sums_;  ///< Of c (f, y)(f, y)ᵀ. The odd length of a row spreads a column over the cache.
  Block<Real> factor_;
  std::size_t waiting_ = 0;
  bool is_empty_ = true;
};

}  // namespace foursplit::detail::completion

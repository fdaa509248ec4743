#pragma once

#include <memory>
#include <span>
#include <variant>
#include <vector>

#include "completion/algebra/block.hpp"
#include "completion/algebra/pattern.hpp"

namespace foursplit::detail::completion {

/// The matrix factors[0] · factors[1]ᵀ.
template <class Real>
using LowRank = Both<Block<Real>>;

/// Multiplies the matrix by a diagonal one from each side.
template <class Real>
void scale_lines(LowRank<Real>& matrix, const Both<std::vector<Real>>& scales) {
  for (const std::size_t side : {by_row, by_column}) scale_rows<Real>(matrix[side], scales[side]);
}

/// Values on a borrowed pattern, in the order of each side.
template <class Real>
struct Sparse {
  const Pattern* pattern = nullptr;
  Both<Buffer<Real>> values;
};

/// The solver's iterate: a matrix that is never formed, as a weighted sum of borrowed low-rank and sparse
/// parts. Equal parts merge, so at τ = 1 the step leaves z with the factors of y alone.
template <class Real>
struct Point {
  struct Term {
    double weight = 1;
    std::variant<const LowRank<Real>*, const Sparse<Real>*> part;
  };
  std::vector<Term> terms;
};

template <class Real>
void combine(Point<Real>& out, double a, const Point<Real>& x, double b, const Point<Real>& y) {
  Point<Real> sum = x;
  for (auto& term : sum.terms) term.weight *= a;
  for (const auto& [weight, part] : y.terms) {
    const auto same = std::ranges::find(sum.terms, part, &Point<Real>::Term::part);
    if (same == sum.terms.end()) {
      sum.terms.push_back({b * weight, part});
    } else {
      same->weight += b * weight;
    }
  }
  std::erase_if(sum.terms, [](const auto& term) { return term.weight == 0; });
  out = std::move(sum);
}

template <class Real>
double dot(const Point<Real>& x, const Point<Real>& y);

/// The point (side 0) or its transpose (side 1) times `block`; the product has `rows` rows.
template <class Real>
Block<Real> multiply(const Point<Real>& point, std::size_t side, std::size_t rows, const Block<Real>& block);

/// The same for one vector.
template <class Real>
void multiply(const Point<Real>& point, std::size_t side, std::span<const Real> vector,
              std::span<Real> product);

/// Writes the matrix's entries at the pattern's places, in the order of the rows.
template <class Real>
void sample(const LowRank<Real>& matrix, const Pattern& pattern, Buffer<Real>& values);

}  // namespace foursplit::detail::completion

#include "completion/algebra/point.hpp"

#include "completion/algebra/prefetch.hpp"
#include "completion/algebra/simd.hpp"
#include "core/parallel.hpp"

namespace foursplit::detail::completion {
namespace {

template <class Real>
void add_product(Block<Real>& out, double weight, const LowRank<Real>& matrix, std::size_t side,
                 const Block<Real>& block) {
  multiply_add(out, weight, matrix[side], cross(matrix[1 - side], block));
}

template <class Real>
void add_product(Block<Real>& out, double weight, const Sparse<Real>& matrix, std::size_t side,
                 const Block<Real>& block) {
  const Lines& lines = (*matrix.pattern)[side];
  matrix.pattern->for_lines(side, [&](std::size_t begin, std::size_t end) {
    vectorized<Real>([&]<class S>(S) {
      constexpr std::size_t batch = 64;
      Real scaled[batch];
      for (std::size_t i = begin; i < end; ++i) {
        prefetch_next_line(lines, i, block);
        for (std::size_t e = lines.starts[i]; e < lines.starts[i + 1]; e += batch) {
          const std::size_t count = std::min(batch, lines.starts[i + 1] - e);
          for (std::size_t t = 0; t < count; ++t)
            scaled[t] = static_cast<Real>(weight) * matrix.values[side][e + t];
          S::add_rows(out[i], scaled, block[0], block.stride(), &lines.others[e], count);
        }
      }
    });
  });
}

template <class Real>
void add_product(std::span<Real> out, double weight, const LowRank<Real>& matrix, std::size_t side,
                 std::span<const Real> vector) {
  add_row_products(out, weight, matrix[side], sum_rows(matrix[1 - side], vector));
}

template <class Real>
void add_product(std::span<Real> out, double weight, const Sparse<Real>& matrix, std::size_t side,
                 std::span<const Real> vector) {
  const Lines& lines = (*matrix.pattern)[side];
  const Real* values = matrix.values[side].data();
  const Index* others = lines.others.data();
  matrix.pattern->for_lines(side, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      Real sums[4] = {};
      std::size_t e = lines.starts[i];
      for (; e + 4 <= lines.starts[i + 1]; e += 4) {
        for (std::size_t t = 0; t < 4; ++t) sums[t] += values[e + t] * vector[others[e + t]];
      }
      for (; e < lines.starts[i + 1]; ++e) sums[0] += values[e] * vector[others[e]];
      out[i] += static_cast<Real>(weight) * (sums[0] + sums[1] + sums[2] + sums[3]);
    }
  });
}

/// ⟨A, LRᵀ⟩ = ⟨AR, L⟩.
template <class Real, class Part>
double dot_parts(const Part& x, const LowRank<Real>& y) {
  Block<Real> product(y[by_row].rows(), y[by_row].columns());
  add_product(product, 1, x, by_row, y[by_column]);
  return inner(product, y[by_row]);
}

template <class Real>
double dot_parts(const LowRank<Real>& x, const Sparse<Real>& y) {
  return dot_parts<Real>(y, x);
}

template <class Real>
double dot_parts(const Sparse<Real>& x, const Sparse<Real>& y) {
  const Lines& left = (*x.pattern)[by_row];
  const Lines& right = (*y.pattern)[by_row];
  std::vector<double> row((*x.pattern)[by_column].size());
  double total = 0;
  for (std::size_t i = 0; i < left.size(); ++i) {
    for (std::size_t e = left.starts[i]; e < left.starts[i + 1]; ++e)
      row[left.others[e]] = x.values[by_row][e];
    for (std::size_t e = right.starts[i]; e < right.starts[i + 1]; ++e) {
      total += row[right.others[e]] * y.values[by_row][e];
    }
    for (const Index j : left[i]) row[j] = 0;
  }
  return total;
}

}  // namespace

template <class Real>
double dot(const Point<Real>& x, const Point<Real>& y) {
  double total = 0;
  for (const auto& left : x.terms) {
    for (const auto& right : y.terms) {
      const auto product = [](const auto* a, const auto* b) { return dot_parts<Real>(*a, *b); };
      total += left.weight * right.weight * std::visit(product, left.part, right.part);
    }
  }
  return total;
}

template <class Real>
Block<Real> multiply(const Point<Real>& point, std::size_t side, std::size_t rows, const Block<Real>& block) {
  Block<Real> product(rows, block.columns());
  for (const auto& term : point.terms) {
    std::visit([&](const auto* part) { add_product(product, term.weight, *part, side, block); }, term.part);
  }
  return product;
}

template <class Real>
void multiply(const Point<Real>& point, std::size_t side, std::span<const Real> vector,
              std::span<Real> product) {
  std::ranges::fill(product, Real{0});
  for (const auto& term : point.terms) {
    std::visit([&](const auto* part) { add_product(product, term.weight, *part, side, vector); }, term.part);
  }
}

template <class Real>
void sample(const LowRank<Real>& matrix, const Pattern& pattern, Buffer<Real>& values) {
  const Lines& lines = pattern[by_row];
  const Block<Real>& columns = matrix[by_column];
  values.resize(pattern.entries());
  pattern.for_lines(by_row, [&](std::size_t begin, std::size_t end) {
    vectorized<Real>([&]<class S>(S) {
      for (std::size_t i = begin; i < end; ++i) {
        prefetch_next_line(lines, i, columns);
        for (std::size_t e = lines.starts[i]; e < lines.starts[i + 1]; e += 4) {
          typename S::Quad products;
          S::dot_four(products, matrix[by_row][i], columns[0], columns.stride(), &lines.others[e]);
          // What spills into the task's next line is overwritten there.
          if (e + 4 <= lines.starts[end]) {
            S::store(&values[e], products);
          } else {
            for (std::size_t t = e; t < lines.starts[end]; ++t) values[t] = products[t - e];
          }
        }
      }
    });
  });
}

template double dot(const Point<float>&, const Point<float>&);
template double dot(const Point<double>&, const Point<double>&);
template Block<float> multiply(const Point<float>&, std::size_t, std::size_t, const Block<float>&);
template Block<double> multiply(const Point<double>&, std::size_t, std::size_t, const Block<double>&);
template void multiply(const Point<float>&, std::size_t, std::span<const float>, std::span<float>);
template void multiply(const Point<double>&, std::size_t, std::span<const double>, std::span<double>);
template void sample(const LowRank<float>&, const Pattern&, Buffer<float>&);
template void sample(const LowRank<double>&, const Pattern&, Buffer<double>&);

}  // namespace foursplit::detail::completion

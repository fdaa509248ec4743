#include "terms/linear_map.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include "core/parallel.hpp"
#include "core/random.hpp"
#include "core/vectorized.hpp"
#include "linalg/symmetric_eigen.hpp"
#include "storage/transpose.hpp"
#include "storage/vector.hpp"

namespace foursplit::detail {
namespace {

/// Entries of the matrix that are worth a task.
constexpr std::size_t task_entries = 1 << 17;

std::size_t block_size(std::size_t count, std::size_t entries, std::size_t least) {
  return std::max(least, count / (1 + entries / task_entries));
}

/// out = (columns of the matrix)ᵀ r.
void gather(const SparseMatrix& matrix, const double* r, double* out) {
  parallel_blocks(matrix.columns, block_size(matrix.columns, matrix.values.size(), 1),
                  [&](std::size_t begin, std::size_t end) {
                    for (std::size_t j = begin; j < end; ++j) {
                      double sum = 0;
                      for (std::size_t entry = matrix.starts[j]; entry < matrix.starts[j + 1]; ++entry) {
                        sum += matrix.values[entry] * r[matrix.indices[entry]];
                      }
                      out[j] = sum;
                    }
                  });
}

FOURSPLIT_VECTORIZED void multiply_rows(const DenseView& a, std::size_t begin, std::size_t end,
                                        const double* x, double* out) {
  std::fill(out + begin, out + end, 0.0);
  for (std::size_t j = 0; j < a.columns; ++j) {
    const double weight = x[j];
    if (weight == 0) continue;
    const double* column = a.values + j * a.rows;
#pragma omp simd
    for (std::size_t i = begin; i < end; ++i) out[i] += weight * column[i];
  }
}

}  // namespace

LinearMap::LinearMap(Matrix matrix)
    : rows_(rows_of(view_of(matrix))), columns_(columns_of(view_of(matrix))), matrix_(std::move(matrix)) {
  if (const auto* sparse = std::get_if<SparseMatrix>(&matrix_)) transposed_ = transposed(sparse->view());
}

void LinearMap::apply(std::span<const double> x, std::span<double> out) const {
  const auto* dense = std::get_if<DenseMatrix>(&matrix_);
  for (std::size_t vector = 0; vector * columns_ < x.size(); ++vector) {
    const double* from = x.data() + vector * columns_;
    double* to = out.data() + vector * rows_;
    if (dense == nullptr) {
      gather(transposed_, from, to);
      continue;
    }
    parallel_blocks(
        rows_, block_size(rows_, dense->values.size(), 256),
        [&](std::size_t begin, std::size_t end) { multiply_rows(dense->view(), begin, end, from, to); });
  }
}

void LinearMap::apply_transposed(std::span<const double> r, std::span<double> out) const {
  const auto* dense = std::get_if<DenseMatrix>(&matrix_);
  for (std::size_t vector = 0; vector * rows_ < r.size(); ++vector) {
    const std::span<const double> from = r.subspan(vector * rows_, rows_);
    double* to = out.data() + vector * columns_;
    if (dense == nullptr) {
      gather(std::get<SparseMatrix>(matrix_), from.data(), to);
      continue;
    }
    parallel_blocks(columns_, block_size(columns_, dense->values.size(), 1),
                    [&](std::size_t begin, std::size_t end) {
                      for (std::size_t j = begin; j < end; ++j) to[j] = dot(dense->view().column(j), from);
                    });
  }
}

double LinearMap::squared_norm() const {
  // From a random start, 100 steps miss by 1% with a negligible chance.
  constexpr std::size_t steps = 100;
  Vector current(columns_);
  Vector previous(columns_, 0.0);
  Vector next(columns_);
  Vector image(rows_);
  Random random(0);
  for (double& value : current) value = random.normal();
  combine(current, 1 / norm(current), current, 0, previous);

  std::vector<double> diagonal;
  std::vector<double> beside;
  while (diagonal.size() < steps) {
    apply(current, image);
    apply_transposed(image, next);
    diagonal.push_back(dot(image, image));
    combine(next, 1, next, -diagonal.back(), current);
    if (!beside.empty()) combine(next, 1, next, -beside.back(), previous);
    beside.push_back(norm(next));
    if (beside.back() <= 1e-12 * diagonal.front()) return largest_eigenvalue(diagonal, beside);
    std::swap(previous, current);
    combine(current, 1 / beside.back(), next, 0, next);
  }
  return 1.01 * largest_eigenvalue(diagonal, beside);
}

void LinearMap::add_sparse_gram(std::span<double> out) const {
  const SparseMatrix& lines = rows_ >= columns_ ? transposed_ : std::get<SparseMatrix>(matrix_);
  for (std::size_t line = 0; line < lines.columns; ++line) {
    for (std::size_t a = lines.starts[line]; a < lines.starts[line + 1]; ++a) {
      double* column = out.data() + lines.indices[a] * lines.rows;
      for (std::size_t b = lines.starts[line]; b < lines.starts[line + 1]; ++b) {
        column[lines.indices[b]] += lines.values[a] * lines.values[b];
      }
    }
  }
}

}  // namespace foursplit::detail

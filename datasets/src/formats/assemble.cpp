#include "formats/assemble.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/fail.hpp"
#include "input_limits.hpp"
#include "storage/transpose.hpp"

namespace foursplit::detail {
namespace {

/// Orders one column by row and adds up its repeats, moving it down to `to`. Returns its new end.
std::size_t tidy_column(SparseMatrix& matrix, std::size_t begin, std::size_t end, std::size_t to) {
  Index* rows = matrix.indices.data();
  double* values = matrix.values.data();
  if (!std::is_sorted(rows + begin, rows + end)) {
    std::vector<std::pair<Index, double>> column;
    for (std::size_t k = begin; k < end; ++k) column.emplace_back(rows[k], values[k]);
    std::ranges::sort(column);
    for (std::size_t k = begin; k < end; ++k) std::tie(rows[k], values[k]) = column[k - begin];
  }
  for (std::size_t k = begin; k < end; ++k) {
    if (k > begin && rows[k] == rows[to - 1]) {
      values[to - 1] += values[k];
    } else {
      rows[to] = rows[k];
      values[to++] = values[k];
    }
  }
  return to;
}

}  // namespace

SparseMatrix compress(const Entries& entries, const std::string& source) {
  const std::size_t count = entries.values.size();
  if (std::max(entries.row_count, entries.column_count) > count + limits::empty_lines) {
    fail("{}: the matrix is {} by {} but has {} entries; the limit is {} rows or columns more than entries",
         source, entries.row_count, entries.column_count, count, limits::empty_lines);
  }
  SparseMatrix matrix =
      sort_by_column(entries.row_count, entries.column_count, count, [&](const auto& visit) {
        for (std::size_t k = 0; k < count; ++k) visit(entries.columns[k], entries.rows[k], entries.values[k]);
      });
  for (std::size_t j = 0, begin = 0; j < matrix.columns; ++j) {
    const std::size_t end = matrix.starts[j + 1];
    matrix.starts[j + 1] = tidy_column(matrix, std::exchange(begin, end), end, matrix.starts[j]);
  }
  matrix.indices.resize(matrix.starts.back());
  matrix.values.resize(matrix.starts.back());
  if (matrix.values.size() < count &&
      std::ranges::any_of(matrix.values, [](double sum) { return std::isinf(sum); })) {
    fail("{}: repeated entries add up to infinity", source);
  }
  return matrix;
}

void keep_columns(Matrix& matrix, FunctionRef<bool(std::size_t)> keep) {
  std::size_t kept = 0;
  if (auto* dense = std::get_if<DenseMatrix>(&matrix)) {
    double* values = dense->values.data();
    for (std::size_t j = 0; j < dense->columns; ++j) {
      if (!keep(j)) continue;
      if (kept < j) std::copy_n(values + j * dense->rows, dense->rows, values + kept * dense->rows);
      ++kept;
    }
    dense->columns = kept;
    dense->values.resize(kept * dense->rows);
    return;
  }
  auto& sparse = std::get<SparseMatrix>(matrix);
  Buffer<std::size_t> starts = {0};
  for (std::size_t j = 0; j < sparse.columns; ++j) {
    if (!keep(j)) continue;
    for (std::size_t k = sparse.starts[j]; k < sparse.starts[j + 1]; ++k, ++kept) {
      sparse.indices[kept] = sparse.indices[k];
      sparse.values[kept] = sparse.values[k];
    }
    starts.push_back(kept);
  }
  sparse.columns = starts.size() - 1;
  sparse.starts = std::move(starts);
  sparse.indices.resize(kept);
  sparse.values.resize(kept);
}

}  // namespace foursplit::detail

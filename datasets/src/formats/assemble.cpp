#include "formats/assemble.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "core/fail.hpp"
#include "core/parallel.hpp"
#include "input_limits.hpp"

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

/// A counting sort by column of the entries that list(visit) shows to visit(row, column, value).
template <class List>
SparseMatrix sort_by_column(std::size_t rows, std::size_t columns, std::size_t count, const List& list) {
  SparseMatrix matrix{rows, columns, Buffer<std::size_t>(columns + 2, 0), Buffer<Index>(count),
                      Buffer<double>(count)};
  list([&](std::size_t, std::size_t column, double) { ++matrix.starts[column + 2]; });
  std::partial_sum(matrix.starts.begin(), matrix.starts.end(), matrix.starts.begin());
  list([&](std::size_t row, std::size_t column, double value) {
    const std::size_t k = matrix.starts[column + 1]++;
    matrix.indices[k] = static_cast<Index>(row);
    matrix.values[k] = value;
  });
  matrix.starts.pop_back();
  return matrix;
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
        for (std::size_t k = 0; k < count; ++k) visit(entries.rows[k], entries.columns[k], entries.values[k]);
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

SparseMatrix transposed(const SparseView& matrix) {
  return sort_by_column(matrix.columns, matrix.rows, matrix.starts[matrix.columns], [&](const auto& visit) {
    for (std::size_t j = 0; j < matrix.columns; ++j) {
      for (std::size_t k = matrix.starts[j]; k < matrix.starts[j + 1]; ++k)
        visit(j, matrix.indices[k], matrix.values[k]);
    }
  });
}

DenseMatrix transposed(const DenseView& matrix) {
  DenseMatrix result{matrix.columns, matrix.rows, Buffer<double>(matrix.rows * matrix.columns)};
  parallel_blocks(matrix.rows, 32, [&](std::size_t begin, std::size_t end) {
    for (std::size_t j = 0; j < matrix.columns; ++j) {
      for (std::size_t i = begin; i < end; ++i) result.values[i * matrix.columns + j] = matrix.column(j)[i];
    }
  });
  return result;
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

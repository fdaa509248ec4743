#pragma once

#include <cstddef>
#include <span>

#include "storage/matrix.hpp"

/// The sums over rows through which a model sees its data. They use the caller's threads, and add in blocks
/// that do not depend on how many there are.
namespace foursplit::detail {

/// A matrix with a number taken off the stored entries of each column, so that a column such as a timestamp
/// keeps its digits. The entries that a sparse column leaves out stay 0.
struct ShiftedView {
  MatrixView matrix;
  const double* shifts = nullptr;
};

/// Of one shifted column d, with row weights w and a vector v.
struct Moments {
  double sum = 0;       ///< Σ w d
  double squares = 0;   ///< Σ w d²
  double product = 0;   ///< Σ v d
  double nonzeros = 0;  ///< Counted before the shift.
};

/// One pass for the moments of every column.
void column_moments(const ShiftedView& data, std::span<const double> weights, std::span<const double> vector,
                    std::span<Moments> out);

/// AᵀV in one pass, for the listed columns and `count` vectors that lie one after the other.
/// out[i·count + v] is the product of columns[i] and vector v.
void correlate(const ShiftedView& data, std::span<const Index> columns, std::span<const double> vectors,
               std::size_t count, std::span<double> out);

/// out += Ax on the listed columns.
void add_product(const ShiftedView& data, std::span<const Index> columns, std::span<const double> x,
                 std::span<double> out);

/// Where row i starts in a lower triangle stored row by row.
constexpr std::size_t triangle(std::size_t i) { return i * (i + 1) / 2; }

/// The rows from `first` on of the lower triangle of Aᵀdiag(weights)A, for the listed columns.
void gram_rows(const ShiftedView& data, std::span<const Index> columns, std::size_t first,
               std::span<const double> weights, std::span<double> out);

/// How many entries these different columns store.
std::size_t stored_entries(const MatrixView& matrix, std::span<const Index> columns);

}  // namespace foursplit::detail

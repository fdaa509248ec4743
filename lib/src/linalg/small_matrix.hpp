#pragma once

#include <cstddef>
#include <span>

/// Dense matrices of a working set's size, stored row by row and worked on by one thread.
namespace foursplit::detail {

/// out += Σ factors[i] · row i. The rows are as long as `out`; those with a factor of 0 are not read.
void add_rows(std::span<double> out, const double* matrix, std::span<const double> factors);

/// Row i of the matrix += factors[i] · row.
void add_outer_product(double* matrix, std::span<const double> factors, std::span<const double> row);

/// out = S·B, for a symmetric S of this order and a B with as many rows.
void multiply_symmetric(std::span<const double> symmetric, std::size_t order, std::span<const double> right,
                        std::span<double> out);

/// The symmetric matrix of this order whose lower triangle is stored row by row.
void unpack_triangle(std::span<const double> triangle, std::size_t order, std::span<double> out);

enum class Mirror { lower_to_upper, upper_to_lower };

/// Copies one side of the diagonal to the other.
void mirror(std::span<double> matrix, std::size_t order, Mirror way);

/// mean = (matrix + matrixᵀ)/2.
void symmetrize(std::size_t order, std::span<const double> matrix, std::span<double> mean);

}  // namespace foursplit::detail

#pragma once

#include <ostream>
#include <span>
#include <string>

#include "storage/matrix.hpp"

namespace foursplit::detail {

// All numbers are written so that they read back exactly. The caller checks the stream's state.

/// Indices count from 1, and zeros are left out.
void write_libsvm(std::ostream& out, const MatrixView& features, std::span<const double> targets);

/// Comma-separated rows, with the targets, if any, as a last column. `names`, if any, is the header.
void write_table(std::ostream& out, const MatrixView& features, std::span<const double> targets = {},
                 std::span<const std::string> names = {});

/// The coordinate layout for a sparse matrix, the array layout for a dense one.
void write_matrix_market(std::ostream& out, const MatrixView& matrix);

void write_npy(std::ostream& out, const DenseView& matrix);
void write_npy(std::ostream& out, std::span<const double> vector);

}  // namespace foursplit::detail

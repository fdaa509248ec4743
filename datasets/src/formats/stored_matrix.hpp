#pragma once

#include <variant>

#include "formats/assemble.hpp"
#include "formats/detect.hpp"

namespace foursplit::detail {

/// A matrix as its format holds it. All its numbers are finite, and it has a row and a column.
using StoredMatrix = std::variant<DenseMatrix, Entries>;

StoredMatrix read_matrix_market(TextSource& source);
/// A vector is one column.
DenseMatrix read_npy(ByteSource& source, bool transpose = false);
/// SciPy's sparse formats, or an archive of one dense array.
StoredMatrix read_npz(ByteSource& source);
/// LIBSVM text less its labels. The first column is index 0 if that is written, else index 1.
Entries read_libsvm_entries(TextSource& source);

/// Reads an input in any of those formats.
StoredMatrix read_stored_matrix(Input& input);
/// The same, with a sparse one as compressed columns.
Matrix read_numeric_matrix(Input& input, bool transpose = false);

}  // namespace foursplit::detail

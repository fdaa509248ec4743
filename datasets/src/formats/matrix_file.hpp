#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "foursplit/read_options.hpp"
#include "storage/matrix.hpp"

namespace foursplit::detail {

struct MatrixFile {
  Matrix matrix;  ///< Sparse if the format is; all finite. A .npy vector is one column.
  std::vector<std::string> row_names;
  std::vector<std::string> column_names;
  std::vector<std::string> warnings;
};

/// Reads a table without holes, Matrix Market, .npy, .npz, or LIBSVM text less its labels.
MatrixFile read_matrix(const std::filesystem::path& path, const ReadOptions& options = {});

/// Reads such a matrix that has one row or one column.
std::vector<double> read_vector(const std::filesystem::path& path, const ReadOptions& options = {});

}  // namespace foursplit::detail

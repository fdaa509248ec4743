#include "formats/matrix_file.hpp"

#include <algorithm>
#include <cmath>

#include "core/text.hpp"
#include "formats/stored_matrix.hpp"
#include "formats/table_grid.hpp"
#include "input/options.hpp"
#include "storage/transpose.hpp"

namespace foursplit::detail {

MatrixFile read_matrix(const std::filesystem::path& path, const ReadOptions& options) {
  return reading(path, options, [&]() -> MatrixFile {
    Input input = open_input(path, options);
    if (input.format != Format::table) return {read_numeric_matrix(input)};
    Grid grid = read_table_grid(*input.text, open_table(*input.text, options));
    const auto hole = std::ranges::find_if(grid.values, [](double value) { return std::isnan(value); });
    if (hole != grid.values.end()) {
      const std::size_t cell = hole - grid.values.begin();
      const std::size_t column = cell % grid.columns;
      fail("{}, column {}: a number is missing", grid.places.describe(cell / grid.columns),
           grid.column_names.empty() ? std::to_string(column + 1) : quote(grid.column_names[column]));
    }
    return {transposed(DenseView{grid.columns, grid.rows, grid.values.data()}), std::move(grid.row_names),
            std::move(grid.column_names), std::move(grid.warnings)};
  });
}

std::vector<double> read_vector(const std::filesystem::path& path, const ReadOptions& options) {
  const Matrix matrix = read_matrix(path, options).matrix;
  const std::size_t rows = rows_of(view_of(matrix));
  const std::size_t columns = columns_of(view_of(matrix));
  if (rows != 1 && columns != 1) {
    fail("{}: one row or one column is needed, not {} by {}", source_name(path), rows, columns);
  }
  if (const auto* dense = std::get_if<DenseMatrix>(&matrix))
    return {dense->values.begin(), dense->values.end()};
  const auto& sparse = std::get<SparseMatrix>(matrix);
  std::vector<double> vector(rows * columns);
  for (std::size_t j = 0; j < columns; ++j) {
    for (std::size_t k = sparse.starts[j]; k < sparse.starts[j + 1]; ++k)
      vector[j + sparse.indices[k]] = sparse.values[k];
  }
  return vector;
}

}  // namespace foursplit::detail

#include "formats/stored_matrix.hpp"

#include "core/fail.hpp"
#include "formats/libsvm.hpp"
#include "storage/transpose.hpp"

namespace foursplit::detail {

Entries read_libsvm_entries(TextSource& source) {
  LibsvmCollector collector;
  collector.read(source);
  if (collector.least_index() > collector.greatest_index())
    fail("{}: there are no index:value pairs", source.name());
  if (collector.greatest_index() > limits::count) {
    fail("{}: index {} is beyond the limit of {} columns in a matrix", source.name(),
         collector.greatest_index(), limits::count);
  }
  const std::uint64_t first = collector.least_index() == 0 ? 0 : 1;
  const std::vector<std::uint64_t> indices = collector.indices_in_use();
  collector.choose_columns(indices);
  Entries entries{collector.rows(), collector.greatest_index() + 1 - first};
  auto matrix = std::get<SparseMatrix>(collector.finish(false).features);
  entries.columns.reserve(matrix.values.size());
  for (std::size_t j = 0; j < matrix.columns; ++j) {
    entries.columns.resize(matrix.starts[j + 1], static_cast<Index>(indices[j] - first));
  }
  entries.rows = std::move(matrix.indices);
  entries.values = std::move(matrix.values);
  entries.places.begin_file(0, source.origin());
  return entries;
}

StoredMatrix read_stored_matrix(Input& input) {
  if (input.format == Format::npy) return read_npy(*input.bytes);
  if (input.format == Format::npz) return read_npz(*input.bytes);
  if (input.format == Format::mtx) return read_matrix_market(*input.text);
  return read_libsvm_entries(*input.text);
}

Matrix read_numeric_matrix(Input& input, bool transpose) {
  if (input.format == Format::npy) return read_npy(*input.bytes, transpose);
  StoredMatrix stored = read_stored_matrix(input);
  if (auto* dense = std::get_if<DenseMatrix>(&stored))
    return transpose ? transposed(dense->view()) : std::move(*dense);
  auto& entries = std::get<Entries>(stored);
  if (transpose) {
    std::swap(entries.row_count, entries.column_count);
    std::swap(entries.rows, entries.columns);
  }
  return compress(entries, input.name());
}

}  // namespace foursplit::detail

#include <algorithm>
#include <cmath>

#include "archive/zip.hpp"
#include "cells/names.hpp"
#include "core/fail.hpp"
#include "core/text.hpp"
#include "formats/npy.hpp"
#include "formats/stored_matrix.hpp"
#include "input_limits.hpp"

namespace foursplit::detail {
namespace {

/// What scipy.sparse.save_npz writes.
class SparseArchive {
 public:
  SparseArchive(const ZipReader& zip, const std::string& source) : zip_(zip), source_(source) {}

  Entries read() const {
    const std::string format = read_format();
    const Buffer<Index> shape = read_indices("shape", any_size);
    if (shape.empty() || shape.size() > 2 || std::ranges::count(shape, 0) > 0) {
      fail("{}: the sparse array is empty, or no matrix", source_);
    }
    Entries entries{shape[0], shape.size() == 2 ? shape[1] : 1};
    entries.places.begin_file(0, {source_});
    if (format != "csr" && format != "csc" && format != "coo") {
      fail("{}: the sparse format {} is not read; save the matrix after .tocsr()", source_, quote(format));
    }
    if (shape.size() == 1) fail("{}: the sparse array has one dimension, so it is no matrix", source_);
    entries.values = read_values();
    const std::size_t count = entries.values.size();
    if (format == "csr") {
      entries.rows = expand_pointers(entries.row_count, count);
      entries.columns = read_indices("indices", entries.column_count);
    } else if (format == "csc") {
      entries.rows = read_indices("indices", entries.row_count);
      entries.columns = expand_pointers(entries.column_count, count);
    } else {
      entries.rows = read_indices("row", entries.row_count);
      entries.columns = read_indices("col", entries.column_count);
    }
    if (entries.rows.size() != count || entries.columns.size() != count)
      reject("its arrays differ in length");
    return entries;
  }

 private:
  static constexpr std::size_t any_size = limits::count + 1;

  struct Array {
    std::string bytes;
    NpyHeader header;

    const char* item(std::size_t i) const {
      return bytes.data() + header.data_offset + i * header.item_bytes;
    }
  };

  Array read_array(const std::string& name) const {
    Array array{zip_.read(name + ".npy")};
    array.header = parse_npy_header(array.bytes, source_);
    if (array.bytes.size() != array.header.data_offset + array.header.data_bytes()) {
      reject(fmt::format("'{}' has not the length that it states", name));
    }
    return array;
  }

  /// Bytes or UTF-32, so the letters are what is not NUL.
  std::string read_format() const {
    const Array array = read_array("format");
    std::string format(array.item(0), std::min<std::size_t>(array.header.data_bytes(), 64));
    std::erase(format, '\0');
    return format;
  }

  Buffer<double> read_values() const {
    const Array array = read_array("data");
    if (array.header.count() > limits::count)
      fail("{}: more entries than the limit of {}", source_, limits::count);
    Buffer<double> values(array.header.count());
    convert_items(array.item(0), array.header, values, source_);
    const auto odd = std::ranges::find_if_not(values, [](double value) { return std::isfinite(value); });
    if (odd != values.end()) {
      fail("{}: entry {} is {}", source_, odd - values.begin() + 1, std::isnan(*odd) ? "NaN" : "infinite");
    }
    return values;
  }

  Buffer<Index> read_indices(const std::string& name, std::size_t bound) const {
    const Array array = read_array(name);
    if (array.header.kind != 'i' && array.header.kind != 'u')
      reject(fmt::format("'{}' is not integers", name));
    Buffer<Index> indices(array.header.count());
    std::vector<double> block;
    for (std::size_t done = 0; done < indices.size();) {
      block.resize(std::min<std::size_t>(4096, indices.size() - done));
      convert_items(array.item(done), array.header, block, source_);
      for (const double index : block) {
        if (bound == any_size && index >= any_size)
          fail("{}: more rows, columns or entries than the limit of {}", source_, limits::count);
        if (index < 0 || index >= static_cast<double>(bound)) {
          reject(fmt::format("'{}' holds {}, which is not from 0 to {}", name, index, bound - 1));
        }
        indices[done++] = static_cast<Index>(index);
      }
    }
    return indices;
  }

  /// For each entry, the row or column whose range holds it.
  Buffer<Index> expand_pointers(std::size_t lines, std::size_t count) const {
    const Buffer<Index> pointers = read_indices("indptr", count + 1);
    if (pointers.size() != lines + 1 || pointers[0] != 0 || !std::ranges::is_sorted(pointers)) {
      reject("'indptr' does not fit its shape");
    }
    Buffer<Index> owners;
    owners.reserve(count);
    for (Index line = 0; line < lines; ++line) owners.resize(pointers[line + 1], line);
    return owners;
  }

  [[noreturn]] void reject(const std::string& cause) const {
    fail("{}: the sparse matrix is damaged: {}", source_, cause);
  }

  const ZipReader& zip_;
  const std::string& source_;
};

}  // namespace

StoredMatrix read_npz(ByteSource& source) {
  const std::string bytes = source.read_up_to(SIZE_MAX);
  const ZipReader zip(bytes, source.name());
  if (zip.has("format.npy") && zip.has("data.npy")) return SparseArchive(zip, source.name()).read();
  const std::vector<std::string> entries = zip.entries();
  if (entries.size() == 1 && entries[0].ends_with(".npy")) {
    ByteSource array(source.origin(), zip.read(entries[0]), {});
    return read_npy(array);
  }
  if (entries.empty()) fail("{}: the zip file is empty", source.name());
  fail("{}: the zip file holds {}, not one array or a sparse matrix from scipy.sparse.save_npz",
       source.name(), list_names(entries));
}

}  // namespace foursplit::detail

#pragma once

#include <span>
#include <string>

#include "archive/npy.hpp"
#include "input/byte_source.hpp"
#include "storage/matrix.hpp"

namespace foursplit::detail {

/// Turns an array's items, of any real type and byte order, into doubles. Throws for other types.
void convert_items(const char* bytes, const NpyHeader& header, std::span<double> numbers,
                   const std::string& source);

/// A .npy matrix, or a vector as one column. NaN and infinity are errors.
class NpyReader {
 public:
  /// Reads the header, and refuses one that claims more than a plain file holds. With `transposed`, all
  /// members speak of the transpose.
  explicit NpyReader(ByteSource& source, bool transposed = false);

  std::size_t rows() const { return rows_; }
  std::size_t columns() const { return columns_; }
  std::size_t rows_left() const { return rows_ - next_row_; }
  /// Whether the file holds its rows one after the other.
  bool is_by_rows() const { return header_.fortran_order == transposed_ || columns_ == 1; }

  /// From here on NaN is a missing cell.
  void allow_holes() { has_holes_ = true; }

  /// The next rows: all of them, unless the file is by rows.
  DenseMatrix read(std::size_t count);

  /// Reads to the end in constant memory, for the errors alone.
  void check_all();
  /// These columns of `count` rows from `top` on, of a plain file that is not by rows and has been checked.
  DenseMatrix read_columns(std::span<const std::uint64_t> columns, std::size_t top, std::size_t count);

 private:
  void read_items(ByteSource& source, std::span<double> numbers);
  void fill(ByteSource& source, DenseMatrix& matrix);
  void require_end();
  [[noreturn]] void fail_short() const;

  ByteSource& source_;
  NpyHeader header_;
  bool transposed_;
  bool has_holes_ = false;
  std::size_t rows_ = 0;
  std::size_t columns_ = 0;
  std::size_t next_row_ = 0;
  std::size_t next_item_ = 0;
  Buffer<char> bytes_;
};

}  // namespace foursplit::detail

#include "formats/npy.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>

#include "cells/cell.hpp"
#include "core/fail.hpp"
#include "formats/stored_matrix.hpp"
#include "input_limits.hpp"

namespace foursplit::detail {
namespace {

constexpr std::size_t block_items = std::size_t{1} << 16U;

struct Half {
  std::uint16_t bits;

  explicit operator double() const {
    const int exponent = bits >> 10 & 0x1F;
    const int fraction = bits & 0x3FF;
    const double size = exponent == 0x1F ? (fraction == 0 ? INFINITY : NAN)
                        : exponent == 0  ? std::ldexp(fraction, -24)
                                         : std::ldexp(fraction + 0x400, exponent - 25);
    return bits >> 15 != 0 ? -size : size;
  }
};

template <class Item>
bool convert_as(char kind, const char* bytes, const NpyHeader& header, std::span<double> numbers) {
  if (header.kind != kind || header.item_bytes != sizeof(Item)) return false;
  const auto convert = [&](auto swapped) {
    for (std::size_t i = 0; i < numbers.size(); ++i) {
      std::array<char, sizeof(Item)> item{};
      std::memcpy(item.data(), bytes + i * sizeof(Item), sizeof(Item));
      if constexpr (swapped) std::ranges::reverse(item);
      numbers[i] = static_cast<double>(std::bit_cast<Item>(item));
    }
  };
  if (header.big_endian) {
    convert(std::true_type());
  } else {
    convert(std::false_type());
  }
  return true;
}

}  // namespace

void convert_items(const char* bytes, const NpyHeader& header, std::span<double> numbers,
                   const std::string& source) {
  const auto as = [&]<class Item>(char kind, Item) { return convert_as<Item>(kind, bytes, header, numbers); };
  if (as('f', double{}) || as('f', float{}) || as('f', Half{}) || as('b', std::uint8_t{}) ||
      as('i', std::int8_t{}) || as('i', std::int16_t{}) || as('i', std::int32_t{}) ||
      as('i', std::int64_t{}) || as('u', std::uint8_t{}) || as('u', std::uint16_t{}) ||
      as('u', std::uint32_t{}) || as('u', std::uint64_t{})) {
    return;
  }
  fail("{}: the array holds {}, which are not read", source,
       header.kind == 'c'                         ? "complex numbers"
       : header.kind == 'S' || header.kind == 'U' ? "strings"
                                                  : fmt::format("items of {} bytes", header.item_bytes));
}

NpyReader::NpyReader(ByteSource& source, bool transposed)
    : source_(source),
      header_(parse_npy_header(source.peek(npy_header_limit), source.name())),
      transposed_(transposed) {
  convert_items(nullptr, header_, {}, source.name());
  if (header_.shape.size() > 2) {
    fail("{}: the array has {} dimensions, so it is no matrix", source.name(), header_.shape.size());
  }
  rows_ = header_.shape.empty() ? 1 : header_.shape[0];
  columns_ = header_.shape.size() < 2 ? 1 : header_.shape[1];
  if (transposed) std::swap(rows_, columns_);
  if (header_.count() == 0) fail("{}: the array is empty", source.name());
  const auto size = source.plain_size();
  if (size && *size < header_.data_offset + header_.data_bytes()) fail_short();
  if (std::max(rows_, columns_) > limits::count) {
    fail("{}: more rows or columns than the limit of {}", source.name(), limits::count);
  }
  source.read_up_to(header_.data_offset);
}

void NpyReader::fail_short() const {
  fail("{}: the file is cut short: it holds less than the {} by {} numbers that it states", source_.name(),
       transposed_ ? columns_ : rows_, transposed_ ? rows_ : columns_);
}

void NpyReader::read_items(ByteSource& source, std::span<double> numbers) {
  bytes_.resize(numbers.size() * header_.item_bytes);
  if (source.read(bytes_.data(), bytes_.size()) < bytes_.size()) fail_short();
  convert_items(bytes_.data(), header_, numbers, source_.name());
  // Other NaNs stand for words among cells.
  if (has_holes_)
    std::ranges::replace_if(numbers, [](double number) { return std::isnan(number); }, missing_cell);
  const auto odd = std::ranges::find_if(
      numbers, [this](double number) { return has_holes_ ? std::isinf(number) : !std::isfinite(number); });
  if (odd != numbers.end()) {
    const std::size_t item = next_item_ + (odd - numbers.begin());
    const std::size_t row = is_by_rows() ? item / columns_ : item % rows_;
    const std::size_t column = is_by_rows() ? item % columns_ : item / rows_;
    fail("{}, row {}, column {}: the number is {}", source_.name(), (transposed_ ? column : row) + 1,
         (transposed_ ? row : column) + 1, std::isnan(*odd) ? "NaN" : "infinite");
  }
  next_item_ += numbers.size();
  source_.report_progress();
}

void NpyReader::fill(ByteSource& source, DenseMatrix& matrix) {
  matrix.values.resize(matrix.rows * columns_);
  if (!is_by_rows() || columns_ == 1) {
    for (std::size_t done = 0; done < matrix.values.size(); done += block_items) {
      read_items(source,
                 std::span(matrix.values).subspan(done, std::min(block_items, matrix.values.size() - done)));
    }
    return;
  }
  // At least eight rows at a time, so that each column gets whole cache lines.
  const std::size_t height = std::max<std::size_t>(8, block_items / columns_);
  Buffer<double> block;
  for (std::size_t top = 0; top < matrix.rows; top += height) {
    const std::size_t count = std::min(height, matrix.rows - top);
    block.resize(count * columns_);
    read_items(source, block);
    for (std::size_t j = 0; j < columns_; ++j) {
      for (std::size_t i = 0; i < count; ++i)
        matrix.values[j * matrix.rows + top + i] = block[i * columns_ + j];
    }
  }
}

DenseMatrix NpyReader::read(std::size_t count) {
  DenseMatrix matrix{count, columns_};
  if (source_.plain_size()) {
    fill(source_, matrix);
  } else {
    // Only reading tells whether a pipe holds what the header claims.
    const std::size_t size = count * columns_ * header_.item_bytes;
    std::string bytes = source_.read_up_to(size);
    if (bytes.size() < size) fail_short();
    ByteSource held(source_.origin(), std::move(bytes), {});
    fill(held, matrix);
  }
  next_row_ += count;
  if (rows_left() == 0) require_end();
  return matrix;
}

void NpyReader::require_end() {
  if (!source_.peek(1).empty()) fail("{}: more data follows the array", source_.name());
}

void NpyReader::check_all() {
  Buffer<double> block;
  while (next_item_ < header_.count()) {
    block.resize(std::min(block_items, header_.count() - next_item_));
    read_items(source_, block);
  }
  require_end();
}

DenseMatrix NpyReader::read_columns(std::span<const std::uint64_t> columns, std::size_t top,
                                    std::size_t count) {
  DenseMatrix matrix{count, columns.size(), Buffer<double>(count * columns.size())};
  bytes_.resize(count * header_.item_bytes);
  for (std::size_t j = 0; j < columns.size(); ++j) {
    source_.read_at(header_.data_offset + (columns[j] * rows_ + top) * header_.item_bytes, bytes_);
    convert_items(bytes_.data(), header_, std::span(matrix.values).subspan(j * count, count), source_.name());
  }
  return matrix;
}

DenseMatrix read_npy(ByteSource& source, bool transpose) {
  NpyReader reader(source, transpose);
  return reader.read(reader.rows());
}

}  // namespace foursplit::detail

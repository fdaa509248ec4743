#include <algorithm>

#include "cells/number.hpp"
#include "cells/words.hpp"
#include "core/fail.hpp"
#include "core/text.hpp"
#include "formats/stored_matrix.hpp"
#include "input/chunks.hpp"
#include "input/pieces.hpp"
#include "input_limits.hpp"

namespace foursplit::detail {
namespace {

struct Header {
  bool coordinate = false;
  bool pattern = false;
  double mirror = 0;  ///< The factor across the diagonal: 1, -1, or 0 for a general matrix.
  std::size_t rows = 0;
  std::size_t columns = 0;
  std::size_t stored = 0;
  std::size_t line = 1;  ///< That of the sizes.
};

std::string take_one_of(std::string_view& banner, std::initializer_list<std::string_view> allowed,
                        std::string_view expected, const Origin& origin) {
  std::string word = fold_case(take_word(banner));
  if (word == "complex") fail("{}: complex numbers are not read", origin.at(1));
  if (std::ranges::find(allowed, word) == allowed.end()) {
    fail("{}: the Matrix Market banner has {} in place of {}", origin.at(1), quote(word), expected);
  }
  return word;
}

Header read_banner(std::string_view banner, const Origin& origin) {
  Header header;
  take_one_of(banner, {"%%matrixmarket", "%matrixmarket"}, "%%MatrixMarket", origin);
  take_one_of(banner, {"matrix"}, "matrix", origin);
  header.coordinate = take_one_of(banner, {"coordinate", "array"}, "coordinate or array", origin) != "array";
  header.pattern = take_one_of(banner, {"real", "double", "integer", "unsigned-integer", "pattern"},
                               "real, integer or pattern", origin) == "pattern";
  const std::string symmetry = take_one_of(banner, {"general", "symmetric", "hermitian", "skew-symmetric"},
                                           "general, symmetric or skew-symmetric", origin);
  header.mirror = symmetry == "general" ? 0 : symmetry == "skew-symmetric" ? -1 : 1;
  if (header.pattern && !header.coordinate) fail("{}: an array cannot be a pattern", origin.at(1));
  return header;
}

Header read_header(std::string_view head, const Origin& origin) {
  if (head.empty()) fail("{}: the file is empty", origin.name);
  Header header = read_banner(take_line(head), origin);
  std::string_view line;
  for (; line.empty() || line[0] == '%'; ++header.line) {
    if (head.empty()) fail("{}: the line with the matrix's size is missing", origin.name);
    line = trim(take_line(head));
  }
  const std::string_view sizes = line;
  const auto rows = parse_unsigned(take_word(line));
  const auto columns = parse_unsigned(take_word(line));
  const auto stored = header.coordinate ? parse_unsigned(take_word(line)) : 0;
  const std::string place = origin.at(header.line);
  if (!rows || !columns || !stored || !line.empty()) {
    fail("{}: {} is not 'rows columns{}'", place, quote(sizes), header.coordinate ? " entries" : "");
  }
  if (*rows == 0 || *columns == 0) fail("{}: the matrix has no rows or no columns", place);
  if (std::max({*rows, *columns, *stored}) > limits::count) {
    fail("{}: {} is beyond the limit of {} rows, columns or entries", place, quote(sizes), limits::count);
  }
  if (header.mirror != 0 && *rows != *columns) fail("{}: a matrix with a symmetry must be square", place);
  header.rows = *rows;
  header.columns = *columns;
  const std::size_t triangle = *rows * (*rows - 1) / 2 + (header.mirror > 0 ? *rows : 0);
  header.stored = header.coordinate ? *stored : header.mirror == 0 ? *rows * *columns : triangle;
  return header;
}

struct Part {
  Entries entries;
  std::size_t stored = 0;
  std::size_t line_above = 0;  ///< Of an entry above the diagonal, if there is one.
  std::size_t line_below = 0;
};

class BodyParser {
 public:
  BodyParser(const Chunk& chunk, const Header& header)
      : chunk_(chunk),
        header_(header),
        at_(chunk.text.data()),
        end_(at_ + chunk.text.size()),
        line_(chunk.first_line) {}

  Part run() {
    Entries& entries = part_.entries;
    const std::size_t most = std::min(chunk_.lines, chunk_.text.size() / 2) * (header_.mirror != 0 ? 2 : 1);
    entries.values.reserve(most);
    entries.rows.reserve(header_.coordinate ? most : 0);
    entries.columns.reserve(header_.coordinate ? most : 0);
    for (; at_ != end_; ++at_, ++line_) {
      at_ = skip_blanks(at_);
      if (*at_ == '%') at_ = std::find(at_, end_, '\n');
      if (*at_ == '\n') continue;
      if (header_.coordinate) {
        read_entry();
      } else {
        entries.values.push_back(read_value());
      }
      ++part_.stored;
      if (*at_ != '\n') reject(fmt::format("{} follows the entry", quote(word())));
    }
    return std::move(part_);
  }

 private:
  void read_entry() {
    const Index row = read_index("row", header_.rows);
    const Index column = read_index("column", header_.columns);
    const double value = header_.pattern ? 1 : read_value();
    add(row, column, value);
    if (header_.mirror == 0) return;
    if (row != column) {
      (row < column ? part_.line_above : part_.line_below) = line_;
      add(column, row, header_.mirror * value);
    } else if (header_.mirror < 0 && value != 0) {
      reject("a skew-symmetric matrix has only zeros on its diagonal");
    }
  }

  void add(Index row, Index column, double value) {
    Entries& entries = part_.entries;
    entries.places.add(entries.values.size(), line_);
    entries.rows.push_back(row);
    entries.columns.push_back(column);
    entries.values.push_back(value);
  }

  Index read_index(std::string_view what, std::size_t count) {
    const std::string_view text = word();
    if (text.empty()) reject(fmt::format("the entry's {} is missing", what));
    const std::uint64_t index = parse_unsigned(text).value_or(0);
    if (index == 0 || index > count)
      reject(fmt::format("the {} {} is not from 1 to {}", what, quote(text), count));
    at_ = skip_blanks(at_ + text.size());
    return static_cast<Index>(index - 1);
  }

  double read_value() {
    double value = 0;
    const char* after = scan_number(at_, end_, '.', value);
    if (after == nullptr || !(is_blank(*after) || *after == '\n')) reject(not_a_number(word()));
    at_ = skip_blanks(after);
    return value;
  }

  std::string_view word() const {
    return {at_, std::find_if(at_, end_, [](char byte) { return is_blank(byte) || byte == '\n'; })};
  }
  [[noreturn]] void reject(const std::string& cause) const {
    fail("{}: {}", chunk_.origin->at(line_), cause);
  }

  const Chunk& chunk_;
  const Header& header_;
  const char* at_;
  const char* end_;
  std::size_t line_;
  Part part_;
};

DenseMatrix unfold_array(const Header& header, Buffer<double> stored) {
  if (header.mirror == 0) return {header.rows, header.columns, std::move(stored)};
  const std::size_t order = header.rows;
  DenseMatrix matrix{order, order, Buffer<double>(order * order, 0.0)};
  const double* next = stored.data();
  for (std::size_t j = 0; j < order; ++j) {
    for (std::size_t i = header.mirror > 0 ? j : j + 1; i < order; ++i, ++next) {
      matrix.values[j * order + i] = *next;
      matrix.values[i * order + j] = header.mirror * *next;
    }
  }
  return matrix;
}

}  // namespace

/// Memory follows the entries that are there, never the number that the header claims.
StoredMatrix read_matrix_market(TextSource& source) {
  const Header header = read_header(source.head(), source.origin());
  source.start_at(header.line + 1);
  Part whole{{.row_count = header.rows, .column_count = header.columns, .has_values = !header.pattern}};
  whole.entries.places.begin_file(0, source.origin());
  std::vector<Buffer<Index>> rows, columns;
  std::vector<Buffer<double>> values;
  std::size_t count = 0;
  const auto take = [&](Part& part) {
    whole.stored += part.stored;
    if (whole.stored > header.stored) {
      fail("{}: {} entries are stated, but the file has more", source.origin().at(header.line),
           header.stored);
    }
    whole.line_above = std::max(whole.line_above, part.line_above);
    whole.line_below = std::max(whole.line_below, part.line_below);
    whole.entries.places.append(part.entries.places, count);
    count += part.entries.values.size();
    rows.push_back(std::move(part.entries.rows));
    columns.push_back(std::move(part.entries.columns));
    values.push_back(std::move(part.entries.values));
  };
  parse_chunks(source, [&](const Chunk& chunk) { return BodyParser(chunk, header).run(); }, take);
  if (whole.stored < header.stored) {
    fail("{}: {} entries are stated, but the file has only {}", source.origin().at(header.line),
         header.stored, whole.stored);
  }
  if (whole.line_above != 0 && whole.line_below != 0) {
    fail("{}: this entry is above the diagonal and that on line {} below it; a symmetry stores one triangle",
         source.origin().at(whole.line_above), whole.line_below);
  }
  if (!header.coordinate) return unfold_array(header, concatenate(values));
  whole.entries.rows = concatenate(rows);
  whole.entries.columns = concatenate(columns);
  whole.entries.values = concatenate(values);
  return std::move(whole.entries);
}

}  // namespace foursplit::detail

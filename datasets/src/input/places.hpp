#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace foursplit::detail {

/// A file as messages name it.
struct Origin {
  std::string name;
  std::string_view unit = "line";

  /// "FILE, line N".
  std::string at(std::size_t line) const;
};

/// Where each row came from, for messages. Rows on consecutive lines take no memory.
class Places {
 public:
  /// The rows from `row` on belong to this file. Without calls of `add`, they are named by their number.
  void begin_file(std::size_t row, Origin origin);
  /// Rows must rise.
  void add(std::size_t row, std::size_t line) {
    if (runs_.empty() || line - runs_.back().line != row - runs_.back().row) runs_.push_back({row, line});
  }
  /// Takes over the lines of rows that were counted from 0, and now start at `first_row`.
  void append(const Places& part, std::size_t first_row);

  /// From 1; 0 if the file has no lines.
  std::size_t line(std::size_t row) const;
  /// "FILE, line N", or "FILE, row N".
  std::string describe(std::size_t row) const;

 private:
  struct Run {
    std::size_t row;
    std::size_t line;
  };
  struct File {
    std::size_t row;
    Origin origin;
  };
  std::vector<Run> runs_;
  std::vector<File> files_;
};

/// "1 row", "2 rows".
std::string counted(std::size_t count, std::string_view noun);

}  // namespace foursplit::detail

#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "cells/missing.hpp"
#include "input/dialect.hpp"
#include "input/places.hpp"

namespace foursplit::detail {

/// What a cell looks like before the decimal mark is known. The kinds from `whole` on are numbers.
enum class Look : unsigned char {
  empty,
  missing,
  word,
  whole,
  point,         ///< A number only if the decimal mark is '.'.
  comma,         ///< A number only if it is ','.
  either_point,  ///< Like 1.234.
  either_comma,  ///< Like 1,234.
};

/// One of a table's first records.
struct SurveyRow {
  std::string_view text;
  std::size_t line = 0;
  std::size_t next_line = 0;
  std::vector<Look> looks;
  std::size_t numbers = 0;
  std::size_t words = 0;
  std::size_t filled = 0;
  std::size_t reach = 0;  ///< The cells up to the last that is not empty.

  std::size_t size() const { return looks.size(); }
  bool is_hashed() const { return text.starts_with('#'); }
};

/// A table's first records under one delimiter, less the empty lines and those that start with "# ".
struct Survey {
  Dialect dialect;
  std::vector<SurveyRow> rows;
  std::size_t width = 0;  ///< That of most rows.

  std::vector<std::string> cells(std::string_view record) const;
};

/// Looks at about `budget` cells, but at five rows if there are that many.
Survey survey_table(std::string_view head, const Dialect& dialect, const Origin& origin, std::size_t budget,
                    const MissingCells& missing = {});

}  // namespace foursplit::detail

#pragma once

#include <string_view>

#include "table/layout.hpp"
#include "table/survey.hpp"

namespace foursplit::detail {

/// A delimiter that no text holds, for a table of one column.
constexpr char no_delimiter = '\r';

/// The delimiter under which the first rows are the most even and hold the most numbers.
Dialect find_delimiter(std::string_view head, const Origin& origin, const ReadOptions& options,
                       const TableHints& hints);

/// Sets the decimal mark by the survey's rows from `first` on.
void find_decimal(Survey& survey, std::size_t first, const Origin& origin, const ReadOptions& options);

}  // namespace foursplit::detail

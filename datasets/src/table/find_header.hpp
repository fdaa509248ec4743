#pragma once

#include <optional>
#include <string>
#include <vector>

#include "table/layout.hpp"
#include "table/survey.hpp"

namespace foursplit::detail {

/// Where a table's title and header end, in the rows of its survey.
struct Top {
  std::optional<std::size_t> header;
  std::size_t body = 0;
  bool titled = false;  ///< Rows with text were passed over.
  std::vector<bool> numeric;
  bool labelled = false;
};

Top find_top(const Survey& survey, std::optional<bool> has_header, const TableHints& hints);

}  // namespace foursplit::detail

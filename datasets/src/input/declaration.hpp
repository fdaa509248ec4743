#pragma once

#include <string>
#include <vector>

namespace foursplit::detail {

/// What a file or an option says of a column, which its cells cannot show.
enum class ColumnType : char { inferred = 'i', category = 'c', date = 'd' };

/// The columns that a format states, so that nothing is left to be guessed. The text that goes with them is
/// their rows alone, with commas and decimal points.
struct Declaration {
  std::vector<std::string> names;
  std::vector<ColumnType> types;
  std::string warning;  ///< Or empty.
};

}  // namespace foursplit::detail

#pragma once

#include <vector>

#include "completion/fit/setup.hpp"

namespace foursplit::detail::completion {

inline std::size_t row_of(const Lines& rows, std::size_t entry) {
  return static_cast<std::size_t>(std::ranges::upper_bound(rows.starts, entry) - rows.starts.begin()) - 1;
}

/// The entries that look mistyped, in rising order: a wide gap parts them from all other values, and no other
/// in their row or column is so. In a grid each column is looked at alone.
std::vector<std::size_t> find_strays(const Observations& data, bool is_grid, const Categories& categories);

}  // namespace foursplit::detail::completion

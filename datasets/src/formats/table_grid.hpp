#pragma once

#include "formats/grid.hpp"
#include "table/layout.hpp"

namespace foursplit::detail {

/// read_grid for an open table, whose layout may be of another kind.
Grid read_table_grid(TextSource& source, const Layout& layout);

}  // namespace foursplit::detail

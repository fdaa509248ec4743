#pragma once

#include "foursplit/table.hpp"
#include "table/cell_table.hpp"

/// A Table takes the place of a file's head and of its body.
namespace foursplit::detail {

/// Row names are the first column. Throws if the table is malformed, or has no cells.
Layout layout_of(const Table& table, const ReadOptions& options, TableKind kind = TableKind::table);

/// What a CellCollector would make of the same table in a file.
CellTable collect_cells(const Table& table, const Layout& layout, const CellPlan& plan);

}  // namespace foursplit::detail

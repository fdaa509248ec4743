#pragma once

#include "archive/archive.hpp"
#include "completion/grid/columns.hpp"

namespace foursplit::detail::completion {

void write_grid_columns(ArchiveWriter& archive, const GridColumns& columns);
/// `count` is the number of the matrix's columns.
GridColumns read_grid_columns(const ArchiveReader& archive, std::size_t count);

}  // namespace foursplit::detail::completion

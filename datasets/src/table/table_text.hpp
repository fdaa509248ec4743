#pragma once

#include "foursplit/table.hpp"
#include "input/text_source.hpp"

namespace foursplit::detail {

/// A table in memory as declared text, a line for each row, for a reader that takes only text. Its row names
/// are left out. The table must outlive the source. Throws if it is malformed.
TextSource text_of_table(const Table& table, const ReadOptions& options);

}  // namespace foursplit::detail

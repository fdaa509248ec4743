#pragma once

#include "input/text_source.hpp"

namespace foursplit::detail {

/// The table with its columns as lines, so that its first column becomes the header. Sets `options` to what
/// reading that text takes. Messages then name a column of the file in place of a line.
TextSource transpose_table(TextSource source, ReadOptions& options);

}  // namespace foursplit::detail

#pragma once

#include <filesystem>
#include <string>

#include "foursplit/read_options.hpp"

namespace foursplit::detail {

/// Throws an OptionError for a delimiter, decimal mark, encoding or thread count that cannot be meant.
/// Every reader calls it.
void check_options(const ReadOptions& options);

/// What messages call the file: its printable path, or "standard input".
std::string source_name(const std::filesystem::path& path);

}  // namespace foursplit::detail

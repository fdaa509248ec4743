#pragma once

#include <filesystem>
#include <string>
#include <unordered_map>
#include <vector>

namespace foursplit {

/// One id a line, perhaps in double quotes. Blank lines, and whatever follows a tab, are passed over.
std::vector<std::string> read_id_list(const std::filesystem::path& path);

/// Titles by id.
using Labels = std::unordered_map<std::string, std::string>;

/// From a table of an id and then its title. A header is one more id.
Labels read_labels(const std::filesystem::path& path);

}  // namespace foursplit

#pragma once

#include <string>
#include <string_view>

/// Formats that people try, and that would otherwise get a puzzling message about bytes.
namespace foursplit::detail {

/// Throws, saying how to get at the data, if a file's first bytes are of such a format.
void refuse_foreign(std::string_view start, const std::string& name);

/// The same if a zip file has this member.
void refuse_foreign_member(std::string_view member, const std::string& name);

}  // namespace foursplit::detail

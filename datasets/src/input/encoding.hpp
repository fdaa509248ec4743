#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "input/places.hpp"
#include "input/stream.hpp"

namespace foursplit::detail {

bool is_known_encoding(const std::string& encoding);

/// UTF-16 or UTF-32, if the first bytes show a byte-order mark or that pattern of zeros.
std::optional<std::string> wide_encoding_of(std::string_view start);

/// Turns the stream into UTF-8. Reading throws at bytes that the encoding does not have.
std::unique_ptr<Stream> transcode(std::unique_ptr<Stream> encoded, const std::string& encoding,
                                  Origin origin);

bool is_utf8(std::string_view text);

/// Reads each line that is not UTF-8 as Windows-1252, which extends Latin-1. Line by line, so that the
/// result does not depend on where a file was cut.
std::string repair_lines(std::string_view lines);

}  // namespace foursplit::detail

#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "input/stream.hpp"

namespace foursplit::detail {

enum class Compression { none, gzip, bzip2, xz };

/// Judges by a file's first ten bytes. Throws for a compression that is known but not read.
Compression compression_of(std::string_view start, const std::string& name);

/// Reading throws if the data is damaged or cut short.
std::unique_ptr<Stream> decompress(std::unique_ptr<Stream> packed, Compression compression, std::string name);

}  // namespace foursplit::detail

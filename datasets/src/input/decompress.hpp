#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "input/stream.hpp"

namespace foursplit::detail {

enum class Packing { none, gzip, bzip2, xz, zstandard, zip, tar };

/// How many of a file's first bytes tell its packing.
constexpr std::size_t packing_bytes = 512;

/// An .npz file counts as not packed, since its members belong together.
Packing packing_of(std::string_view start);

/// Reading throws if the data is damaged or cut short.
std::unique_ptr<Stream> decompress(std::unique_ptr<Stream> packed, Packing packing, std::string name);

}  // namespace foursplit::detail

#pragma once

#include <memory>
#include <string>

#include "input/stream.hpp"

/// What libarchive reads. Reading throws if the data is damaged or cut short.
namespace foursplit::detail {

/// The one file of data in an archive, whatever read-me and hidden files it has too. A zip file is held in
/// memory, since its list of members comes last. A tar file's second file of data is an error at its end.
std::unique_ptr<Stream> unpack_zip(std::unique_ptr<Stream> packed, std::string name);
std::unique_ptr<Stream> unpack_tar(std::unique_ptr<Stream> packed, std::string name);

std::unique_ptr<Stream> unpack_zstandard(std::unique_ptr<Stream> packed, std::string name);

}  // namespace foursplit::detail

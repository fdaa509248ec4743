#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/function_ref.hpp"

struct zip;

namespace foursplit::detail {

bool looks_like_zip(std::string_view bytes);

/// The entries of a zip file in memory. Failures throw an Error that starts with `name`.
class ZipReader {
 public:
  /// `bytes` must outlive the reader.
  ZipReader(std::string_view bytes, std::string name);

  std::vector<std::string> entries() const;
  bool has(const std::string& entry) const;
  /// The unpacked size. One that the packed bytes cannot hold is refused.
  std::size_t size(const std::string& entry) const;
  /// The whole entry, with its checksum verified.
  std::string read(const std::string& entry) const;

 private:
  std::string name_;
  std::size_t file_bytes_;
  std::unique_ptr<zip, void (*)(zip*)> archive_;
};

struct ZipEntry {
  std::string name;
  std::string bytes;
};

/// Hands an uncompressed zip file to `write` in pieces. Equal entries give equal bytes.
void write_zip(std::span<const ZipEntry> entries, FunctionRef<void(std::string_view)> write);

}  // namespace foursplit::detail

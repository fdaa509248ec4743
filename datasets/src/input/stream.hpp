#pragma once

#include <cstddef>

namespace foursplit::detail {

/// Bytes from a file, or from a filter on another stream.
class Stream {
 public:
  virtual ~Stream() = default;
  /// Reads at most `count` bytes; 0 means the end.
  virtual std::size_t read_some(char* into, std::size_t count) = 0;
};

}  // namespace foursplit::detail

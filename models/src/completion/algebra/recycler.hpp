#pragma once

#include <cstddef>
#include <vector>

#include "storage/buffer.hpp"

namespace foursplit::detail::completion {

/// While one lives, large blocks made on its thread reuse the memory of those that have gone. A step makes a
/// dozen, and fresh pages cost more than the arithmetic on them.
class Recycler {
 public:
  Recycler();
  ~Recycler();
  Recycler(const Recycler&) = delete;
  Recycler& operator=(const Recycler&) = delete;

  /// Uninitialised.
  static Buffer<std::byte> take(std::size_t bytes);
  static void give(Buffer<std::byte> memory) noexcept;

 private:
  Recycler* outer_;
  std::vector<Buffer<std::byte>> idle_;
};

}  // namespace foursplit::detail::completion

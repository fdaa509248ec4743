#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "storage/buffer.hpp"

/// Data that is read in pieces and then joined must not be held twice.
namespace foursplit::detail {

/// Gives the whole pages among these bytes back to the system, which free() may not do. They read as
/// anything afterwards.
void discard_pages(void* memory, std::size_t bytes);

template <class T>
void discard(Buffer<T>& buffer) {
  discard_pages(buffer.data(), buffer.size() * sizeof(T));
  buffer = Buffer<T>();
}

/// Buffer's own insertion goes item by item.
template <class T, class Items>
void append(Buffer<T>& buffer, const Items& more) {
  buffer.resize(buffer.size() + more.size());
  std::copy_n(more.data(), more.size(), buffer.data() + (buffer.size() - more.size()));
}

/// Joins the pieces, and frees each once it is copied.
template <class T>
Buffer<T> concatenate(std::vector<Buffer<T>>& pieces) {
  std::size_t size = 0;
  for (const Buffer<T>& piece : pieces) size += piece.size();
  Buffer<T> whole;
  whole.reserve(size);
  for (Buffer<T>& piece : pieces) {
    append(whole, piece);
    discard(piece);
  }
  return whole;
}

}  // namespace foursplit::detail

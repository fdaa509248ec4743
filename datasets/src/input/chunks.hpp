#pragma once

#include <optional>
#include <type_traits>
#include <vector>

#include "core/function_ref.hpp"
#include "input/text_source.hpp"

namespace foursplit::detail {

/// How many chunks are parsed before their results are taken.
std::size_t wave_size();

/// parse_chunks without its types. Slots are below wave_size().
void parse_in_waves(TextSource& source, FunctionRef<void(const Chunk&, std::size_t slot)> parse,
                    FunctionRef<void(std::size_t slot)> take);

/// Runs parse(chunk) on all threads, and take(result) on this one in the file's order. The two never run at
/// once, so `parse` may read what `take` changes. Of several errors, the earliest in the file is thrown.
template <class Parse, class Take>
void parse_chunks(TextSource& source, const Parse& parse, const Take& take) {
  std::vector<std::optional<std::invoke_result_t<Parse, const Chunk&>>> results(wave_size());
  parse_in_waves(
      source, [&](const Chunk& chunk, std::size_t slot) { results[slot].emplace(parse(chunk)); },
      [&](std::size_t slot) {
        take(*results[slot]);
        results[slot].reset();
      });
}

/// Gives the whole pages among these bytes back to the system, which free() may not do. They read as
/// anything afterwards.
void discard_pages(void* memory, std::size_t bytes);

template <class T>
void discard(Buffer<T>& buffer) {
  discard_pages(buffer.data(), buffer.size() * sizeof(T));
  buffer = Buffer<T>();
}

/// Joins the parts, and frees each once it is copied.
template <class T>
Buffer<T> concatenate(std::vector<Buffer<T>>& parts) {
  std::size_t size = 0;
  for (const Buffer<T>& part : parts) size += part.size();
  Buffer<T> whole(size);
  T* next = whole.data();
  for (Buffer<T>& part : parts) {
    next = std::copy(part.begin(), part.end(), next);
    discard(part);
  }
  return whole;
}

}  // namespace foursplit::detail

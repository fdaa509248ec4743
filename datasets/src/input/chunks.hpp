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

}  // namespace foursplit::detail

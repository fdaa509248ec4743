#pragma once

#include <filesystem>
#include <new>
#include <optional>
#include <string>

#include "core/fail.hpp"
#include "core/parallel.hpp"
#include "foursplit/read_options.hpp"
#include "input/dialect.hpp"

namespace foursplit::detail {

/// Throws an OptionError for a delimiter, decimal mark, encoding or thread count that cannot be meant.
/// Every reader calls it.
void check_options(const ReadOptions& options);

/// The dialect with the delimiter that the options give, if they give one.
std::optional<Dialect> given_delimiter(const ReadOptions& options);

/// What messages call the file: its printable path, or "standard input".
std::string source_name(const std::filesystem::path& path);

/// What every reader does around its work: checks the options, opens threads, and reports a lack of memory.
template <class Work>
auto reading(const std::filesystem::path& path, const ReadOptions& options, const Work& work) {
  check_options(options);
  const ThreadScope threads(options.threads);
  try {
    return work();
  } catch (const std::bad_alloc&) {
    fail("{}: there is not enough memory to read it", source_name(path));
  }
}

}  // namespace foursplit::detail

#pragma once

#include <fmt/format.h>

#include <utility>

#include "foursplit/error.hpp"

namespace foursplit::detail {

/// Throws an Error. A message about a file starts "FILE: " or "FILE, line N: ".
template <class... Values>
[[noreturn]] void fail(fmt::format_string<Values...> format, Values&&... values) {
  throw Error(fmt::format(format, std::forward<Values>(values)...));
}

/// Throws an OptionError, which the command line reports as wrong usage.
template <class... Values>
[[noreturn]] void fail_option(fmt::format_string<Values...> format, Values&&... values) {
  throw OptionError(fmt::format(format, std::forward<Values>(values)...));
}

}  // namespace foursplit::detail

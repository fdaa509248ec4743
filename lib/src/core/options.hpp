#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "foursplit/option_table.hpp"

/// For writing option tables, and for treating one as a whole.
namespace foursplit::detail {

using Switch = Option::Switch;
using Parser = Option::Parser;

template <class Enum>
Option::OneOf choice(Enum& member, std::vector<std::string> words) {
  return {std::move(words), [&member] { return static_cast<std::size_t>(member); },
          [&member](std::size_t index) { member = static_cast<Enum>(index); }};
}

constexpr Option::Range at_least(double least) { return {.least = least}; }
constexpr Option::Range above(double least) { return {.least = least, .excludes_least = true}; }

Option threads_option(std::optional<std::int64_t>& threads);

/// Throws an OptionError that names the first member out of its range.
void validate(const OptionTable& table);

/// The members by key, for a manifest. The thread count belongs to the machine, and is left out.
Facts values_of(const OptionTable& table);

/// The reverse. A key that is absent leaves its member alone, so that older files keep opening.
void set_values(const Facts& values, const OptionTable& table);

}  // namespace foursplit::detail

namespace foursplit {

OptionTable operator+(OptionTable first, const OptionTable& second);

}  // namespace foursplit

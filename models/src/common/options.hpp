#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "archive/json.hpp"
#include "foursplit/run.hpp"

namespace foursplit::detail {

/// A flag without a value, which sets its member to `when_given`.
struct Switch {
  bool* member;
  bool when_given = true;
};

/// One of a few words, each standing for the enumerator at its position.
struct Choice {
  std::vector<std::string> words;
  std::function<std::size_t()> get;
  std::function<void(std::size_t)> set;
};

template <class Enum>
Choice choice(Enum& member, std::vector<std::string> words) {
  return {std::move(words), [&member] { return static_cast<std::size_t>(member); },
          [&member](std::size_t index) { member = static_cast<Enum>(index); }};
}

/// A flag that is read by hand, and not saved.
using Parser = std::function<void(std::string_view text)>;

/// The numbers that an option accepts. They are always finite.
struct Range {
  double least = -std::numeric_limits<double>::infinity();
  double most = std::numeric_limits<double>::infinity();
  bool excludes_least = false;
};
constexpr Range at_least(double least) { return {.least = least}; }
constexpr Range above(double least) { return {.least = least, .excludes_least = true}; }

/// One option, tied to a member of an options struct. Its check, flag, help and saved form all follow.
/// On the command line an optional accepts `auto`, a list is A,B and Bounds are LO:HI or `none`.
struct Option {
  std::string name;  ///< The flag without its dashes: "max-k". Its JSON key is "max_k".
  std::variant<Switch, std::int64_t*, double*, std::optional<std::int64_t>*, std::optional<double>*,
               std::string*, std::vector<std::string>*, Bounds*, Choice, Parser>
      member;
  std::string placeholder;  ///< "N", "FILE". Empty for a switch or a choice.
  std::string help;         ///< A short phrase, ending in "(default: …)" where there is one.
  Range range = {};
  bool* asked_auto = nullptr;  ///< Set by the word `auto`, where that differs from saying nothing.

  bool takes_value() const { return !placeholder.empty() || std::holds_alternative<Choice>(member); }
};

using OptionTable = std::vector<Option>;

OptionTable operator+(OptionTable first, const OptionTable& second);

/// --steps, --tau, --tolerance, --max-iterations, --time-limit, --threads and --seed.
OptionTable option_table(RunOptions& options);
Option threads_option(std::optional<std::int64_t>& threads);

/// Throws an OptionError that names the first member out of its range.
void validate(const OptionTable& table);

/// Sets the member from a flag's text, or throws an OptionError that names the flag.
void assign(const Option& option, std::string_view text);

/// The members by key, for a manifest. The thread count belongs to the machine, and is left out.
Json to_json(const OptionTable& table);

/// The reverse. A key that is absent leaves its member alone, so that older files keep opening.
void from_json(const Json& saved, const OptionTable& table);

}  // namespace foursplit::detail

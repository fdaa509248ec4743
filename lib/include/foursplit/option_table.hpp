#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "foursplit/facts.hpp"
#include "foursplit/run.hpp"

namespace foursplit {

/// One option by name, tied to a member of an options struct, which must outlive it. It is for front ends:
/// its check, flag, help and saved form all follow from here. `member` may gain kinds in later releases.
struct Option {
  /// Takes no value, and sets its member to `when_given`.
  struct Switch {
    bool* member;
    bool when_given = true;
  };
  /// One of a few words, each standing for the enumerator at its position.
  struct OneOf {
    std::vector<std::string> words;
    std::function<std::size_t()> get;
    std::function<void(std::size_t)> set;
  };
  /// Read by hand, and not saved.
  using Parser = std::function<void(std::string_view text)>;
  /// The numbers that are accepted. They are always finite.
  struct Range {
    double least = -std::numeric_limits<double>::infinity();
    double most = std::numeric_limits<double>::infinity();
    bool excludes_least = false;
  };

  std::string name;  ///< The flag without its dashes: "max-k".
  std::variant<Switch, std::int64_t*, double*, std::optional<std::int64_t>*, std::optional<double>*,
               std::string*, std::vector<std::string>*, Bounds*, OneOf, Parser, std::vector<double>*>
      member;
  std::string placeholder;  ///< "N", "FILE". Empty for a switch or a choice of words.
  std::string help;         ///< A short phrase, ending in "(default: …)" where there is one.
  Range range = {};
  bool* asked_auto = nullptr;  ///< Set by the word `auto`, where that differs from saying nothing.

  /// The name with underscores, as in messages and in JSON: "max_k".
  std::string key() const;
  bool takes_value() const;
  /// Null for an empty optional.
  Facts value() const;

  /// These throw an OptionError for a value that is not accepted. In text an optional takes `auto`, a list is
  /// A,B and adds to what is there, numbers are X,Y or `auto` for none, and Bounds are LO:HI or `none`.
  void parse(std::string_view text) const;
  /// From what value() gives, or from such text.
  void set(const Facts& value) const;
  void check() const;
};

using OptionTable = std::vector<Option>;

OptionTable option_table(RunOptions& options);

/// Messages and help name an option by its key in backticks, as `max_k` or `loss=huber`. This rewrites each
/// such mention for a front end. The value is empty where there is none.
std::string respell_options(
    std::string_view message,
    const std::function<std::string(std::string_view key, std::string_view value)>& spell);

}  // namespace foursplit

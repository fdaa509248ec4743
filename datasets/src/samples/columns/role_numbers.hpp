#pragma once

#include <vector>

#include "samples/columns/encode.hpp"

namespace foursplit::detail {

struct NumberRule {
  std::string_view noun;  ///< "weight", for messages.
  bool nonnegative = false;
  bool may_be_missing = false;
  std::string_view hint_for_word = {};
  bool positive = false;
};

/// The role's cells in the chosen rows. Throws, naming the cell, at one that breaks the rule.
std::vector<double> numbers_of(const Role& role, const SampleRows& source, const RowChoice& rows,
                               const NumberRule& rule);

/// The same for events: 1 where one was observed, 0 where the time is censored, and otherwise missing.
std::vector<double> events_of(const Role& role, const SampleRows& source, const RowChoice& rows);

}  // namespace foursplit::detail

#include "samples/columns/role_numbers.hpp"

#include "cells/words.hpp"
#include "core/fail.hpp"
#include "core/text.hpp"

namespace foursplit::detail {

std::vector<double> numbers_of(const Role& role, const SampleRows& source, const RowChoice& rows,
                               const NumberRule& rule) {
  std::vector<double> numbers = rows.of(role.cells);
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    double& cell = numbers[i];
    if (is_word(cell) && is_null_word(source.words[word_of(cell)])) cell = missing_cell;
    if (rule.positive && cell <= 0)
      fail("{}: the {} {} has no logarithm, since it is not positive", source.describe(rows[i], role),
           rule.noun, cell);
    if (is_number(cell) ? cell >= 0 || !rule.nonnegative : is_missing(cell) && rule.may_be_missing) continue;
    const std::string place = source.describe(rows[i], role);
    if (is_number(cell)) fail("{}: the {} {} is negative", place, rule.noun, cell);
    if (is_missing(cell)) fail("{}: the {} is missing", place, rule.noun);
    const std::string_view word = source.words[word_of(cell)];
    fail("{}: the {} {}{}", place, rule.noun, not_a_number(word),
         kind_of_word(word) < WordKind::date ? rule.hint_for_word : "");
  }
  return numbers;
}

std::vector<double> events_of(const Role& role, const SampleRows& source, const RowChoice& rows) {
  std::vector<double> events = rows.of(role.cells);
  for (std::size_t i = 0; i < events.size(); ++i) {
    double& cell = events[i];
    if (is_word(cell)) {
      const std::string word = fold_case(source.words[word_of(cell)]);
      if (is_null_word(source.words[word_of(cell)])) cell = missing_cell;
      if (word == "true" || word == "yes") cell = 1;
      if (word == "false" || word == "no") cell = 0;
    }
    if (cell == 0 || cell == 1 || is_missing(cell)) continue;
    fail(
        "{}: the event is {}; it must be 1, true or yes where it was observed, and 0, false or no where the "
        "time is censored",
        source.describe(rows[i], role), quote(text_of(cell, source.words)));
  }
  return events;
}

}  // namespace foursplit::detail

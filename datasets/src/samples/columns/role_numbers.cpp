#include "samples/columns/role_numbers.hpp"

#include "cells/words.hpp"
#include "core/fail.hpp"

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

}  // namespace foursplit::detail

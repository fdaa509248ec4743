#include "cells/missing.hpp"

#include <algorithm>

#include "cells/cell.hpp"
#include "cells/number.hpp"
#include "core/text.hpp"

namespace foursplit::detail {

MissingCells::MissingCells(std::span<const std::string> spellings, char decimal) {
  for (const std::string& spelling : spellings) {
    std::optional<double> number = parse_plain_number(trim(spelling));
    if (!number) number = parse_plain_number(trim(spelling), decimal);
    if (number) {
      numbers_.push_back(*number);
    } else {
      words_.push_back(fold_case(trim(spelling)));
    }
  }
}

bool MissingCells::has(double number) const { return std::ranges::find(numbers_, number) != numbers_.end(); }

bool MissingCells::has(std::string_view word) const {
  return !words_.empty() && std::ranges::find(words_, fold_case(word)) != words_.end();
}

bool MissingCells::blank(std::span<double> cells, const Dictionary& words) const {
  if (empty()) return false;
  bool any = false;
  for (double& cell : cells) {
    if (is_word(cell) ? !has(words[word_of(cell)]) : !has(cell)) continue;
    cell = missing_cell;
    any = true;
  }
  return any;
}

}  // namespace foursplit::detail

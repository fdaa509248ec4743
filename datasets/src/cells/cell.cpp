#include "cells/cell.hpp"

#include "cells/number_text.hpp"

namespace foursplit::detail {

void Spellings::merge(const Spellings& later) {
  if (!is_full()) texts_.insert(later.texts_.begin(), later.texts_.end());
}

std::string Spellings::of(double number) const {
  const auto found = texts_.find(key_of_cell(number));
  return found != texts_.end() ? found->second : format_number(number);
}

std::string text_of(double cell, const Dictionary& words) {
  return is_word(cell) ? std::string(words[word_of(cell)]) : format_number(cell);
}

}  // namespace foursplit::detail

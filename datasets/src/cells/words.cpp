#include "cells/words.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <initializer_list>

#include "cells/number.hpp"
#include "core/text.hpp"

namespace foursplit::detail {
namespace {

using Words = std::initializer_list<std::string_view>;

char lower(char byte) { return byte >= 'A' && byte <= 'Z' ? static_cast<char>(byte + ('a' - 'A')) : byte; }
bool is_letter(char byte) { return lower(byte) >= 'a' && lower(byte) <= 'z'; }

bool is_one_of(std::string_view text, Words words) {
  return std::ranges::any_of(
      words, [text](std::string_view word) { return std::ranges::equal(text, word, {}, lower); });
}

std::string_view without_sign(std::string_view text) {
  return text.substr(text.starts_with('-') || text.starts_with('+') ? 1 : 0);
}

bool is_number_somewhere(std::string_view text) {
  return parse_number(text, {.decimal = '.', .decimal_known = true}) ||
         parse_number(text, {.decimal = ',', .decimal_known = true});
}

bool is_infinite(std::string_view text) {
  text = without_sign(text);
  if (is_one_of(text, {"inf", "infinity", "∞", "1.#inf"})) return true;
  // A well-formed number that was not read has overflowed.
  const std::size_t mark = std::min(text.find_first_of("eE"), text.size());
  if (mark == text.size()) return text.size() > 308 && std::ranges::all_of(text, is_digit);
  return parse_plain_number(text.substr(0, mark)) && parse_unsigned(without_sign(text.substr(mark + 1))) &&
         !parse_plain_number(text);
}

bool is_decorated(std::string_view text) {
  const std::size_t size = text.size();
  for (int round = 0; round < 3; ++round) {
    for (const std::string_view mark : {"$", "€", "£", "¥", "₹", "%", "(", ")", "-", " ", "\u00A0"}) {
      if (text.starts_with(mark)) text.remove_prefix(mark.size());
      if (text.ends_with(mark)) text.remove_suffix(mark.size());
    }
  }
  return text.size() < size && is_number_somewhere(text);
}

bool is_month(std::string_view word) {
  return is_one_of(word,
                   {"jan",  "feb",  "mar",    "apr",      "may",       "jun",     "jul",      "aug",
                    "sep",  "sept", "oct",    "nov",      "dec",       "january", "march",    "april",
                    "june", "july", "august", "february", "september", "october", "november", "december"});
}

/// The text's start with digits as '9', a month as 'M', other words as 'a', and date separators as '-'.
std::string shape_of(std::string_view text) {
  std::string shape;
  while (!text.empty() && shape.size() < 24) {
    const std::size_t letters = std::ranges::find_if_not(text, is_letter) - text.begin();
    if (letters > 0) {
      shape += is_month(text.substr(0, letters)) ? 'M' : 'a';
    } else if (is_digit(text[0])) {
      shape += '9';
    } else if (std::string_view("-/., ").find(text[0]) == std::string_view::npos) {
      shape += text[0];
    } else if (!shape.ends_with('-')) {
      shape += '-';
    }
    text.remove_prefix(std::max<std::size_t>(letters, 1));
  }
  return shape;
}

bool is_date(std::string_view text) {
  if (text.size() < 4 || text.size() > 40 || std::ranges::none_of(text, is_digit)) return false;
  const std::string shape = shape_of(text);
  for (const std::string_view start :
       {"9999-99-99", "9999-9-9", "9999-99-9", "99-99-99", "9-99-99", "99-9-99", "9-9-99", "9-M-99",
        "99-M-99", "99M99", "M-9-99", "M-99-99", "9999-M-9", "9:99", "99:99"}) {
    if (shape.starts_with(start)) return true;
  }
  return false;
}

}  // namespace

bool is_missing_word(std::string_view text) {
  return text.size() <= 4 && is_one_of(text, {"", "?", "na", "nan", "-nan", "n/a", "#n/a", "<na>", "null"});
}

bool is_null_word(std::string_view text) { return text == "\\N" || is_one_of(text, {"none"}); }

WordKind kind_of_word(std::string_view text) {
  if (is_infinite(text)) return WordKind::infinite;
  if (is_null_word(text)) return WordKind::null;
  if (text.empty()) return WordKind::plain;
  if (is_letter(text[0])) {
    if (text.size() >= 8 && is_date(text)) return WordKind::date;
    return std::ranges::any_of(text, is_digit) ? WordKind::code : WordKind::plain;
  }
  if (is_number_somewhere(text)) return WordKind::separated;
  if (is_date(text)) return WordKind::date;
  return is_decorated(text) ? WordKind::decorated : WordKind::plain;
}

std::string not_a_number(std::string_view text) {
  if (text.empty()) return "a number is missing";
  switch (kind_of_word(text)) {
    case WordKind::infinite:
      return fmt::format("{} is infinite", quote(text));
    case WordKind::separated:
      return fmt::format("{} is not a number as the file was read; give its decimal mark with `decimal`",
                         quote(text));
    case WordKind::decorated:
      return fmt::format("{} is not a plain number; save the column without its formatting", quote(text));
    case WordKind::date:
      return fmt::format("{} is a date or a time, not a number", quote(text));
    default:
      return fmt::format("{} is not a number", quote(text));
  }
}

bool is_totals_word(std::string_view text) {
  if (text.ends_with(':')) text.remove_suffix(1);
  return is_one_of(text, {"total", "totals", "grand total", "sum", "average", "mean", "summe", "gesamt",
                          "totaal", "totale", "somme", "suma", "合計", "合计", "总计", "Итого"});
}

}  // namespace foursplit::detail

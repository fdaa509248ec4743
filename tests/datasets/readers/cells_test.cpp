#include <fmt/format.h>

#include <bit>
#include <cstdlib>
#include <map>
#include <regex>

#include "cells/cell.hpp"
#include "cells/dictionary.hpp"
#include "cells/names.hpp"
#include "cells/number.hpp"
#include "cells/words.hpp"
#include "cells/words_ahead.hpp"
#include "core/random.hpp"
#include "reading.hpp"
#include "write/csv.hpp"

BOOST_AUTO_TEST_SUITE(cells)
using namespace foursplit::detail;
using namespace foursplit::test;

std::optional<double> scanned(const std::string& text) {
  const std::string padded = text + '\n' + std::string(32, '\0');
  double value = 0;
  const char* end = scan_number(padded.data(), padded.data() + text.size() + 1, '.', value);
  return end == padded.data() + text.size() ? std::optional(value) : std::nullopt;
}

BOOST_AUTO_TEST_CASE(numbers_round_as_strtod_does) {
  Random random(1);
  for (int trial = 0; trial < 50000; ++trial) {
    std::string text = std::array{"", "-", "+"}[random.below(3)];
    const std::size_t whole = random.below(12);
    for (std::size_t i = 0; i < whole; ++i) text += static_cast<char>('0' + random.below(10));
    if (whole == 0 || random.below(4) > 0) {
      text += '.';
      for (std::size_t i = random.below(14) + (whole == 0 ? 1 : 0); i > 0; --i)
        text += static_cast<char>('0' + random.below(10));
    }
    if (random.below(5) == 0) text += fmt::format("e{}", static_cast<int>(random.below(600)) - 340);
    const double expected = std::strtod(text.c_str(), nullptr);
    if (scanned(text) != expected || parse_plain_number(text) != expected) BOOST_FAIL(text);
  }
  BOOST_TEST(std::signbit(*scanned("-0")));
}

BOOST_AUTO_TEST_CASE(words_read_ahead_agree_with_strtod) {
  const std::regex plain(R"([-+]?(\d+\.?\d*|\.\d+))");
  Random random(8);
  for (const bool pairs : {false, true}) {
    Texts indices, numbers;
    std::string text(16, '\n');
    for (int word = 0; word < 20000; ++word) {
      const auto draw = [&](std::size_t size) {
        std::string drawn;
        while (drawn.size() < size)
          drawn += random.below(8) > 0 ? static_cast<char>('0' + random.below(10))
                                       : "....-+e:/\xC3"[random.below(10)];
        return drawn;
      };
      indices.push_back(replaced(draw(random.below(10)), ":", "x"));
      numbers.push_back(std::array{"", "-", "+"}[random.below(3)] + draw(random.below(19)));
      text += (pairs ? indices.back() + ':' : "") + numbers.back() + (word % 9 > 0 ? ' ' : '\n');
    }
    const std::string padded = text + std::string(64, '\0');
    WordsAhead ahead({padded.data(), text.size()}, pairs ? WordsAhead::Form::pair : WordsAhead::Form::number,
                     ' ', '.');
    const char* at = padded.data() + 16;
    for (std::size_t word = 0; word < numbers.size(); ++word, at = ahead.start(ahead.next + 1)) {
      BOOST_REQUIRE(ahead.seek(at));
      const std::string& index = indices[word];
      const bool is_read =
          numbers[word].size() <= 16 && std::regex_match(numbers[word], plain) &&
          (!pairs || (!index.empty() && index.size() <= 7 && std::ranges::all_of(index, is_digit)));
      const double value = ahead.values[ahead.next];
      if (is_read ? bits_of(value) != bits_of(std::strtod(numbers[word].c_str(), nullptr)) : is_number(value))
        BOOST_FAIL(index << ':' << numbers[word]);
      if (is_read && pairs && ahead.indices[ahead.next] != std::stoull(index)) BOOST_FAIL(index);
    }
  }
}

BOOST_AUTO_TEST_CASE(what_is_no_finite_number_is_not_half_read) {
  for (const char* text : {"", "-", ".", "+-1", "--1", "1e", "1e+", "1e999", "inf", "nan", "0x10", "1.2.3",
                           "12kg", "1 2", "2023-06-08"}) {
    BOOST_TEST(!scanned(text), text);
    BOOST_TEST(!parse_number(text, {.decimal_known = true}), text);
  }
}

BOOST_AUTO_TEST_CASE(thousands_separators_are_read_only_beyond_doubt) {
  const Dialect point{.decimal = '.', .decimal_known = true};
  const Dialect comma{.decimal = ',', .decimal_known = true};
  BOOST_TEST(*parse_number("-1,234,567.5", point) == -1234567.5);
  BOOST_TEST(*parse_number("12,34,567", point) == 1234567);
  BOOST_TEST(*parse_number("1.234,5", comma) == 1234.5);
  BOOST_TEST(*parse_number("1\u00A0234,5", comma) == 1234.5);
  BOOST_TEST(*parse_number("1'234.5", {}) == 1234.5);
  BOOST_TEST(*parse_number("−2.5", {}) == -2.5);
  BOOST_TEST(!parse_number("1,234", {}));
  for (const char* text : {"1,23", "0,123", "1234,567", "1,2345"})
    BOOST_TEST(!parse_number(text, point), text);
  for (const char* text : {"1.5", "31.01.2024"}) BOOST_TEST(!parse_number(text, comma), text);
}

BOOST_AUTO_TEST_CASE(words_have_kinds) {
  for (const char* text : {"2024-01-31", "2024-01-31T08:15:00Z", "31/01/2024", "1/31/24", "31.01.2024",
                           "31 Jan 2024", "Jan 31, 2024", "8:15"}) {
    BOOST_TEST((kind_of_word(text) == WordKind::date), text);
  }
  for (const char* text : {"$1,200.50", "12%", "(3.5)", "3.5-", "4 €"})
    BOOST_TEST((kind_of_word(text) == WordKind::decorated), text);
  for (const char* text : {"-Inf", "Infinity", "1e999"})
    BOOST_TEST((kind_of_word(text) == WordKind::infinite), text);
  for (const char* text : {"clay", "18-24", "3+", "May", "<10"})
    BOOST_TEST((kind_of_word(text) == WordKind::plain), text);
  BOOST_TEST((kind_of_word("P-100") == WordKind::code));
}

BOOST_AUTO_TEST_CASE(a_dictionary_agrees_with_a_map) {
  Random random(2);
  Dictionary dictionary;
  std::map<std::string, Index> expected;
  for (int trial = 0; trial < 20000; ++trial) {
    std::string text(random.below(11), '\0');
    for (char& byte : text) byte = "\0a\xFF"[random.below(3)];
    const bool known = expected.contains(text);
    const Index number = expected.try_emplace(text, expected.size()).first->second;
    if (dictionary.find(text).has_value() != known || dictionary.add(text) != number ||
        dictionary[number] != text)
      BOOST_FAIL(trial);
  }
  BOOST_TEST(dictionary.size() == expected.size());
}

BOOST_AUTO_TEST_CASE(names_match_exactly_before_loosely) {
  const NameIndex names(Texts{"Age", "age", "Größe"});
  BOOST_TEST(*names.find("age") == 1U);
  BOOST_TEST(!names.find("AGE"));
  BOOST_TEST(*names.find(" GRÖßE ") == 2U);
  Texts repeated = {"a", "a", "a_2", "", "a"};
  BOOST_TEST(make_unique_names(repeated) == Texts{"a"});
  BOOST_TEST(repeated == (Texts{"a", "a_3", "a_2", "4", "a_4"}));
}

BOOST_AUTO_TEST_CASE(written_numbers_read_back_exactly) {
  for (std::uint64_t i = 0; i < 20000; ++i) {
    const auto value = std::bit_cast<double>(mix(3, i));
    if (std::isfinite(value) && parse_plain_number(format_number(value)) != value) BOOST_FAIL(value);
  }
  BOOST_TEST(format_number(100000) == "100000");
  BOOST_TEST(format_number(0.1) == "0.1");
}

BOOST_AUTO_TEST_CASE(written_text_stays_text) {
  const auto cell = [](std::string_view text) {
    std::string out;
    append_cell(out, text);
    return out;
  };
  BOOST_TEST(cell("café") == "café");
  BOOST_TEST(cell("a, \"b\"") == "\"a, \"\"b\"\"\"");
  BOOST_TEST(cell("=1+1") == "'=1+1");
  BOOST_TEST(cell(" @SUM(A1)") == "\"' @SUM(A1)\"");
  BOOST_TEST(cell("x;=1") == "\"x;=1\"");
  BOOST_TEST(cell("+1") == "+1");
  BOOST_TEST(cell("\x1B[31m\n") == "\\x1b[31m\\x0a");
}

BOOST_AUTO_TEST_SUITE_END()

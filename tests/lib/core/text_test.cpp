#include "core/text.hpp"

#include <vector>

#include "support/support.hpp"

BOOST_AUTO_TEST_SUITE(text)

using namespace foursplit::detail;

BOOST_AUTO_TEST_CASE(controls_and_broken_text_never_reach_a_terminal) {
  BOOST_TEST(printable("größe 温度") == "größe 温度");
  BOOST_TEST(printable("a\x1b[2J\n") == "a\\x1b[2J\\x0a");
  BOOST_TEST(printable("\xC2\x9B") == "\\xc2\\x9b");
  BOOST_TEST(printable("caf\xE9") == "caf\\xe9");
  BOOST_TEST(quote(std::string(500, 'x')).size() == 82U);
}

BOOST_AUTO_TEST_CASE(case_folds_beyond_ascii) {
  BOOST_TEST(fold_case("CAFÉ Łódź ΣΟΦΟΣ Ёж 温×") == fold_case("café łÓDŹ σοφος ёЖ 温×"));
  BOOST_TEST(fold_case("É") != fold_case("E"));
}

BOOST_AUTO_TEST_CASE(only_near_words_are_suggested) {
  const std::vector<std::string> words = {"train", "predict", "evaluate"};
  BOOST_TEST(suggest("trian", words) == "; did you mean 'train'?");
  BOOST_TEST(suggest("eval", words) == "; did you mean 'evaluate'?");
  BOOST_TEST(suggest("zebra", words).empty());
}

BOOST_AUTO_TEST_SUITE_END()

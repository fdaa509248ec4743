#include "core/options.hpp"

#include "foursplit/error.hpp"
#include "support/support.hpp"

BOOST_AUTO_TEST_SUITE(options)

using namespace foursplit;

std::string bracketed(std::string_view message) {
  return respell_options(message, [](std::string_view key, std::string_view value) {
    return "<" + std::string(key) + "|" + std::string(value) + ">";
  });
}

BOOST_AUTO_TEST_CASE(mentions_are_respelled_and_users_text_is_not) {
  BOOST_TEST(bracketed("`max_k` needs (`loss=huber`)") == "<max_k|> needs (<loss|huber>)");
  BOOST_TEST(bracketed("the model's 'it's `k` here' has `k`") == "the model's 'it's `k` here' has <k|>");
  BOOST_TEST(bracketed("a`k` and `My Column` and ` alone") == "a`k` and `My Column` and ` alone");
}

BOOST_AUTO_TEST_CASE(an_error_carries_its_field) {
  RunOptions run{.max_iterations = 0};
  BOOST_CHECK_EXCEPTION(detail::validate(option_table(run)), OptionError,
                        [](const OptionError& error) { return error.field() == "max_iterations"; });
}

BOOST_AUTO_TEST_CASE(values_keep_every_bit) {
  RunOptions saved{
      .steps = Steps::proven, .tau = 1.0 / 3, .seed = std::numeric_limits<std::int64_t>::min() + 1};
  RunOptions loaded{.tolerance = 1};
  detail::set_values(detail::values_of(option_table(saved)), option_table(loaded));
  BOOST_CHECK(loaded.steps == Steps::proven);
  BOOST_TEST(loaded.tau.value_or(0) == 1.0 / 3);
  BOOST_TEST(!loaded.tolerance.has_value());
  BOOST_TEST(loaded.seed == saved.seed);
}

BOOST_AUTO_TEST_CASE(facts_keep_their_order_and_refuse_another_kind) {
  Facts facts = {{"z", 1}, {"a", std::vector{0.5, 2.0}}};
  facts.update({{"z", "one"}, {"m", nullptr}});
  BOOST_CHECK(facts == Facts({{"z", "one"}, {"a", Facts::list({0.5, 2})}, {"m", nullptr}}));
  BOOST_TEST(test::error_of([&] { facts.at("z").number(); }) == "a number is needed, not text");
  BOOST_TEST(test::error_of([&] { facts.at("b"); }) == "'b' is missing");
  BOOST_CHECK_THROW(facts.at("a").at(2), Error);
  BOOST_TEST(Facts(UINT64_MAX).count() == UINT64_MAX);
}

BOOST_AUTO_TEST_SUITE_END()

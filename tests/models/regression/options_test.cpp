#include "core/options.hpp"

#include "regression/model.hpp"
#include "support/support.hpp"

BOOST_AUTO_TEST_SUITE(option_tables)

using namespace foursplit;
using namespace foursplit::detail;

void set(RegressionOptions& options, const std::string& name, std::string_view text) {
  const OptionTable table = option_table(options);
  std::ranges::find(table, name, &Option::name)->parse(text);
}

BOOST_AUTO_TEST_CASE(values_are_read_as_people_type_them) {
  RegressionOptions options;
  set(options, "max-iterations", "1e3");
  set(options, "ridge", "+0.5");
  set(options, "l1", "auto");
  set(options, "bounds", "-1:");
  set(options, "always", R"(a,"b, ""c""")");
  BOOST_TEST(*options.run.max_iterations == 1000);
  BOOST_TEST(*options.ridge == 0.5);
  BOOST_TEST(options.tune_l1);
  BOOST_TEST(!options.tune_ridge);
  BOOST_TEST(options.bounds.lower == -1);
  BOOST_TEST(std::isinf(options.bounds.upper));
  BOOST_CHECK(options.always == std::vector<std::string>({"a", "b, \"c\""}));
}

BOOST_AUTO_TEST_CASE(wrong_values_name_their_option) {
  const std::vector<std::pair<std::string, std::string>> mistakes = {
      {"k", "0"},       {"k", "-1"},       {"k", "2.5"},    {"k", "3x"},        {"ridge", "nan"},
      {"ridge", "inf"}, {"bounds", "2:1"}, {"bounds", "3"}, {"bounds", "nan:"}, {"loss", "logit"}};
  for (const auto& mistake : mistakes) {
    RegressionOptions options;
    const std::string message = test::error_of([&] { set(options, mistake.first, mistake.second); });
    BOOST_TEST(message.starts_with("`" + mistake.first + "` "), message);
  }
}

BOOST_AUTO_TEST_CASE(options_survive_the_manifest) {
  RegressionOptions saved{.k = 3,
                          .ridge = 0.1 + 0.2,
                          .intercept = false,
                          .loss = Loss::huber,
                          .always = {"a,b"},
                          .bounds = {.upper = 1.0 / 3},
                          .run = {.threads = 7, .seed = -5}};
  RegressionOptions loaded;
  set_values(parse_json(format_json(values_of(option_table(saved))), "manifest"), option_table(loaded));
  BOOST_CHECK(loaded.k == 3 && loaded.ridge == saved.ridge && !loaded.l1 && !loaded.tune_l1);
  BOOST_CHECK(!loaded.intercept && loaded.standardize && loaded.loss == Loss::huber &&
              loaded.always == saved.always);
  BOOST_CHECK(loaded.bounds.upper == saved.bounds.upper && loaded.run.seed == -5 && !loaded.run.threads);
}

BOOST_AUTO_TEST_SUITE_END()

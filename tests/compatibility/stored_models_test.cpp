#include <cmath>
#include <regex>

#include "support/support.hpp"

// Each folder format-N holds models as a release wrote them: NAME.fsm, rows to predict in NAME.in, and that
// release's predictions in NAME.out. The files are never rewritten; `store` adds a new folder.
BOOST_AUTO_TEST_SUITE(stored_models)

using namespace foursplit::test;
namespace fs = std::filesystem;

std::vector<std::string> cells_of(const std::string& text) {
  const std::regex separator("[,\n]");
  return {std::sregex_token_iterator(text.begin(), text.end(), separator, -1), {}};
}

/// Another processor rounds differently, and a repaired point is only as exact as its tolerance.
bool agree(const std::string& found, const std::string& stored) {
  return found == stored ||
         std::abs(std::stod(found) - std::stod(stored)) <= 1e-5 * (1 + std::abs(std::stod(stored)));
}

BOOST_AUTO_TEST_CASE(every_one_opens_and_predicts_as_it_did) {
  const Scratch scratch;
  int models = 0;
  for (const fs::path& path : fs::recursive_directory_iterator(source_file("tests/compatibility"))) {
    if (path.extension() != ".fsm") continue;
    ++models;
    BOOST_TEST_INFO_SCOPE(path);
    const std::string stem = (path.parent_path() / path.stem()).string();
    const auto outcome = scratch.run("stem='" + stem + "'" + R"(
      foursplit inspect "$stem.fsm" > shown && foursplit report "$stem.fsm" --output report.html > shown &&
      foursplit predict "$stem.fsm" "$stem.in")");
    BOOST_REQUIRE_MESSAGE(outcome.status == 0, outcome.err);
    const std::vector<std::string> stored = cells_of(read_file(stem + ".out"));
    BOOST_TEST(!stored.empty(), outcome.out);
    BOOST_TEST(std::ranges::equal(cells_of(outcome.out), stored, agree), outcome.out);
  }
  BOOST_TEST(models >= 7);
}

BOOST_AUTO_TEST_SUITE_END()

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <sstream>

#include "archive/json.hpp"
#include "core/random.hpp"
#include "foursplit/completion.hpp"
#include "support/support.hpp"

namespace foursplit::test {
namespace {

BOOST_AUTO_TEST_SUITE(grids)

using Line = std::vector<std::string>;
using Cells = std::vector<Line>;

Cells cells_in(const std::string& text) {
  Cells lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) {
    std::istringstream parts(line + ",");
    lines.emplace_back();
    for (std::string cell; std::getline(parts, cell, ',');) lines.back().push_back(cell);
  }
  return lines;
}

std::string text_of(const Cells& lines) {
  std::string text;
  for (const Line& line : lines) {
    for (const std::string& cell : line) text += cell + ",";
    text.back() = '\n';
  }
  return text;
}

enum Column : std::size_t { species, ring, seen, mass, wing, chill, eggs, site };

/// Three species of their own sizes, with a seventh of the measurements, species and sites blanked. Mass is
/// 20 times the wing's length, but for noise of deviation 100.
struct Birds {
  Birds() {
    detail::Random random(5);
    for (int i = 0; i < 300; ++i) {
      const std::size_t kind = random.below(3);
      const double length = std::round(100.0 * static_cast<double>(kind + 1) + 10 * random.normal());
      truth.push_back({Line{"wren", "dove", "crow"}[kind], fmt::format("R-{:03}", i),
                       fmt::format("2024-03-{:02}", 1 + i % 28),
                       fmt::format("{}", std::round(20 * length + 100 * random.normal()) + 0.5),
                       fmt::format("{}", length),
                       fmt::format("{}", std::round(-length / 4 + 30 + random.normal()) + 0.25),
                       std::to_string(2 * kind + random.below(2)), Line{"70", "20", "40"}[kind]});
      given.push_back(truth.back());
      for (const Column column : {species, seen, mass, wing, chill, eggs, site}) {
        if (random.below(7) == 0) given.back()[column].clear();
      }
    }
    folder.write("truth.csv", text_of(truth));
    folder.write("given.csv", text_of(given));
    ok("train completion given.csv --format grid --categorical site --model m.fsm");
  }

  std::string ok(const std::string& arguments) const {
    const Scratch::Outcome outcome = folder.run("foursplit " + arguments + " --threads 1");
    BOOST_REQUIRE_MESSAGE(outcome.status == 0, arguments << ": " << outcome.err);
    return outcome.out;
  }
  void refused(const std::string& arguments, const std::string& cause) const {
    const Scratch::Outcome outcome = folder.run("foursplit " + arguments);
    BOOST_TEST(outcome.status != 0, arguments);
    BOOST_TEST(contains(outcome.err, cause), arguments << ": " << outcome.err);
  }

  /// The mean over a column's holes of a measure of the filled cell and the true one.
  template <class Measure>
  double over_holes(const Cells& filled, Column column, const Measure& measure) const {
    double count = 0;
    double sum = 0;
    for (std::size_t i = 1; i < given.size(); ++i) {
      if (!given[i][column].empty()) continue;
      ++count;
      sum += measure(filled[i][column], truth[i][column]);
    }
    return sum / count;
  }
  double accuracy(const Cells& filled, Column column) const {
    return over_holes(filled, column, std::equal_to());
  }
  double rmse(const Cells& filled, Column column) const {
    return std::sqrt(over_holes(filled, column,
                                [](auto& a, auto& b) { return std::pow(std::stod(a) - std::stod(b), 2); }));
  }
  void check_given_cells(const Cells& filled) const {
    BOOST_REQUIRE(filled.size() == given.size());
    for (std::size_t i = 0; i < given.size(); ++i) {
      for (std::size_t j = 0; j < given[i].size(); ++j) {
        const bool stays = !given[i][j].empty() || j == seen;
        BOOST_REQUIRE_MESSAGE(stays ? filled[i][j] == given[i][j] : !filled[i][j].empty(),
                              "line " << i + 1 << ", column " << j + 1);
      }
    }
  }

  Cells truth = {{"species", "ring", "seen", "mass", "wing", "chill", "eggs", "site"}};
  Cells given = truth;
  Scratch folder;
};

BOOST_FIXTURE_TEST_CASE(a_table_is_filled_as_it_comes_and_its_holes_are_scored, Birds) {
  const Cells filled = cells_in(ok("predict m.fsm given.csv"));
  check_given_cells(filled);
  BOOST_TEST(accuracy(filled, species) > 0.95);
  BOOST_TEST(accuracy(filled, site) > 0.95);
  BOOST_TEST(rmse(filled, mass) < 200);
  BOOST_TEST(rmse(filled, chill) < 3);  // Most of its values are negative.

  const Facts scores = detail::parse_json(ok("evaluate m.fsm truth.csv --holes given.csv --json"), "scores");
  const Facts& columns = scores.at("by_column");
  BOOST_TEST(columns.size() == 6U);
  BOOST_TEST(columns.at("mass").at("rmse").number() == rmse(filled, mass),
             boost::test_tools::tolerance(1e-9));
  BOOST_TEST(columns.at("site").at("accuracy").number() == accuracy(filled, site),
             boost::test_tools::tolerance(1e-9));
  BOOST_TEST(detail::parse_json(ok("evaluate m.fsm truth.csv --json"), "scores").at("samples").integer() ==
             4 * 300);
  std::swap(truth[1], truth[2]);
  folder.write("shuffled.csv", text_of(truth));
  refused("evaluate m.fsm shuffled.csv --holes given.csv", "line 2");

  const Facts shown = detail::parse_json(folder.run("foursplit inspect m.fsm --json").out, "facts");
  BOOST_TEST(shown.at("categories").texts() == (Line{"species", "site"}), boost::test_tools::per_element());
  BOOST_TEST(shown.at("passed_through").texts() == (Line{"ring", "seen"}), boost::test_tools::per_element());

  const Cells rounded = cells_in(ok("predict m.fsm given.csv --round"));
  for (std::size_t i = 1; i < given.size(); ++i) {
    BOOST_TEST(rounded[i][eggs] == fmt::format("{}", std::round(std::stod(filled[i][eggs]))));
    BOOST_TEST(rounded[i][mass] == filled[i][mass]);
  }
}

BOOST_FIXTURE_TEST_CASE(later_rows_may_have_other_columns_and_levels, Birds) {
  folder.write("new.csv", "wing,note,species,site\n301,late,,\n99,,auk,\n,,dove,20.0\n");
  const Cells filled = cells_in(ok("predict m.fsm new.csv"));
  BOOST_TEST(filled[1] == (Line{"301", "late", "crow", "40"}), boost::test_tools::per_element());
  BOOST_TEST(filled[2] == (Line{"99", "", "auk", "70"}), boost::test_tools::per_element());
  BOOST_TEST(std::abs(std::stod(filled[3][0]) - 200) < 15);

  ok("train completion given.csv --warm-start m.fsm --model again.fsm");
  BOOST_TEST(accuracy(cells_in(ok("predict again.fsm given.csv")), site) > 0.95);

  folder.write("odd.csv", "wing,beak\n100,3\n");
  refused("predict m.fsm odd.csv", "'beak'");
  folder.write("pairs.csv", "1,wing\n");
  refused("predict m.fsm pairs.csv --round", "grid");
  refused("predict m.fsm given.csv --draws 2", "--output");
  refused("train completion given.csv --format grid --bounds 0: --model x.fsm", "below the bound");
  refused("train completion given.csv --format grid --implicit --model x.fsm", "'species'");
}

BOOST_FIXTURE_TEST_CASE(draws_differ_from_each_other_as_much_as_from_the_truth, Birds) {
  ok("predict m.fsm given.csv --draws 2 --round --output d.csv");
  BOOST_TEST(!std::filesystem::exists(folder / "d.csv"));
  const Cells first = cells_in(read_file(folder / "d-1.csv"));
  const Cells second = cells_in(read_file(folder / "d-2.csv"));
  check_given_cells(first);
  BOOST_TEST(accuracy(first, species) > 0.85);
  BOOST_TEST(std::ranges::none_of(
      first, [](const Line& line) { return line[eggs].find_first_of("-.") != std::string::npos; }));
  const double from_truth = rmse(first, mass);
  truth = second;
  BOOST_TEST(rmse(first, mass) > 0.6 * from_truth);
  BOOST_TEST(rmse(first, mass) < 1.6 * from_truth);

  ok("predict m.fsm - --draws 1 --round --output e.csv < given.csv");
  BOOST_TEST(read_file(folder / "e-1.csv") == read_file(folder / "d-1.csv"));
}

BOOST_AUTO_TEST_CASE(each_column_has_its_own_bounds_and_the_model_knows_its_missing_cells) {
  const Scratch folder;
  std::string text = "a,b,c\n";
  for (int i = 1; i <= 40; ++i) text += fmt::format("{},{},{}\n", i, i == 7 ? -999 : 2 * i, i - 20);
  folder.write("t.csv", text);
  const auto outcome = folder.run(
      "foursplit train completion t.csv --format grid --missing=-999 --model m.fsm >shown && "
      "printf 'a,b,c\\n-30,-999,\\n' | foursplit predict m.fsm -");
  BOOST_REQUIRE_MESSAGE(outcome.status == 0, outcome.err);
  const Line filled = cells_in(outcome.out)[1];
  BOOST_TEST(filled[1] == "0");
  BOOST_TEST(std::stod(filled[2]) < -20);
}

BOOST_AUTO_TEST_CASE(a_table_in_memory_keeps_its_columns) {
  Table table{{text_column("name", {}), {"x"}, {"zone"}, {"id"}}};
  Line names;
  for (int i = 0; i < 60; ++i) {
    names.push_back(fmt::format("n{}", i));
    table.columns[1].numbers.push_back(i == 4 ? NAN : 10 * (i % 2) + 0.01 * (i % 5));
    table.columns[2].numbers.push_back(i == 9 ? NAN : 3 + 4 * (i % 2));
    table.columns[3].numbers.push_back(i == 2 ? NAN : 1.0 * i);
  }
  table.columns[0] = text_column("name", names);
  MatrixCompletion model;
  model.fit(
      make_ratings(table, {.read = {.format = Format::grid}, .ignore = {"id"}, .categorical = {"zone"}}));
  std::stringstream saved;
  model.save(saved);
  BOOST_TEST(MatrixCompletion::load(saved).fill(table).empty());
  BOOST_TEST(table.columns[0].levels == names);
  BOOST_TEST(table.columns[1].numbers[4] < 2);
  BOOST_TEST(table.columns[2].numbers[9] == 7);
  BOOST_TEST(std::isnan(table.columns[3].numbers[2]));
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace
}  // namespace foursplit::test

#include <algorithm>
#include <cmath>
#include <map>
#include <sstream>
#include <string>
#include <vector>

#include "support/support.hpp"

BOOST_AUTO_TEST_SUITE(paper)

using namespace foursplit::test;

struct Run {
  double iterations = 0;
  double objective = 0;
  int nonzeros = 0;
};

/// By problem and method.
using Runs = std::map<std::string, std::map<std::string, Run>>;

Runs rerun(const Scratch& scratch, const std::string& arguments) {
  const Scratch::Outcome outcome = scratch.run("foursplit-paper run --output out " + arguments);
  BOOST_TEST_REQUIRE(outcome.status == 0, outcome.err);
  std::istringstream lines(read_file(scratch / "out/runs.csv"));
  Runs runs;
  std::string line;
  for (std::getline(lines, line); std::getline(lines, line);) {
    std::istringstream text(line);
    std::vector<std::string> cells(8);
    for (std::string& cell : cells) std::getline(text, cell, ',');
    runs[cells[0]][cells[1]] = {std::stod(cells[3]), std::stod(cells[6]), std::stoi(cells[7])};
  }
  return runs;
}

bool is_near(double value, double expected, double share) { return std::abs(value / expected - 1) <= share; }

BOOST_AUTO_TEST_CASE(small_completion_problems_give_the_tables_and_figures) {
  const Scratch scratch;
  Runs runs = rerun(scratch, "--sizes 20 --methods bian-zhang,dao,gradient,1,1.6,1.7,1.8,2,adaptive");
  BOOST_TEST_REQUIRE(runs.size() == 2U);
  for (auto& [problem, by_method] : runs) {
    BOOST_TEST(!by_method.contains("2"));
    BOOST_TEST(by_method["bian-zhang"].iterations > by_method["dao"].iterations);
    BOOST_TEST(is_near(by_method["gradient"].iterations, by_method["1"].iterations, 0.01));
    for (const auto& [method, run] : by_method) {
      BOOST_TEST(is_near(run.objective, by_method["1"].objective, 1e-6));
      BOOST_TEST((method == "adaptive" || run.iterations >= by_method["1.7"].iterations));
    }
  }
  BOOST_TEST(
      contains(read_file(scratch / "out/tables.md"), "| Bian and Zhang | Dao et al. | τ = 1 | Adaptive |"));
  for (const std::string name : {"figure-1", "figure-2a", "figure-2b", "figure-3", "completion"}) {
    BOOST_TEST(read_file(scratch / ("out/" + name + ".svg")).ends_with("</svg>\n"));
  }
}

BOOST_AUTO_TEST_CASE(wrong_input_is_refused) {
  const Scratch scratch;
  BOOST_TEST(scratch.run("foursplit-paper run --output out --methods 2.5").status == 2);
  BOOST_TEST(scratch.run("foursplit-paper run --output out --sizes 0").status == 2);
  BOOST_TEST(contains(scratch.run("foursplit-paper run absent --output out").err, "absent"));
}

BOOST_AUTO_TEST_CASE(the_reference_runs_reproduce_and_adaptive_mode_beats_them, *needs_real_data()) {
  struct Reference {
    std::map<std::string, double> iterations;
    double objective;
    int nonzeros;
  };
  const std::map<std::string, Reference> references = {
      {"a9a", {{{"dc", 19496}, {"1", 19502}, {"1.5", 13001}, {"1.9", 10264}}, 7349.4081, 62}},
      {"cpusmall_scale", {{{"dc", 56373}, {"1", 56375}, {"1.5", 37583}, {"1.9", 29670}}, 426702.4481, 12}},
      {"ijcnn1", {{{"dc", 239}, {"1", 249}, {"1.5", 165}, {"1.9", 129}, {"2", 125}}, 6621.7179, 22}},
      {"phishing", {{{"dc", 7740}, {"1", 7738}, {"1.5", 5158}, {"1.9", 4071}}, 403.1201, 21}},
      {"heart", {{{"dc", 89462}, {"1", 89462}, {"1.5", 59642}, {"1.9", 47086}, {"2", 61747}}, 73.6141, 12}}};
  std::string arguments = "--sizes none --methods dc,1,1.5,1.9,2,adaptive";
  for (const auto& [name, reference] : references)
    arguments += " '" + real_data("libsvm/" + name).string() + "'";
  Runs runs = rerun(Scratch(), arguments);

  std::vector<double> gains;
  for (const auto& [name, reference] : references) {
    BOOST_TEST(runs[name].size() == reference.iterations.size() + 1);
    double least = 1e9;
    for (const auto& [method, iterations] : reference.iterations) {
      const Run& run = runs[name][method];
      BOOST_TEST(is_near(run.iterations, iterations, 0.01),
                 name << " by " << method << ": " << run.iterations);
      BOOST_TEST(is_near(run.objective, reference.objective, 1e-5));
      BOOST_TEST(run.nonzeros == reference.nonzeros);
      least = std::min(least, run.iterations);
    }
    gains.push_back(least / runs[name].at("adaptive").iterations);
  }
  std::ranges::sort(gains);
  BOOST_TEST(gains[0] >= 8);
  BOOST_TEST(gains[2] >= 100);
}

BOOST_AUTO_TEST_CASE(heart_matches_the_papers_table_with_its_weights_exchanged, *needs_real_data()) {
  Runs runs = rerun(Scratch(), "--sizes none --methods 1.5,1.9,2 --ridge 10 --lambda 5 '" +
                                   real_data("libsvm/heart").string() + "'");
  BOOST_TEST(is_near(runs["heart"]["1.5"].iterations, 67228, 0.01));
  BOOST_TEST(is_near(runs["heart"]["1.9"].iterations, 53075, 0.01));
  BOOST_TEST(is_near(runs["heart"]["2"].iterations, 97789, 0.01));
}

BOOST_AUTO_TEST_SUITE_END()

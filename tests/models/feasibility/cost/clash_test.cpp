#include "models/feasibility/helpers.hpp"

BOOST_AUTO_TEST_SUITE(clashes)

using namespace foursplit;
using namespace foursplit::test;
using arma::mat;
using arma::vec;
using detail::Random;
using Clash = std::map<std::string, std::vector<std::int64_t>>;

Clash clash_of(const FeasibilityProblem& problem) {
  Feasibility model;
  BOOST_TEST(to_string(model.fit(problem).status) == "not_found");
  BOOST_TEST(model.summary().at("infeasible").boolean() == !model.clash().empty());
  return model.clash();
}

/// Inequalities clash, and need each other to, if their rows have just one dependence, which is positive and
/// makes the right sides negative (Farkas's lemma).
BOOST_AUTO_TEST_CASE(the_named_rows_are_a_smallest_certificate) {
  for (std::int64_t seed = 0; seed < 10; ++seed) {
    BOOST_TEST_INFO_SCOPE("seed " << seed);
    Random random(seed);
    constexpr arma::uword n = 6;
    const mat rows = gaussian(random, 40, n);
    const vec sides = gaussian(random, 40) - 0.3;
    FeasibilityProblem problem{.rows = n};
    for (arma::uword set = 0; set < 10; ++set) {
      const arma::span own(4 * set, 4 * set + 3);
      problem.sets.push_back({sets::linear(mat(rows.rows(own)), {}, sides(own)), std::to_string(set)});
    }
    const Clash clash = clash_of(problem);
    std::vector<arma::uword> named;
    for (const auto& [name, own] : clash) {
      for (const std::int64_t row : own) named.push_back(4 * std::stoul(name) + row);
      FeasibilityProblem rest{.rows = n};
      for (const Constraint& set : problem.sets) {
        if (set.name != name && clash.contains(set.name)) rest.sets.push_back(set);
      }
      solved(rest);
    }
    const mat dependences = arma::null(mat(rows.rows(arma::uvec(named)).t()));
    BOOST_REQUIRE_EQUAL(dependences.n_cols, 1U);
    const vec multipliers = dependences / dependences(0);
    BOOST_TEST(multipliers.min() > 0);
    BOOST_TEST(arma::dot(multipliers, sides(arma::uvec(named))) < 0);
  }
}

BOOST_AUTO_TEST_CASE(curved_sets_clash_too) {
  // Each two of these discs overlap.
  const std::vector<Constraint> discs = {{sets::ball(1.1, vec{-1, 0}), "left"},
                                         {sets::ball(9), "wide"},
                                         {sets::ball(1.1, vec{1, 0}), "right"},
                                         {sets::ball(1.1, vec{0, 1.8}), "top"}};
  BOOST_TEST((clash_of({.rows = 2, .sets = discs}) == Clash{{"left", {}}, {"right", {}}, {"top", {}}}));

  const mat block = {{1, 0.9, -0.9}, {0.9, 1, 0.9}, {-0.9, 0.9, 1}};
  BOOST_TEST((clash_of({.sets = {{sets::psd()}, {sets::symmetric()}, {sets::fixed(block), "kept"}},
                        .near = block}) == Clash{{"kept", {}}, {"psd", {}}}));
}

BOOST_AUTO_TEST_CASE(a_nonconvex_set_clashes_through_its_hull) {
  const std::vector<Constraint> sets = {
      {sets::simplex(), "budget"}, {sets::sparse(2), "few"}, {sets::box(0, 0.4), "cap"}};
  Feasibility model({.run = {.max_iterations = 2000}});
  const FitReport report = model.fit({.rows = 5, .sets = sets});
  BOOST_TEST(model.clash().size() == 3U);
  BOOST_TEST(contains(report.warnings.back(), "infeasible"), report.warnings.back());
}

BOOST_AUTO_TEST_CASE(a_feasible_problem_is_never_called_infeasible) {
  for (std::int64_t seed = 0; seed < 24; ++seed) {
    BOOST_TEST_INFO_SCOPE("seed " << seed);
    Random random(seed);
    // All the sets touch at one far point, some at narrow angles, and a short budget makes the search fail.
    const vec point = std::pow(10, seed % 4) * gaussian(random, 5), normal = gaussian(random, 5);
    const mat rows =
        std::pow(0.01, seed % 3) * gaussian(random, 9, 5) + arma::sign(gaussian(random, 9)) * normal.t();
    FeasibilityProblem problem{.rows = 5};
    for (arma::uword row = 0; row < 9; ++row)
      problem.sets.push_back({sets::halfspaces(mat(rows.row(row)), vec(rows.row(row) * point))});
    for (const double side : {-1.0, 1.0}) {
      if (seed >= 12) problem.sets.push_back({sets::ball(arma::norm(normal), vec(point + side * normal))});
    }
    Feasibility model({.run = {.max_iterations = 3}});
    model.fit(problem);
    BOOST_TEST(model.clash().empty());
  }
}

BOOST_AUTO_TEST_CASE(nor_is_a_degenerate_one) {
  const Scratch scratch;
  Feasibility model({.run = {.max_iterations = 3}});
  model.fit_file(write_problem(
      scratch,
      {.puzzle = "8..........36......7..9.2...5...7.......457.....1...3...1....68..85...1..9....4.."}));
  BOOST_TEST(model.clash().empty());

  // Dependent equations that leave a corner of the cube, with right sides as a table rounds them.
  Random random(1);
  for (int draw = 0; draw < 10; ++draw) {
    const mat rows =
        arma::round(gaussian(random, 60, 45) / 2) * arma::round(gaussian(random, 45, 80) / 2) / 3;
    const vec corner = arma::conv_to<vec>::from(gaussian(random, 80) > 0.5);
    const vec sides = arma::round(1e9 * rows * corner) / 1e9;
    model.fit({.rows = 80, .sets = {{sets::binary()}, {sets::linear(rows, sides, sides)}}});
    BOOST_TEST(model.clash().empty());
  }
}

BOOST_AUTO_TEST_CASE(a_search_that_gave_up_says_how_to_go_on) {
  const FeasibilityProblem odd = {.rows = 2,
                                  .sets = {{sets::integer()}, {sets::affine(mat{{2, 2}}, vec{1})}}};
  Feasibility model({.run = {.max_iterations = 1000}});
  const FitReport report = model.fit(odd);
  BOOST_TEST(model.clash().empty());
  BOOST_TEST(contains(report.warnings.back(), "gave up"));
  BOOST_TEST(contains(report.warnings.back(), "`time_limit`"));

  // With a time limit alone, the search outlasts its default budget. The callback ends it.
  const FitReport by_default = Feasibility().fit(odd);
  const auto until_past = [&](const Iteration& step) {
    return step.iteration < by_default.iterations + 10'000;
  };
  BOOST_TEST(to_string(Feasibility({.run = {.time_limit = 1e6, .callback = until_past}}).fit(odd).status) ==
             "interrupted");
}

BOOST_AUTO_TEST_SUITE_END()

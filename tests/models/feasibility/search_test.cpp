#include <array>
#include <sstream>

#include "models/feasibility/helpers.hpp"

BOOST_AUTO_TEST_SUITE(search)

using namespace foursplit;
using namespace foursplit::test;
using arma::mat;
using arma::vec;
using detail::ProblemFamily;

const std::string hard_puzzle =
    "8..........36......7..9.2...5...7.......457.....1...3...1....68..85...1..9....4..";

mat solve_generated(const Scratch& scratch, const detail::ProblemRecipe& recipe) {
  Feasibility model;
  BOOST_REQUIRE_EQUAL(to_string(model.fit_file(write_problem(scratch, recipe)).status), "feasible");
  return model.point();
}

BOOST_AUTO_TEST_CASE(queens_do_not_attack_each_other) {
  const Scratch scratch;
  for (const int n : {4, 8, 20}) {
    const mat board = solve_generated(scratch, {.family = ProblemFamily::queens, .size = n});
    BOOST_TEST(arma::accu(board == 1) == static_cast<arma::uword>(n));
    BOOST_TEST(arma::all(arma::sum(board, 0) == 1));
    BOOST_TEST(arma::all(arma::sum(board, 1) == 1));
    const mat mirrored = arma::fliplr(board);
    for (int line = 1 - n; line < n; ++line) {
      BOOST_TEST(std::max(arma::accu(board.diag(line)), arma::accu(mirrored.diag(line))) <= 1);
    }
  }
}

BOOST_AUTO_TEST_CASE(planted_points_are_recovered) {
  const Scratch scratch;
  for (int seed = 0; seed < 3; ++seed) {
    const mat sparse = solve_generated(scratch, {.family = ProblemFamily::sparse_recovery, .seed = seed});
    BOOST_TEST(gap(sparse, read_csv(scratch / "p-planted.csv").t()) < 1e-9);
    const mat phase = solve_generated(scratch, {.family = ProblemFamily::phase_retrieval, .seed = seed});
    const mat planted = read_csv(scratch / "p-planted.csv").t();
    BOOST_TEST(std::min(gap(phase, planted), gap(phase, -planted)) < 1e-9);
    const mat distances = solve_generated(scratch, {.family = ProblemFamily::distance_matrix, .seed = seed});
    BOOST_TEST(gap(distances, read_csv(scratch / "p-planted.csv")) < 1e-4);
  }
}

BOOST_AUTO_TEST_CASE(a_portfolio_holds_few_assets) {
  const vec weights = solve_generated(Scratch(), {.family = ProblemFamily::portfolio});
  BOOST_TEST(arma::accu(weights != 0) <= 10U);
  BOOST_TEST(weights.min() >= 0);
  BOOST_TEST(weights.max() <= 0.2);
  BOOST_TEST(std::abs(arma::accu(weights) - 1) < 1e-9);
}

BOOST_AUTO_TEST_CASE(many_inequalities_go_through_their_image) {
  const arma::uword n = 1500;
  arma::sp_mat differences(n - 1, n);
  differences.diag().ones();
  differences.diag(1).fill(-1);
  detail::Random random(1);
  const vec near = arma::linspace(0, 300, n) + gaussian(random, n);
  const vec point = solved({.sets = {{sets::halfspaces(differences, vec{0})}}, .near = near});
  // The conditions of isotonic regression: the residual's running sum is never negative, and zero at a jump.
  const vec sums = arma::cumsum(near - point).eval().head_rows(n - 1);
  BOOST_TEST(arma::diff(point).min() > -1e-6);
  BOOST_TEST(sums.min() > -1e-4);
  BOOST_TEST(std::abs(arma::dot(sums, arma::diff(point))) < 1e-3);
}

BOOST_AUTO_TEST_CASE(sets_that_do_not_meet_are_not_found) {
  for (const Strategy strategy : {Strategy::lifted, Strategy::direct}) {
    for (const mat& near : {mat(), mat(vec{5, 5})}) {
      Feasibility model({.strategy = strategy});
      const FitReport report =
          model.fit({2, 1, {{sets::ball(1), "left"}, {sets::ball(1, vec{3, 0}), "right"}}, near});
      BOOST_TEST(to_string(report.status) == "not_found");
      BOOST_TEST(report.iterations < 2000);
      BOOST_TEST(std::abs(model.distances().at("left") + model.distances().at("right") - 1) < 1e-3);
      BOOST_TEST(contains(report.warnings.at(0), "'right'"));
    }
  }
}

BOOST_AUTO_TEST_CASE(impossible_puzzles_are_not_found) {
  const Scratch scratch;
  Feasibility model({.run = {.max_iterations = 5000}});
  const FitReport plain = model.fit_file(write_problem(scratch, {.puzzle = "55" + std::string(79, '.')}));
  BOOST_TEST((plain.status == Status::not_found));
  BOOST_TEST(plain.iterations < 1000);
  BOOST_TEST(plain.residual >= 1);
  // The second cell of the one solution is 1, but no single group shows that.
  const FitReport hidden = model.fit_file(write_problem(scratch, {.puzzle = "82" + hard_puzzle.substr(2)}));
  BOOST_TEST((hidden.status == Status::not_found));
  BOOST_TEST(hidden.iterations == 5000);
  BOOST_TEST(hidden.residual >= 1);
}

BOOST_AUTO_TEST_CASE(fixed_entries_are_followed_through_groups_as_brute_force_says) {
  const SetPtr rows = sets::one_hot({{0, 1, 2}, {3, 4, 5}, {6, 7, 8}});
  const SetPtr columns = sets::on({0, 3, 6, 1, 4, 7, 2, 5, 8}, rows);
  Feasibility model({.run = {.max_iterations = 2000}});
  model.fit({3, 3, {{rows}, {columns}}});
  detail::Random random(1);
  for (int draw = 0; draw < 200; ++draw) {
    const std::array cells = {
        0.0, 0.0, 1.0, arma::datum::nan, arma::datum::nan, arma::datum::nan, arma::datum::nan};
    const mat given = mat(1, 9).imbue([&] { return cells.at(random.below(cells.size())); });
    const Repairs repairs = model.predict(given, {.keep_given = true});
    bool exists = false;
    bool is_among_them = false;
    std::array order = {0, 1, 2};
    do {
      mat permutation(1, 9, arma::fill::zeros);
      for (int row = 0; row < 3; ++row) permutation(3 * row + order.at(row)) = 1;
      if (arma::accu(given + permutation == 1) > 0) continue;
      exists = true;
      is_among_them = is_among_them || gap(repairs.points, permutation) == 0;
    } while (std::ranges::next_permutation(order).found);
    BOOST_TEST((repairs.statuses[0] == Status::feasible) == exists);
    BOOST_TEST(is_among_them == exists);
  }
}

BOOST_AUTO_TEST_CASE(sets_that_meet_at_a_narrow_angle_take_few_steps) {
  const vec point = solved({20'000, 1, {{sets::box(0, 0.1)}, {sets::simplex()}, {sets::sparse(15)}}},
                           {.run = {.max_iterations = 1000}});
  BOOST_TEST(arma::accu(point != 0) <= 15);
  BOOST_TEST(point.max() <= 0.1);
  BOOST_TEST(std::abs(arma::accu(point) - 1) < 1e-4);
}

BOOST_AUTO_TEST_CASE(fixed_entries_that_differ_are_never_feasible) {
  Feasibility model;
  const mat lopsided = {{1, 0.5}, {0.5 + 1e-9, 1}};
  BOOST_TEST(to_string(model.fit({2, 2, {{sets::fixed(lopsided)}, {sets::symmetric()}}}).status) ==
             "not_found");
}

BOOST_AUTO_TEST_CASE(the_seed_alone_decides_the_point_and_the_trace) {
  const Scratch scratch;
  const auto path = write_problem(scratch, {.puzzle = hard_puzzle});
  // The small budgets end in the middle of an attempt.
  for (const std::int64_t budget : {1, 777, 2345, 100'000}) {
    const auto run = [&](std::int64_t threads, bool traced) {
      std::vector<double> trace;
      FeasibilityOptions options{.run = {.max_iterations = budget, .threads = threads, .seed = 3}};
      if (traced)
        options.run.callback = [&](const Iteration& step) { return trace.push_back(step.merit), true; };
      Feasibility model(options);
      const FitReport report = model.fit_file(path);
      BOOST_TEST(report.iterations <= budget);
      BOOST_TEST(static_cast<std::int64_t>(trace.size()) == (traced ? report.iterations : 0));
      std::ostringstream bytes;
      model.save(bytes);
      return std::pair(bytes.str(), trace);
    };
    const auto serial = run(1, true);
    BOOST_TEST((run(3, true) == serial));
    BOOST_TEST((run(4, false).first == serial.first));
  }
}

/// Every slot of the direct strategy has a set.
FeasibilityProblem four_slots() {
  return {.sets = {{sets::affine(mat(1, 6, arma::fill::ones), vec{2})},
                   {sets::sparse(3)},
                   {sets::ball(1.3)},
                   {sets::box(-1, 0.8)},
                   {sets::sphere(1.2)}},
          .near = vec{3, 2, 1, 0.1, 0, -0.1}};
}

BOOST_AUTO_TEST_CASE(the_direct_strategy_solves_an_easy_problem) {
  for (const Steps steps : {Steps::adaptive, Steps::proven}) {
    const vec point = solved(four_slots(), {Strategy::direct, {.steps = steps}});
    BOOST_TEST(arma::accu(point != 0) <= 3U);
    BOOST_TEST(std::abs(arma::accu(point) - 2) < 1e-5);
    BOOST_TEST(std::abs(arma::norm(point) - 1.2) < 1e-5);
    BOOST_TEST(point.max() <= 0.8);
  }
}

BOOST_AUTO_TEST_CASE(proven_steps_never_raise_the_merit) {
  FeasibilityProblem problem = four_slots();
  problem.rows = 6;
  problem.near.reset();
  for (const Strategy strategy : {Strategy::lifted, Strategy::direct}) {
    std::vector<double> merits;
    const auto keep = [&](const Iteration& step) { return merits.push_back(step.merit), true; };
    Feasibility({strategy, {.steps = Steps::proven, .tau = 1.3, .max_iterations = 20, .callback = keep}})
        .fit(problem);
    BOOST_TEST(merits.size() == 20U);
    BOOST_TEST(std::ranges::is_sorted(merits, std::greater()));
  }
}

BOOST_AUTO_TEST_CASE(a_stop_leaves_the_best_point) {
  const FeasibilityProblem parity{3, 1, {{sets::binary()}, {sets::affine(mat{2, 2, 2}, vec{3})}}};
  const std::atomic<bool> stop = true;
  Feasibility stopped({.run = {.stop = &stop}});
  BOOST_TEST(to_string(stopped.fit(parity).status) == "interrupted");
  BOOST_TEST(stopped.point().is_finite());
  const FitReport refused =
      Feasibility({.run = {.callback = [](const Iteration& step) { return step.iteration < 5; }}})
          .fit(parity);
  BOOST_TEST((refused.status == Status::interrupted));
  BOOST_TEST(refused.iterations == 5);
  BOOST_TEST(to_string(Feasibility({.run = {.max_iterations = 1'000'000'000'000, .time_limit = 0.02}})
                           .fit(parity)
                           .status) == "time_limit");
}

/// Matrices whose first row is zero.
class BlankFirstRow final : public Set {
  void project(const mat& point, mat& nearest) const override {
    nearest = point;
    nearest.row(0).zeros();
  }
  bool is_convex() const override { return true; }
};

BOOST_AUTO_TEST_CASE(a_users_set_fits_but_cannot_be_saved) {
  Feasibility model;
  model.fit({.sets = {{std::make_shared<BlankFirstRow>(), "mine"}, {sets::box(-9, 5)}},
             .near = mat{{1, 2, 3}, {4, 5, 6}}});
  BOOST_TEST(gap(model.point(), mat{{0, 0, 0}, {4, 5, 5}}) < 1e-6);
  std::ostringstream bytes;
  BOOST_TEST(contains(error_of([&] { model.save(bytes); }), "'mine'"));
}

BOOST_AUTO_TEST_CASE(a_saved_model_keeps_every_kind_of_data) {
  arma::sp_mat sum(1, 6);
  sum(0, 1) = sum(0, 4) = 1;
  Feasibility model({.run = {.tolerance = 1e-8}});
  model.fit({2,
             3,
             {{sets::affine(sum, vec{1})},
              {sets::one_hot({{0, 3}})},
              {sets::halfspaces(mat{1, 1, 1, 0, 0, 0}, vec{4}), "", 2.5},
              {sets::on({1}, {1, 2},
                        sets::any_of({sets::on({0}, sets::box(3, arma::datum::inf)), sets::sphere(1)}))}}});
  std::stringstream bytes;
  model.save(bytes);
  const Feasibility loaded = Feasibility::load(bytes);
  detail::Random random(1);
  const mat points = 3 * gaussian(random, 4, 6);
  BOOST_TEST(gap(loaded.point(), model.point()) == 0);
  BOOST_TEST((loaded.distances() == model.distances()));
  BOOST_TEST((loaded.distances(points.row(0)) == model.distances(points.row(0))));
  BOOST_TEST(gap(loaded.predict(points).points, model.predict(points).points) == 0);
  BOOST_TEST(loaded.options().run.tolerance.value_or(0) == 1e-8);
  BOOST_CHECK_THROW(Feasibility().point(), Error);
}

BOOST_AUTO_TEST_SUITE_END()

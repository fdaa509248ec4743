#include "models/feasibility/helpers.hpp"

BOOST_AUTO_TEST_SUITE(nearest)

using namespace foursplit;
using namespace foursplit::test;
using arma::mat;
using arma::vec;

FeasibilityProblem correlation(const mat& near, const sets::PsdOptions& psd = {}) {
  return {.sets = {{sets::psd(psd)}, {sets::symmetric()}, {sets::diagonal(1.0)}}, .near = near};
}

mat broken_matrix(arma::uword order, double spread) {
  detail::Random random(order);
  mat matrix = arma::symmatu(spread * gaussian(random, order, order));
  matrix.diag().ones();
  return matrix;
}

/// Dykstra's method, as the independent answer.
mat dykstra(const FeasibilityProblem& problem) {
  mat point = problem.near;
  std::vector<mat> corrections(problem.sets.size(), 0 * point);
  for (int round = 0; round < 3000; ++round) {
    for (std::size_t i = 0; i < corrections.size(); ++i) {
      const mat shifted = point + corrections[i];
      problem.sets[i].set->project(shifted, point);
      corrections[i] = shifted - point;
    }
  }
  return point;
}

BOOST_AUTO_TEST_CASE(convex_sets_give_dykstras_point) {
  for (int seed = 0; seed < 20; ++seed) {
    detail::Random random(seed);
    const mat equations = gaussian(random, 2, 9), inequalities = gaussian(random, 4, 9);
    const vec inside(9, arma::fill::value(0.2));
    // The sets cover the entries unevenly, and one of them not at all.
    const FeasibilityProblem problem{.sets = {{sets::affine(equations, equations * inside)},
                                              {sets::symmetric()},
                                              {sets::on({0, 1, 2, 5}, sets::ball(1))},
                                              {sets::on({1, 4}, sets::box(0, 0.5))},
                                              {sets::on({8}, sets::fixed(vec{0.2}))},
                                              {sets::halfspaces(inequalities, inequalities * inside + 0.3)}},
                                     .near = 2 * gaussian(random, 3, 3)};
    const mat expected = dykstra(problem);
    BOOST_TEST(gap(solved(problem), expected) < 1e-6);
    BOOST_TEST(gap(solved(problem, {.run = {.steps = Steps::proven}}), expected) < 1e-4);
    BOOST_TEST(gap(solved(problem, {.run = {.tau = 1.6}}), expected) < 1e-4);
  }
}

BOOST_AUTO_TEST_CASE(holds_at_any_scale_and_from_far_away) {
  for (const double scale : {1e-9, 1.0, 1e5}) {
    for (const double far : {1.0, 1e3, 1e6}) {
      const mat point = solved({.sets = {{sets::ball(scale)}, {sets::box(-scale, 0.6 * scale)}},
                                .near = scale * far * vec{5, -2}});
      BOOST_TEST(gap(point / scale, vec{0.6, -0.8}) < 1e-4, "scale " << scale << ", far " << far);
    }
  }
}

BOOST_AUTO_TEST_CASE(a_correlation_matrix_is_valid_to_rounding) {
  for (const double spread : {0.2, 0.6}) {
    const FeasibilityProblem problem = correlation(broken_matrix(12, spread));
    const mat point = solved(problem);
    BOOST_TEST(point.is_symmetric());
    BOOST_TEST(arma::all(point.diag() == 1));
    BOOST_TEST(arma::eig_sym(point).min() > -1e-13);
    BOOST_TEST(gap(point, dykstra(problem)) < 1e-6);
  }
}

void check_rank_and_block(const mat& broken) {
  const vec values = arma::eig_sym(solved(correlation(broken, {.rank = 3})));
  BOOST_TEST(arma::accu(arma::abs(values) > 1e-10) <= 3U);

  FeasibilityProblem problem = correlation(broken, {.min_eigenvalue = 1e-5});
  // The first variable and the one least correlated with it make a block that is valid by itself.
  const sets::Entries lines = {0, arma::index_min(arma::abs(broken.col(0)))};
  const arma::uvec block(lines);
  problem.sets.push_back({sets::on(lines, lines, sets::fixed(broken(block, block)))});
  const mat point = solved(problem);
  mat factor;
  BOOST_TEST(arma::chol(factor, point));
  BOOST_TEST(arma::accu(point(block, block) != broken(block, block)) == 0U);
}

BOOST_AUTO_TEST_CASE(keeps_a_rank_or_a_block) { check_rank_and_block(broken_matrix(15, 0.3)); }

BOOST_AUTO_TEST_CASE(reaches_the_published_distances, *needs_real_data()) {
  const std::map<std::string, double> distances = {{"high02", 0.5277905},   {"tec03", 0.03741667},
                                                   {"mmb13", 30.33236},     {"fing97", 0.04907808},
                                                   {"beyu11", 0.009591118}, {"usgs13", 0.05505106}};
  for (const auto& [name, distance] : distances) {
    const mat broken = read_csv(real_data("correlation/" + name + ".csv"));
    BOOST_TEST(gap(solved(correlation(broken)), broken) == distance, boost::test_tools::tolerance(1e-6));
    check_rank_and_block(broken);
  }
}

BOOST_AUTO_TEST_CASE(a_nonconvex_set_gives_the_best_support) {
  int matched = 0;
  for (int seed = 0; seed < 20; ++seed) {
    detail::Random random(seed);
    const vec near = gaussian(random, 12) / 3;
    const vec point = solved({.sets = {{sets::sparse(3)}, {sets::simplex()}}, .near = near});
    // The nearest sparse point of a simplex lies on the largest entries.
    const arma::uvec support = arma::find(near >= vec(arma::sort(near))(9));
    mat part;
    sets::simplex()->project(near(support), part);
    vec best(12, arma::fill::zeros);
    best(support) = part;
    BOOST_TEST(arma::accu(point != 0) <= 3U);
    matched += gap(point, best) < 1e-5 ? 1 : 0;
  }
  BOOST_TEST(matched >= 19);
}

BOOST_AUTO_TEST_CASE(one_set_gives_its_projection) {
  detail::Random random(1);
  const mat matrix = gaussian(random, 4, 6);
  for (const SetPtr& set :
       {sets::magnitudes(matrix, vec{1, 2, 3, 4}), sets::orthogonal(), sets::low_rank(1), sets::integer(),
        sets::any_of({sets::sphere(9), sets::sparse(1)}), sets::simplex()}) {
    const mat near = 2 * gaussian(random, 3, 2);
    mat nearest;
    set->project(near, nearest);
    BOOST_TEST(gap(solved({.sets = {{set}}, .near = near}), nearest) < 1e-6);
  }
}

BOOST_AUTO_TEST_CASE(soft_sets_meet_at_their_weighted_mean) {
  FeasibilityProblem problem{.rows = 2,
                             .sets = {{sets::fixed(vec{0, 0}), "a", 1},
                                      {sets::fixed(vec{4, 8}), "b", 3},
                                      {sets::on({1}, sets::box(0, 5))}}};
  for (const Strategy strategy : {Strategy::lifted, Strategy::direct}) {
    Feasibility model({.strategy = strategy});
    const FitReport report = model.fit(problem);
    BOOST_TEST(to_string(report.status) == "feasible");
    BOOST_TEST(gap(model.point(), vec{3, 5}) < 1e-6);
    BOOST_TEST(std::abs(report.objective - (34 + 3 * 10) / 2.0) < 1e-6);
    BOOST_TEST(std::abs(model.distances().at("a") - std::sqrt(34)) < 1e-6);
  }
  problem.near = vec{8, arma::datum::nan};  // It counts as a soft set of weight 1.
  BOOST_TEST(gap(solved(problem), vec{4, 5}) < 1e-6);
  problem.sets.push_back({sets::on({0}, sets::finite({-2, 3.5, 9}))});
  BOOST_TEST(gap(solved(problem), vec{3.5, 5}) < 1e-6);
}

BOOST_AUTO_TEST_CASE(predict_fills_holes_and_keeps_what_is_given) {
  const double nan = arma::datum::nan;
  Feasibility model;
  model.fit({.rows = 3, .sets = {{sets::simplex(10)}}});
  const mat points = {{1, nan, 3}, {8, 7, nan}, {2, 3, 5}, {nan, nan, nan}};
  const Repairs moved = model.predict(points);
  BOOST_TEST(gap(moved.points.head_rows(3), mat{{1, 6, 3}, {5.5, 4.5, 0}, {2, 3, 5}}) < 1e-6);
  BOOST_TEST(moved.points(0, 0) == 1);
  BOOST_TEST(gap(moved.points.row(2), points.row(2)) == 0);
  BOOST_TEST(std::abs(arma::accu(moved.points.row(3)) - 10) < 1e-6);

  const Repairs kept = model.predict(points, {.keep_given = true});
  BOOST_TEST((kept.statuses ==
              std::vector{Status::feasible, Status::not_found, Status::feasible, Status::feasible}));
  BOOST_TEST(kept.points(0, 0) == 1);
  BOOST_TEST(kept.points(0, 2) == 3);
  BOOST_TEST(kept.points(1, 1) == 7);
  BOOST_CHECK_THROW(model.predict(mat(1, 2)), Error);
}

BOOST_AUTO_TEST_SUITE_END()

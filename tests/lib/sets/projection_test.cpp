#include <functional>
#include <set>
#include <string>
#include <vector>

#include "core/random.hpp"
#include "foursplit/sets.hpp"
#include "sets/adapter.hpp"
#include "support/support.hpp"

BOOST_AUTO_TEST_SUITE(projections)

using namespace foursplit;
using arma::mat;
using arma::vec;
using detail::Random;

constexpr double slack = 1e-9;

mat gaussian(Random& random, arma::uword rows, arma::uword columns = 1) {
  return mat(rows, columns).imbue([&] { return random.normal(); });
}
vec flat(const mat& point) { return arma::vectorise(point.t()); }
double length(const mat& point) { return arma::norm(point, "fro"); }
bool is_small(const mat& values) { return length(values) < slack; }
bool are_among(const mat& point, const vec& values) {
  return std::all_of(point.begin(), point.end(), [&](double entry) { return arma::any(values == entry); });
}

mat projected(const SetPtr& set, const mat& point) {
  mat nearest(arma::size(point));
  set->project(point, nearest);
  return nearest;
}

/// A set, and its definition in Armadillo's words.
struct Case {
  SetPtr set;
  arma::uword rows, columns;
  std::function<bool(const mat&)> holds;
};

// NOLINTBEGIN(bugprone-exception-escape): moving a lambda copies the matrices that it holds.
std::vector<Case> linear_cases(Random& random) {
  std::vector<Case> cases;
  for (const arma::uword rank : {1, 2, 5, 6}) {
    const mat a = gaussian(random, 8, rank) * gaussian(random, rank, 6);
    const vec b = a * gaussian(random, 6);
    cases.push_back({sets::affine(a, b), 2, 3, [=](const mat& x) { return is_small(a * flat(x) - b); }});
  }
  const mat degenerate = {{1, 1, 0}, {1, 1, 0}, {-1, -1, 0}, {0, 1, 1}, {1, 2, 1}, {0, 0, 0}};
  const mat disjoint = {{1, 2, 0, 0}, {0, 0, -1, 0}};
  for (const mat& a : {gaussian(random, 3, 6), gaussian(random, 25, 4), degenerate, disjoint}) {
    const vec b = a * gaussian(random, a.n_cols) + (a.n_rows == 25 ? 0.5 : 0);
    cases.push_back(
        {sets::halfspaces(a, b), a.n_cols, 1, [=](const mat& x) { return (a * x - b).max() < slack; }});
  }
  for (const arma::uword count : {2, 7}) {
    const mat a = gaussian(random, count, 4);
    const vec b = a * gaussian(random, 4);
    cases.push_back({sets::linear(a, vec(b - 0.5), b), 4, 1,
                     [=](const mat& x) { return arma::abs(a * x - b + 0.25).max() < 0.25 + slack; }});
    cases.push_back({sets::linear(arma::sp_mat(a), b, {}), 4, 1,
                     [=](const mat& x) { return (a * x - b).min() > -slack; }});
    cases.push_back({sets::ball(a, 1, vec(b + 0.1)), 4, 1,
                     [=](const mat& x) { return length(a * x - b - 0.1) < 1 + slack; }});
    cases.push_back({sets::ball(a, 1, b, sets::Norm::infinity), 4, 1,
                     [=](const mat& x) { return arma::abs(a * x - b).max() < 1 + slack; }});
  }
  for (const arma::uword count : {2, 4, 9}) {
    const mat a = gaussian(random, count, 4);
    const vec b = arma::abs(a * gaussian(random, 4));
    cases.push_back(
        {sets::magnitudes(a, b), 4, 1, [=](const mat& x) { return is_small(arma::abs(a * x) - b); }});
  }
  return cases;
}

std::vector<Case> matrix_cases() {
  const auto is_psd = [](const mat& x, double floor) {
    return x.is_symmetric() && arma::eig_sym(x).min() > floor - slack;
  };
  const auto rank_of = [](const mat& x) { return arma::rank(x, slack * (1 + length(x))); };
  return {
      {sets::symmetric(), 3, 3, [](const mat& x) { return x.is_symmetric(); }},
      {sets::diagonal(vec{1, 2}), 2, 3, [](const mat& x) { return x(0, 0) == 1 && x(1, 1) == 2; }},
      {sets::psd(), 1, 1, [=](const mat& x) { return is_psd(x, 0); }},
      {sets::psd(), 4, 4, [=](const mat& x) { return is_psd(x, 0); }},
      {sets::psd({.min_eigenvalue = 0.5}), 17, 17, [=](const mat& x) { return is_psd(x, 0.5); }},
      {sets::psd({.rank = 2}), 17, 17, [=](const mat& x) { return is_psd(x, 0) && rank_of(x) <= 2; }},
      {sets::low_rank(1), 9, 12, [=](const mat& x) { return rank_of(x) <= 1; }},
      {sets::low_rank(2), 5, 3, [=](const mat& x) { return rank_of(x) <= 2; }},
      {sets::orthogonal(), 4, 2, [](const mat& x) { return is_small(x.t() * x - arma::eye(2, 2)); }},
      {sets::on({2, 0}, {2, 0}, sets::psd()), 3, 4,
       [=](const mat& x) { return is_psd(x(arma::uvec{2, 0}, arma::uvec{2, 0}), 0); }},
  };
}

std::vector<Case> all_cases(Random& random) {
  const vec center = {1, -2, 0.5};
  const double nan = arma::datum::nan;
  std::vector<Case> cases = {
      {sets::box(-0.5, 1), 2, 2, [](const mat& x) { return x.min() >= -0.5 && x.max() <= 1; }},
      {sets::box(vec{0, -arma::datum::inf}, vec{0, 2}), 2, 1,
       [](const mat& x) { return x(0) == 0 && x(1) <= 2; }},
      {sets::nonnegative(), 5, 1, [](const mat& x) { return x.min() >= 0; }},
      {sets::fixed(mat{{nan, 3}, {nan, nan}}), 2, 2, [](const mat& x) { return x(0, 1) == 3; }},
      {sets::ball(1.5, center), 3, 1, [=](const mat& x) { return length(x - center) < 1.5 + slack; }},
      {sets::ball(0), 3, 1, [](const mat& x) { return x.is_zero(); }},
      {sets::ball(2, center, sets::Norm::one), 3, 1,
       [=](const mat& x) { return arma::norm(x - center, 1) < 2 + slack; }},
      {sets::ball(1, center, sets::Norm::infinity), 3, 1,
       [=](const mat& x) { return arma::abs(x - center).max() <= 1; }},
      {sets::sphere(2), 4, 1, [](const mat& x) { return std::abs(length(x) - 2) < slack; }},
      {sets::simplex(2), 6, 1,
       [](const mat& x) { return x.min() >= 0 && std::abs(arma::accu(x) - 2) < slack; }},
      {sets::simplex(0), 3, 1, [](const mat& x) { return is_small(x); }},
      {sets::sparse(2), 6, 1, [](const mat& x) { return arma::accu(x != 0) <= 2; }},
      {sets::sparse(0), 3, 1, [](const mat& x) { return x.is_zero(); }},
      {sets::zero_or_between(0.5, 2), 5, 1,
       [](const mat& x) { return arma::all(flat(x) == 0 || arma::abs(flat(x) - 1.25) <= 0.75); }},
      {sets::binary(), 4, 1, [](const mat& x) { return are_among(x, {0, 1}); }},
      {sets::integer(), 3, 1, [](const mat& x) { return (x - arma::round(x)).is_zero(); }},
      {sets::finite({2, -1, 0.5}), 3, 1, [](const mat& x) { return are_among(x, {2, -1, 0.5}); }},
      {sets::one_hot({{0, 1, 5}, {4, 2}}), 2, 3,
       [](const mat& x) {
         return are_among(flat(x)(arma::uvec{0, 1, 2, 4, 5}), {0, 1}) && x(0, 0) + x(0, 1) + x(1, 2) == 1 &&
                x(1, 1) + x(0, 2) == 1;
       }},
      {sets::any_of({sets::ball(1), sets::on({1}, sets::box(2, 3))}), 2, 1,
       [](const mat& x) { return length(x) < 1 + slack || (x(1) >= 2 && x(1) <= 3); }},
      {sets::on({3, 0, 1}, sets::on({0}, sets::binary())), 4, 1,
       [](const mat& x) { return x(3) == 0 || x(3) == 1; }},
  };
  for (const auto& more : {linear_cases(random), matrix_cases()})
    cases.insert(cases.end(), more.begin(), more.end());
  return cases;
}

// NOLINTEND(bugprone-exception-escape)

/// Zeros, ties and three scales.
std::vector<mat> probes(const Case& one, Random& random) {
  const mat ones(one.rows, one.columns, arma::fill::ones);
  std::vector<mat> points = {
      0 * ones, ones, -ones, ones / 2, arma::eye(arma::size(ones)), -arma::eye(arma::size(ones))};
  for (int draw = 0; draw < 10; ++draw) {
    for (const double scale : {0.01, 1.0, 30.0})
      points.emplace_back(scale * gaussian(random, one.rows, one.columns));
    points.emplace_back(arma::round(2 * gaussian(random, one.rows, one.columns)) / 2);
  }
  return points;
}

void check_projection(const Case& one, const mat& point, const std::vector<mat>& members, Random& random) {
  const mat nearest = projected(one.set, point);
  const double distance = length(point - nearest);
  BOOST_REQUIRE(one.holds(nearest));
  BOOST_REQUIRE(is_small(projected(one.set, nearest) - nearest));
  std::vector<mat> rivals = members;
  for (const double scale : {1e-3, 0.1, 1.0}) {
    rivals.push_back(projected(one.set, nearest + scale * gaussian(random, one.rows, one.columns)));
  }
  for (const mat& rival : rivals) {
    BOOST_REQUIRE_LE(distance, length(point - rival) + slack);
    if (one.set->is_convex()) BOOST_REQUIRE_LE(arma::dot(point - nearest, rival - nearest), 1e-7);
  }
}

BOOST_AUTO_TEST_CASE(lie_in_the_set_repeat_and_beat_other_members) {
  Random random(1);
  int number = 0;
  for (const Case& one : all_cases(random)) {
    BOOST_TEST_CONTEXT("case " << number++ << ": " << detail::sets::spec_of(one.set).type) {
      const std::vector<mat> points = probes(one, random);
      std::vector<mat> members(points.size());
      std::ranges::transform(points, members.begin(),
                             [&](const mat& point) { return projected(one.set, point); });
      for (const mat& point : points) check_projection(one, point, members, random);
    }
  }
}

BOOST_AUTO_TEST_CASE(cover_every_type) {
  Random random(1);
  std::set<std::string> covered = {"factor"};  // Its projection is a local search, with a test of its own.
  for (const Case& one : all_cases(random)) covered.insert(detail::sets::spec_of(one.set).type);
  for (const std::string& type : detail::sets::set_type_names()) BOOST_TEST(covered.contains(type), type);
}

BOOST_AUTO_TEST_CASE(agree_with_warm_starts_distances_and_bounds) {
  Random random(2);
  for (const Case& one : all_cases(random)) {
    auto warm = on_whole_point(place(detail::sets::spec_of(one.set), {one.rows, one.columns}));
    BOOST_TEST(is_convex(warm->geometry()) == one.set->is_convex());
    for (const mat& point : probes(one, random)) {
      const vec entries = flat(point);
      vec nearest(entries.n_elem);
      const detail::sets::In in(entries.memptr(), entries.n_elem);
      warm->project(in, {nearest.memptr(), nearest.n_elem});
      const double distance = length(point - projected(one.set, point));
      BOOST_REQUIRE_SMALL(length(entries - nearest) - distance, slack);
      BOOST_REQUIRE_SMALL(warm->distance(in) - distance, slack);
      BOOST_REQUIRE_LE(warm->distance_bound(in).value_or(0), distance + slack);
    }
  }
}

BOOST_AUTO_TEST_CASE(psd_matches_a_full_decomposition_whichever_side_is_small) {
  Random random(3);
  for (const double shift : {-30.0, -10.0, 0.0, 10.0, 30.0}) {
    const mat point = arma::symmatu(gaussian(random, 40, 40)) + shift * arma::eye(40, 40);
    vec values;
    mat vectors;
    arma::eig_sym(values, vectors, point);
    const mat expected = vectors * arma::diagmat(arma::clamp(values, 0, 1e9)) * vectors.t();
    BOOST_TEST(length(projected(sets::psd(), point) - expected) < 1e-11);
  }
}

BOOST_AUTO_TEST_CASE(factor_keeps_its_members_and_is_no_farther_than_one) {
  Random random(7);
  for (const arma::uword rank : {0, 1, 3}) {
    const mat loadings = gaussian(random, 10, rank);
    const mat member = loadings * loadings.t() + arma::diagmat(arma::clamp(gaussian(random, 10) + 1, 0, 9));
    BOOST_TEST(length(projected(sets::factor(rank), member) - member) < 1e-8);
    const mat point = member + 0.05 * gaussian(random, 10, 10);
    const mat nearest = projected(sets::factor(rank), point);
    BOOST_TEST(length(nearest - point) < length(member - point));
    BOOST_TEST(length(projected(sets::factor(rank), nearest) - nearest) < 1e-8);
  }
}

BOOST_AUTO_TEST_CASE(low_rank_keeps_tiny_singular_values) {
  Random random(4);
  const mat left = arma::orth(gaussian(random, 8, 3)), right = arma::orth(gaussian(random, 6, 3));
  const mat point = left * arma::diagmat(vec{1, 1e-9, 1e-11}) * right.t();
  BOOST_TEST(length(projected(sets::low_rank(2), point) - point) == 1e-11,
             boost::test_tools::tolerance(1e-3));
}

/// Conservation of flow on a ring with chords: its rows add up to zero.
arma::sp_mat incidence(arma::uword nodes, arma::uword chords, Random& random) {
  arma::sp_mat matrix(nodes, nodes + chords);
  for (arma::uword edge = 0; edge < nodes + chords; ++edge) {
    matrix(edge % nodes, edge) = 1;
    matrix((edge + 1 + (edge < nodes ? 0 : random.below(nodes - 1))) % nodes, edge) = -1;
  }
  return matrix;
}

BOOST_AUTO_TEST_CASE(sparse_equations_may_be_redundant_but_not_inconsistent) {
  Random random(5);
  // The first is factored. The second would fill in, and takes conjugate gradients.
  for (const auto& [nodes, chords] : {std::pair{300, 100}, std::pair{6000, 30000}}) {
    const arma::sp_mat a = incidence(nodes, chords, random);
    // A step along the rows' span from a solution projects back onto it.
    const vec solution = gaussian(random, a.n_cols);
    vec b = a * solution;
    const vec point = solution + a.t() * gaussian(random, nodes);
    BOOST_TEST(length(projected(sets::affine(a, b), point) - solution) < 1e-9);
    b(0) += 0.01;
    BOOST_TEST(test::contains(test::error_of([&] { sets::affine(a, b)->check_shape(a.n_cols, 1); }),
                              "inconsistent"));
  }
}

BOOST_AUTO_TEST_CASE(many_inequalities_meet_the_optimality_conditions) {
  Random random(6);
  for (const arma::uword nodes : {200, 1200}) {
    const arma::sp_mat a = incidence(nodes, 2 * nodes, random);
    const vec solution = gaussian(random, a.n_cols);
    const vec draw = gaussian(random, nodes);
    const vec b = a * solution + arma::clamp(-draw, 0, 9);
    const vec point = solution + a.t() * arma::clamp(draw, 0, 9);
    BOOST_TEST(length(projected(sets::halfspaces(a, b), point) - solution) < 1e-9);
  }
}

BOOST_AUTO_TEST_CASE(wrong_arguments_name_their_key) {
  const mat twice = {{1, 1}, {2, 2}}, opposed = {{1, 1}, {-1, -1}};
  const std::vector<std::pair<SetPtr, std::string>> wrong = {
      {sets::box(2, 1), "'lower'"},
      {sets::box(vec{0, 0, 0}, vec{1}), "'lower' has 3 numbers"},
      {sets::affine(twice, vec{3, 7}), "inconsistent"},
      {sets::affine(mat(1, 2, arma::fill::zeros), vec{1}), "inconsistent"},
      {sets::affine(twice, vec{1, 2, 3}), "'rhs'"},
      {sets::affine(mat{{1, arma::datum::nan}}, vec{1}), "'matrix'"},
      {sets::halfspaces(opposed, vec{0, -1}), "inconsistent"},
      {sets::linear(twice, vec{2}, vec{1}), "'lower'"},
      {sets::linear(twice, {}, {}), "'lower' or 'upper'"},
      {sets::zero_or_between(2, 1), "'lower'"},
      {sets::factor(1), "square"},
      {sets::ball(twice, 0.1, vec{1, 0}), "empty"},
      {sets::ball(twice, 1, {}, sets::Norm::one), "'norm'"},
      {sets::ball(-1), "'radius'"},
      {sets::sphere(1e200), "'radius'"},
      {sets::sparse(-1), "'k'"},
      {sets::psd(), "square"},
      {sets::low_rank(1), "vector"},
      {sets::one_hot({{0}, {0, 1}}), "twice"},
      {sets::one_hot({{2}}), "'groups'"},
      {sets::magnitudes(twice, vec{1, -1}), "negative"},
      {sets::any_of({}), "'sets'"},
      {sets::on({2}, sets::binary()), "'on'"},
      {sets::on({1, 1}, sets::binary()), "twice"},
  };
  for (const auto& mistake : wrong) {
    const std::string message = test::error_of([&] { mistake.first->check_shape(2, 1); });
    BOOST_TEST(test::contains(message, mistake.second), mistake.second << " in: " << message);
  }
}

BOOST_AUTO_TEST_SUITE_END()

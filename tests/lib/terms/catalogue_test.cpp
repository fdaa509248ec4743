#include <vector>

#include "foursplit/terms.hpp"
#include "support/problems.hpp"
#include "support/support.hpp"

BOOST_AUTO_TEST_SUITE(catalogue)

using namespace foursplit;
using namespace foursplit::terms;
using namespace foursplit::test;
using arma::mat;
using arma::vec;

struct Entry {
  TermPtr term;
  arma::uword rows = 12;
  arma::uword columns = 1;
};

std::vector<Entry> whole_catalogue(detail::Random& random) {
  const mat tall = gaussian(random, 20, 12);
  const mat wide = gaussian(random, 5, 12);
  const vec b = gaussian(random, 20);
  const mat weights = arma::clamp(gaussian(random, 12), 0, 5);
  const arma::sp_mat sparse(shrunk(tall, 0.8));
  return {{least_squares(tall, b)},
          {least_squares(wide, b.head(5))},
          {least_squares(sparse, b)},
          {least_squares(arma::sp_mat(sparse.t()), b.head(12)), 20},
          {least_squares(tall, gaussian(random, 20, 3)), 12, 3},
          {least_squares(wide, gaussian(random, 5, 3)), 12, 3},
          {quadratic(with_spectrum(random, arma::linspace(-0.1, 3, 12)), weights)},
          {squared_norm()},
          {squared_norm(weights)},
          {logistic(tall, arma::sign(b))},
          {logistic(sparse, arma::sign(b))},
          {huber(tall, b, 0.5)},
          {huber(sparse, b, 2)},
          {masked_squares(weights, b.head(12))},
          {squared_distance(orthant())},
          {squared_distance(lattice())},
          {l1_norm()},
          {2.5 * l1_norm(weights)},
          {group_l1_norm({{0, 5, 7}, {1}, {2, 3, 11}})},
          {l2_norm()},
          {shifted(l1_norm(), weights)},
          {shifted(huber(tall, b, 0.5), weights)},
          {shifted(capped_l1(0.6), weights)},
          {l0_norm()},
          {mcp(0.7, 2)},
          {scad(0.5)},
          {capped_l1(0.6)},
          {trimmed_l1(3)},
          {nuclear_norm(), 6, 4},
          {0.5 * nuclear_norm(), 3, 7},
          {total_variation(), 9, 2},
          {indicator(orthant())},
          {3 * indicator(lattice())},
          {-ky_fan_norm(4)},
          {-matrix_ky_fan_norm(2), 5, 4},
          {moreau_envelope(l1_norm(), 0.5)},
          {moreau_envelope(mcp(1, 2), 0.5)},
          {moreau_envelope(capped_l1(1), 0.5, wide)},
          {moreau_envelope(l1_norm(), 2, sparse)},
          {least_squares(tall, b) - 2 * l2_norm() + squared_distance(lattice())}};
}

BOOST_AUTO_TEST_CASE(every_term_passes_check_term) {
  for (std::int64_t seed = 0; seed < 3; ++seed) {
    detail::Random random(seed);
    for (const auto& [term, rows, columns] : whole_catalogue(random)) {
      const std::vector<std::string> faults = check_term(term, gaussian(random, rows, columns), seed);
      BOOST_TEST(faults.empty(), (faults.empty() ? "" : faults.front()));
    }
  }
}

BOOST_AUTO_TEST_CASE(every_prox_beats_nearby_points) {
  detail::Random random(9);
  for (const Entry& entry : whole_catalogue(random)) {
    const TermPtr& term = entry.term;
    const arma::uword rows = entry.rows;
    const arma::uword columns = entry.columns;
    if (!term->traits().has_prox) continue;
    int beaten = 0;
    for (const double step : {0.05, 1.0, 0.3, 6.0}) {
      const mat x = 2 * gaussian(random, rows, columns);
      const auto cost = [&](const mat& y) {
        return term->value(y) + std::pow(distance(x, y), 2) / (2 * step);
      };
      const mat y = prox_of(term, x, step);
      BOOST_TEST(std::isfinite(cost(y)));
      for (int trial = 0; trial < 200; ++trial) {
        mat rival = y;
        const double radius = std::pow(10, random.uniform(-4, 0.5));
        if (trial % 2 == 0) rival += radius * gaussian(random, rows, columns);
        rival[random.below(rival.n_elem)] += radius * random.normal();
        beaten += cost(rival) < cost(y) - 1e-11 ? 1 : 0;
      }
    }
    BOOST_TEST(beaten == 0, term->traits().name);
  }
}

BOOST_AUTO_TEST_CASE(nonconvex_penalties_have_their_global_prox) {
  for (const TermPtr& term : {l0_norm(), mcp(0.7, 2), mcp(1, 0.5), scad(0.5), scad(1, 2.2), capped_l1(0.6)}) {
    const vec grid = arma::regspace(-500, 500) / 100;
    vec values = grid;
    values.transform([&](double t) { return term->value(vec{t}); });
    for (const double step : {0.1, 0.5, 1.2, 2.0, 2.7, 9.0}) {
      double excess = 0;
      for (const double x : vec(arma::linspace(-4.9, 4.9, 141))) {
        const vec y = prox_of(term, vec{x}, step);
        const double least = arma::min(values + arma::square(grid - x) / (2 * step));
        excess = std::max(excess, term->value(y) + std::pow(y[0] - x, 2) / (2 * step) - least);
      }
      BOOST_TEST(excess < 1e-12, term->traits().name << " at the step " << step);
    }
  }
}

BOOST_AUTO_TEST_CASE(values_match_their_definitions, *boost::unit_test::tolerance(1e-12)) {
  const vec x = {3, 0, -4, 0.5};
  const mat identity = arma::eye(4, 4);
  BOOST_TEST(least_squares(identity, arma::ones(4))->value(x) == (4 + 1 + 25 + 0.25) / 2);
  BOOST_TEST(quadratic(2 * identity, arma::ones(4))->value(x) == 25.25 - 0.5);
  BOOST_TEST(huber(identity, arma::zeros(4), 1)->value(x) == 2.5 + 3.5 + 0.125);
  BOOST_TEST(logistic(identity, arma::ones(4))->value(x) == arma::accu(arma::log(1 + arma::exp(-x))));
  BOOST_TEST(logistic(identity, arma::ones(4))->value(1000 * x) == 4000 + std::log(2));
  BOOST_TEST(masked_squares(vec{1, 0, 2, 0}, vec{1, arma::datum::nan, -3, 9})->value(x) == 3.0);
  BOOST_TEST(squared_distance(orthant())->value(x) == 8.0);
  BOOST_TEST(l1_norm(vec{1, 2, 3, 4})->value(x) == 17.0);
  BOOST_TEST(group_l1_norm({{0, 2}, {3}})->value(x) == 5.5);
  BOOST_TEST(l0_norm()->value(x) == 3.0);
  BOOST_TEST(mcp(1, 2)->value(x) == 1 + 1 + 0.4375);
  BOOST_TEST(scad(1, 3.5)->value(x) == (21.0 - 9 - 1) / 5 + 2.25 + 0.5);
  BOOST_TEST(capped_l1(1)->value(x) == 2.5);
  BOOST_TEST(trimmed_l1(1)->value(x) == 3.5);
  BOOST_TEST(ky_fan_norm(2)->value(x) == 7.0);
  BOOST_TEST(total_variation()->value(x) == 11.5);
  BOOST_TEST(nuclear_norm()->value(arma::diagmat(x)) == 7.5);
  BOOST_TEST(matrix_ky_fan_norm(2)->value(arma::diagmat(x)) == 7.0);
  BOOST_TEST(moreau_envelope(l1_norm(), 1, mat(2 * identity))->value(x) == 5.5 + 7.5 + 0.5);
  BOOST_TEST(std::isinf(indicator(orthant())->value(x)));
}

BOOST_AUTO_TEST_CASE(constants_are_tight, *boost::unit_test::tolerance(1e-9)) {
  detail::Random random(2);
  const mat a = gaussian(random, 30, 8);
  const vec squares = arma::square(arma::svd(a));
  const Bounds tall = least_squares(a, arma::ones(30))->traits().curvature;
  BOOST_TEST(tall.lower == squares.min());
  BOOST_TEST(tall.upper == squares.max());
  BOOST_TEST(least_squares(mat(a.t()), arma::ones(8))->traits().curvature.upper == squares.max());
  BOOST_CHECK(least_squares(mat(arma::join_rows(a, a.col(0))), arma::ones(30))->traits().curvature.lower ==
              0);
  for (const auto& [term, share] :
       {std::pair{logistic(a, arma::ones(30)), 0.25}, {moreau_envelope(l0_norm(), 0.5, a), 2.0}}) {
    const double excess = term->traits().curvature.upper / (share * squares.max());
    BOOST_CHECK(excess > 1 - 1e-12 && excess < 1.0101);
  }
}

BOOST_AUTO_TEST_CASE(a_large_sparse_least_squares_has_its_prox_for_each_new_step) {
  detail::Random random(3);
  arma::sp_mat a(700, 600);
  for (int entry = 0; entry < 3000; ++entry) {
    const std::size_t row = random.below(700);
    const std::size_t column = random.below(600);
    a(row, column) = random.normal();
  }
  const mat b = gaussian(random, 700, 2);
  const TermPtr term = least_squares(a, b);
  for (const double step : {0.01, 30.0, 1.0}) {
    const mat z = gaussian(random, 600, 2);
    const mat x = prox_of(term, z, step);
    BOOST_TEST(distance(x + step * (a.t() * (a * x - b)), z) < 1e-9);
  }
}

BOOST_AUTO_TEST_CASE(wrong_arguments_are_named) {
  const mat a = arma::ones(3, 2);
  BOOST_TEST(error_of([&] { least_squares(a, arma::ones(4)); }) ==
             "least_squares: A has 3 rows, but b has 4");
  BOOST_TEST(
      contains(error_of([&] { least_squares(a * arma::datum::nan, arma::ones(3)); }), "A holds a NaN"));
  BOOST_TEST(contains(error_of([&] { least_squares(a * 1e200, arma::ones(3)); }), "too large"));
  BOOST_TEST(contains(error_of([&] { logistic(a, vec{1, 0, 1}); }), "label 1 is 0"));
  BOOST_TEST(contains(error_of([&] { huber(a, arma::ones(3), 0); }), "delta"));
  BOOST_TEST(contains(error_of([&] { quadratic(mat{{1, 2}, {0, 1}}, arma::ones(2)); }), "not symmetric"));
  BOOST_TEST(contains(error_of([&] { masked_squares(a, a.t()); }), "the mask is 3 x 2"));
  BOOST_TEST(contains(error_of([&] { l1_norm(-a); }), "negative"));
  BOOST_TEST(contains(error_of([] { group_l1_norm({{0, 1}, {1, 2}}); }), "entry 1 is listed twice"));
  BOOST_TEST(contains(error_of([] { group_l1_norm({{0, 9}})->check_shape(3, 3); }), "entry 9"));
  BOOST_TEST(contains(error_of([] { scad(1, 2); }), "above 2"));
  BOOST_TEST(contains(error_of([] { ky_fan_norm(-1); }), "at least 0"));
  BOOST_TEST(contains(error_of([] { indicator(nullptr); }), "null"));
  BOOST_TEST(contains(error_of([] { moreau_envelope(ky_fan_norm(1), 1); }), "has no prox"));
  BOOST_TEST(contains(error_of([] { return arma::datum::inf * l1_norm(); }), "finite"));
}

BOOST_AUTO_TEST_SUITE_END()

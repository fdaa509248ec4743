#include "models/feasibility/helpers.hpp"

BOOST_AUTO_TEST_SUITE(correlations)

using namespace foursplit;
using namespace foursplit::test;
using arma::mat;
using arma::vec;
using detail::Random;

const double hole = arma::datum::nan;
std::vector<Constraint> correlation_sets() {
  return {{sets::psd()}, {sets::symmetric()}, {sets::diagonal(1.0)}};
}

BOOST_AUTO_TEST_CASE(the_largest_determinant_makes_unknown_pairs_independent_given_the_rest) {
  const FeasibilityOptions options = {.fill = Fill::determinant};
  const mat chain = {{1, 0.8, hole}, {0.8, 1, 0.8}, {hole, 0.8, 1}};
  BOOST_TEST(solved({.sets = correlation_sets(), .near = chain}, options)(0, 2) == 0.64,
             boost::test_tools::tolerance(1e-8));

  Random random(1);
  const mat full = arma::cor(gaussian(random, 30, 2) * gaussian(random, 2, 12) + gaussian(random, 30, 12));
  const arma::uvec holes =
      arma::find(arma::symmatu(gaussian(random, 12, 12)) % (1 - arma::eye(12, 12)) > 0.3);
  for (const double unit : {1.0, 1e-8, 1e4}) {
    mat near = unit * arma::symmatu(full);
    near(holes).fill(hole);
    const mat filled = solved({.sets = {{sets::psd()}}, .near = near}, options);
    const arma::uvec given = arma::find_finite(near);
    BOOST_TEST(gap(filled(given), near(given)) == 0);
    BOOST_TEST(arma::abs(mat(arma::inv(filled / unit))(holes)).max() < 1e-6);
  }
  BOOST_TEST(contains(
      error_of([&] { Feasibility(options).fit({.sets = {{sets::symmetric()}}, .near = chain}); }), "'psd'"));
}

BOOST_AUTO_TEST_CASE(factors_leave_each_variable_a_variance_of_its_own) {
  Random random(2);
  const mat loadings = 0.8 * arma::normalise(gaussian(random, 15, 3), 2, 1);
  mat truth = loadings * loadings.t();
  truth.diag().ones();
  const std::vector<Constraint> model = {{sets::factor(3)}, {sets::diagonal(1.0)}};
  BOOST_TEST(gap(solved({.sets = model, .near = truth}), truth) < 1e-6);

  // Principal factors, iterated to their limit, give the independent answer.
  mat noisy = truth + 0.05 * arma::symmatu(gaussian(random, 15, 15));
  noisy.diag().ones();
  mat reduced = noisy, common, vectors;
  vec values;
  for (int round = 0; round < 500; ++round) {
    arma::eig_sym(values, vectors, reduced);
    common = vectors.tail_cols(3) * arma::diagmat(values.tail(3)) * vectors.tail_cols(3).t();
    reduced.diag() = common.diag();
  }
  common.diag().ones();
  BOOST_TEST(gap(solved({.sets = model, .near = noisy}), common) < 1e-4);
}

BOOST_AUTO_TEST_CASE(a_tiny_covariance_is_repaired_like_a_large_one) {
  const mat broken = {{1, 0.9, -0.9}, {0.9, 1, 0.9}, {-0.9, 0.9, 1}};
  const auto repaired = [&](double unit) -> mat {
    return solved({.sets = {{sets::psd()}, {sets::diagonal(unit)}}, .near = unit * broken}) / unit;
  };
  BOOST_TEST(gap(repaired(1e-8), repaired(1)) < 1e-5);
  BOOST_TEST(gap(repaired(1e12), repaired(1)) < 1e-5);
  const FitReport loose =
      Feasibility({.run = {.tolerance = 1e-6}}).fit({.sets = {{sets::psd()}}, .near = 1e-8 * broken});
  BOOST_TEST(contains(loose.warnings.at(0), "`tolerance`"));
}

BOOST_AUTO_TEST_SUITE_END()

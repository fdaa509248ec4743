#include <string>

#include "foursplit/term.hpp"
#include "support/problems.hpp"
#include "support/support.hpp"

BOOST_AUTO_TEST_SUITE(checking)

using namespace foursplit;
using namespace foursplit::test;
using arma::mat;

/// ½ Σ wᵢxᵢ², whose weights are all 1 but for a 0.2 and a 5.
struct Correct {
  mat weights = arma::join_cols(arma::ones(48), arma::vec{0.2, 5});
  TermFunctions functions{
      .name = "bowl",
      .curvature = {0.2, 5},
      .value = [this](const mat& x) { return arma::accu(weights % x % x) / 2; },
      .gradient = [this](const mat& x) { return mat(weights % x); },
      .prox = [this](const mat& x, double step) { return mat(x / (1 + step * weights)); }};

  std::string only_fault() const {
    const std::vector<std::string> faults = check_term(make_term(functions), arma::ones(50));
    BOOST_TEST_REQUIRE(faults.size() == 1U);
    return faults.front();
  }
};

BOOST_FIXTURE_TEST_CASE(a_correct_term_has_no_faults, Correct) {
  BOOST_TEST(check_term(make_term(functions), arma::zeros(50)).empty());
}

BOOST_FIXTURE_TEST_CASE(a_gradient_wrong_in_one_entry, Correct) {
  functions.gradient = [this](const mat& x) {
    mat gradient = weights % x;
    gradient[17] *= 1.02;
    return gradient;
  };
  BOOST_TEST(contains(only_fault(), "bowl: the gradient gives the slope"));
}

BOOST_FIXTURE_TEST_CASE(a_prox_that_ignores_its_step, Correct) {
  functions.prox = [this](const mat& x, double /*step*/) { return mat(x / (1 + weights)); };
  BOOST_TEST(contains(only_fault(), "is no minimiser"));
}

BOOST_FIXTURE_TEST_CASE(curvature_wrong_in_one_direction, Correct) {
  functions.curvature = {0.2, 4.9};
  BOOST_TEST(contains(only_fault(), "above the stated upper bound 4.9"));
  functions.curvature = {0.3, 5};
  BOOST_TEST(contains(only_fault(), "below the stated lower bound 0.3"));
}

BOOST_FIXTURE_TEST_CASE(a_threshold_off_by_a_tenth, Correct) {
  functions = {.curvature = {.lower = 0},
               .value = [](const mat& x) { return arma::accu(arma::abs(x)); },
               .prox = [](const mat& x, double step) { return shrunk(x, 1.1 * step); }};
  BOOST_TEST(contains(only_fault(), "is no minimiser"));
}

BOOST_FIXTURE_TEST_CASE(a_concave_term_called_convex, Correct) {
  functions = {.curvature = {.lower = 0}, .value = [](const mat& x) { return -arma::norm(x); }};
  BOOST_TEST(contains(only_fault(), "below the stated lower bound 0"));
}

BOOST_FIXTURE_TEST_CASE(a_value_that_is_not_a_number, Correct) {
  functions = {.value = [](const mat& x) { return arma::accu(arma::sqrt(x)); }};
  BOOST_TEST(contains(only_fault(), "not a number"));
}

BOOST_FIXTURE_TEST_CASE(a_result_of_another_shape_is_an_error, Correct) {
  functions.gradient = [](const mat& x) { return mat(x.t()); };
  BOOST_TEST(error_of([&] { only_fault(); }) == "the gradient of bowl is 1 x 50 at a 50 x 1 point");
}

BOOST_AUTO_TEST_SUITE_END()

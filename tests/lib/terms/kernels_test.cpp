#include <numeric>
#include <vector>

#include "core/parallel.hpp"
#include "storage/shrinkage.hpp"
#include "support/problems.hpp"
#include "support/support.hpp"
#include "terms/linear_map.hpp"
#include "terms/singular_values.hpp"
#include "terms/support.hpp"
#include "terms/total_variation.hpp"

BOOST_AUTO_TEST_SUITE(kernels)

using namespace foursplit::detail;
using namespace foursplit::test;
using arma::mat;
using arma::vec;

BOOST_AUTO_TEST_CASE(the_largest_entries_match_a_sort_in_which_the_first_wins_a_tie) {
  Random random(1);
  LargestEntries largest;
  for (int trial = 0; trial < 2000; ++trial) {
    vec x = 2 * gaussian(random, 1 + random.below(20));
    if (trial % 3 > 0) x = arma::round(x);
    const std::size_t k = random.below(x.n_elem + 2);
    arma::uvec order(x.n_elem);
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {}, [&](arma::uword i) { return std::pair(-std::abs(x[i]), i); });
    const arma::uvec chosen = order.head(std::min<std::size_t>(k, x.n_elem));
    vec signs(x.n_elem, arma::fill::zeros);
    signs(chosen) = arma::sign(x(chosen));
    vec kept = shrunk(x, 0.5);
    kept(chosen) = x(chosen);

    vec out(x.n_elem);
    largest.subgradient(entries(x), k, -2, entries(out));
    BOOST_TEST(distance(out, -2 * signs) == 0);
    BOOST_TEST(std::abs(largest.sum(entries(x), k) - arma::dot(signs, x)) < 1e-12);
    largest.shrink_others(entries(x), k, 0.5, entries(x));
    BOOST_TEST(distance(x, kept) == 0);
  }
}

BOOST_AUTO_TEST_CASE(singular_value_thresholding_matches_an_svd_at_any_threshold) {
  Random random(2);
  SingularValueThreshold thresholding;
  for (const auto& [rows, columns] : {std::pair{12, 7}, {7, 12}, {9, 9}, {1, 5}, {5, 1}}) {
    mat left;
    mat right;
    vec values;
    arma::svd_econ(left, values, right, gaussian(random, rows, columns));
    for (arma::uword i = 0; i < values.n_elem; ++i) values[i] = std::pow(0.01, i / 2);
    const mat x = left * arma::diagmat(values) * right.t();
    for (const double threshold : {5.0, 1.1, 0.5, 1e-3, 2e-4, 1e-9, 0.0}) {
      const vec lowered = shrunk(values, threshold);
      mat out(arma::size(x));
      const auto result = thresholding.apply({x.n_rows, x.n_cols, x.memptr()}, threshold, entries(out));
      BOOST_TEST(distance(out, left * arma::diagmat(lowered) * right.t()) < 2e-12);
      BOOST_TEST(std::abs(result.nuclear_norm - arma::accu(lowered)) < 2e-12);
      BOOST_TEST(result.rank == arma::accu(lowered > 0));
    }
  }
  const mat broken = {{1, arma::datum::nan}};
  mat out(1, 2);
  BOOST_TEST(std::isnan(thresholding.apply({1, 2, broken.memptr()}, 1, entries(out)).nuclear_norm));
}

BOOST_AUTO_TEST_CASE(total_variation_meets_its_optimality_conditions) {
  Random random(3);
  TotalVariationProx prox;
  for (int trial = 0; trial < 300; ++trial) {
    vec x = 2 * gaussian(random, 1 + random.below(40));
    if (trial % 2 == 0) x = arma::round(x);
    const double weight = std::pow(10, random.uniform(-3, 2));
    vec y(x.n_elem);
    prox.apply(entries(x), weight, entries(y));
    // The partial sums of y − x stay within the weight, reach it at each jump, and end at 0.
    const vec sums = arma::cumsum(y - x);
    double violation = std::abs(sums.back());
    for (arma::uword i = 0; i + 1 < x.n_elem; ++i) {
      const double jump = std::abs(y[i + 1] - y[i]) < 1e-12 ? 0 : sign(y[i + 1] - y[i]);
      violation =
          std::max(violation, jump == 0 ? std::abs(sums[i]) - weight : std::abs(sums[i] - weight * jump));
    }
    BOOST_TEST(violation < 1e-10);
  }
}

BOOST_AUTO_TEST_CASE(a_linear_map_is_right_on_any_number_of_threads) {
  Random random(4);
  const mat a = shrunk(gaussian(random, 900, 400), 0.3);
  const mat x = gaussian(random, 400, 2);
  const mat r = gaussian(random, 900, 2);
  const double squared_norm = arma::eig_sym(a.t() * a).max();
  for (const Matrix& stored : {stored_copy(a), stored_copy(arma::sp_mat(a))}) {
    const LinearMap map(stored);
    const auto products = [&](int threads) {
      const ThreadScope scope(threads);
      mat forward(900, 2);
      mat backward(400, 2);
      map.apply(entries(x), entries(forward));
      map.apply_transposed(entries(r), entries(backward));
      return mat(arma::join_cols(forward, backward));
    };
    BOOST_TEST(distance(products(1), arma::join_cols(a * x, a.t() * r)) < 1e-10);
    BOOST_TEST(distance(products(1), products(3)) == 0);
    const double excess = map.squared_norm() / squared_norm;
    BOOST_TEST(excess >= 1);
    BOOST_TEST(excess < 1.0101);
  }
}

BOOST_AUTO_TEST_SUITE_END()

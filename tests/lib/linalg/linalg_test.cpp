#include <armadillo>

#include "core/armadillo.hpp"
#include "linalg/cholesky.hpp"
#include "linalg/qr.hpp"
#include "linalg/svd.hpp"
#include "linalg/symmetric_eigen.hpp"
#include "support/problems.hpp"
#include "support/support.hpp"

BOOST_AUTO_TEST_SUITE(linalg)

using namespace foursplit::detail;
using namespace foursplit::test;
using arma::mat;

double largest_error(const mat& found, const mat& wanted) { return arma::abs(found - wanted).max(); }

BOOST_AUTO_TEST_CASE(cholesky_solves_in_a_padded_matrix) {
  Random random(1);
  const mat root = gaussian(random, 9, 5);
  const mat gram = root.t() * root;
  mat padded = arma::join_cols(arma::trimatu(gram).eval(), arma::zeros(3, 5));
  const LowerTriangle lower{padded.memptr(), 5, 8};
  BOOST_REQUIRE(cholesky(lower));
  const mat factor = padded.head_rows(5);
  BOOST_TEST(largest_error(factor.t() * factor, gram) < 1e-12);
  const mat sides = gaussian(random, 5, 2);
  mat solution = sides;
  cholesky_solve(lower, entries(solution));
  BOOST_TEST(largest_error(gram * solution, sides) < 1e-11);
  invert_triangle(lower);
  BOOST_TEST(largest_error(factor * padded.head_rows(5), arma::eye(5, 5)) < 1e-12);

  mat indefinite = {{1, 2}, {2, 1}};
  BOOST_TEST(!cholesky({indefinite.memptr(), 2}));
}

BOOST_AUTO_TEST_CASE(eigenpairs_satisfy_their_equation) {
  Random random(2);
  const mat root = gaussian(random, 24, 24);
  const mat matrix = root + root.t();
  for (const std::size_t count : {2, 24}) {
    SymmetricEigen eigen(24);
    std::ranges::copy(entries(matrix), eigen.matrix().begin());
    BOOST_REQUIRE(eigen.reduce());
    const auto [values, vectors] = eigen.pairs(24 - count, count);
    const mat found(vectors.data(), 24, count);
    BOOST_TEST(largest_error(matrix * found, found * arma::diagmat(arma::vec(values.data(), count))) < 1e-11);
    BOOST_TEST(largest_error(found.t() * found, arma::eye(count, count)) < 1e-12);
    BOOST_TEST(eigen.count_below(values.front() - 1e-9) == 24 - count);
  }
}

BOOST_AUTO_TEST_CASE(singular_triples_rebuild_the_matrix) {
  Random random(3);
  Svd svd;
  for (const auto& [rows, columns] : {std::pair{7, 4}, {4, 7}, {1, 5}, {200, 3}}) {
    const mat matrix = gaussian(random, rows, columns);
    const DenseView view{matrix.n_rows, matrix.n_cols, matrix.memptr()};
    BOOST_TEST(std::abs(norm(svd.values(view)) - norm(entries(matrix))) < 1e-12);
    const std::span<const double> values = svd.decompose(view);
    mat rebuilt(rows, columns);
    svd.compose(values.size(), [&](std::size_t j) { return values[j]; }, entries(rebuilt));
    BOOST_TEST(largest_error(rebuilt, matrix) < 1e-12);
  }
  BOOST_TEST(svd.values({1, 1, &arma::datum::nan}).empty());
}

BOOST_AUTO_TEST_CASE(pivoted_qr_rebuilds_the_matrix) {
  Random random(4);
  const mat matrix = gaussian(random, 6, 4);
  Qr qr(6, 4);
  std::ranges::copy(entries(matrix), qr.matrix().begin());
  const std::vector<std::size_t> order = qr.factor_with_pivots();
  mat rebuilt(6, 4, arma::fill::zeros);
  for (std::size_t j = 0; j < 4; ++j) std::copy_n(&qr.matrix()[6 * j], j + 1, rebuilt.colptr(j));
  qr.apply_q(4, entries(rebuilt));
  for (std::size_t j = 0; j < 4; ++j) BOOST_TEST(largest_error(rebuilt.col(j), matrix.col(order[j])) < 1e-12);
}

BOOST_AUTO_TEST_CASE(orders_whose_work_space_would_overflow_are_refused) {
  constexpr std::size_t order = Svd::largest_order;
  static_assert(4 * order * order + 135 * order < std::numeric_limits<int>::max());
  BOOST_TEST(contains(error_of([] { Svd().decompose({order + 1, order + 1, nullptr}); }), "limit is 23000"));
  BOOST_TEST(contains(error_of([] { SymmetricEigen(46'001).order(); }), "limit is 46000"));
}

BOOST_AUTO_TEST_SUITE_END()

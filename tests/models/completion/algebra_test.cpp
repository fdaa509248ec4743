#include "completion/algebra/simd.hpp"
#include "completion/algebra/spectrum.hpp"
#include "fixtures.hpp"

BOOST_AUTO_TEST_SUITE(algebra)

using namespace foursplit;
using namespace foursplit::test;
using namespace foursplit::detail::completion;

template <class Real>
Block<Real> block_of(const arma::mat& matrix) {
  Block<Real> block(matrix.n_rows, matrix.n_cols);
  for (std::size_t at = 0; at < matrix.n_elem; ++at)
    block[at % matrix.n_rows][at / matrix.n_rows] = matrix[at];
  return block;
}

template <class Real>
arma::mat matrix_of(const Block<Real>& block) {
  arma::mat matrix(block.rows(), block.columns());
  for (std::size_t at = 0; at < matrix.n_elem; ++at)
    matrix[at] = block[at % matrix.n_rows][at / matrix.n_rows];
  return matrix;
}

/// A point of both kinds of part, beside the matrix that it stands for.
struct Mixed {
  Mixed() {
    detail::Random random(1);
    const arma::mat left = uniform_matrix(37, 5, random) - 0.5;
    const arma::mat right = uniform_matrix(23, 5, random) - 0.5;
    low_rank = {block_of<double>(left), block_of<double>(right)};
    dense = 2 * left * right.t();
    Lines rows;
    for (std::size_t i = 0; i < dense.n_rows; ++i) {
      for (detail::Index j = 0; j < dense.n_cols; ++j) {
        if (i == 3 || random.uniform() > 0.3) continue;
        rows.others.push_back(j);
        sparse.values[by_row].push_back(random.normal());
        dense(i, j) -= sparse.values[by_row].back();
      }
      rows.starts.push_back(rows.others.size());
    }
    pattern = Pattern(rows, dense.n_cols);
    pattern.transpose(sparse.values[by_row], sparse.values[by_column]);
  }

  LowRank<double> low_rank;
  Pattern pattern;
  Sparse<double> sparse{&pattern, {}};
  Point<double> point{{{2, &low_rank}, {-1, &sparse}}};
  arma::mat dense;
};

BOOST_AUTO_TEST_CASE(products_agree_with_armadillo_at_every_width) {
  detail::Random random(2);
  for (const std::size_t width : {1, 15, 16, 33, 50, 81}) {
    const arma::mat tall = uniform_matrix(1030 + width, width, random);
    const arma::mat small = uniform_matrix(width, 19, random);
    const Block<float> block = block_of<float>(tall);
    const arma::mat product = tall * small;
    BOOST_TEST(frobenius(matrix_of(multiply(block, block_of<double>(small))) - product) <
               1e-6 * frobenius(product));
    BOOST_TEST(frobenius(matrix_of(cross(block, block)) - tall.t() * tall) <
               1e-5 * frobenius(tall.t() * tall));
    BOOST_TEST(frobenius(matrix_of(cross(block_of<double>(tall), block_of<double>(product))) -
                         tall.t() * product) < 1e-13 * frobenius(tall.t() * product));
  }
}

template <class Real, std::size_t Bytes>
void check_row_kernels() {
  detail::Random random(3);
  const arma::mat rows = uniform_matrix(9, 53, random);
  const Block<Real> block = block_of<Real>(rows);
  const detail::Index which[] = {7, 2, 2, 8, 0};
  typename Simd<Real, Bytes>::Quad products;
  Simd<Real, Bytes>::dot_four(products, block[1], block[0], block.stride(), which);
  for (std::size_t t = 0; t < 4; ++t) {
    BOOST_TEST(std::abs(products[t] - arma::dot(rows.row(1), rows.row(which[t]))) < 1e-4);
  }
  const Real factors[] = {1, 2, 3, 4, 5};
  Block<Real> sum(1, rows.n_cols);
  Simd<Real, Bytes>::add_rows(sum[0], factors, block[0], block.stride(), which, 5);
  BOOST_TEST(frobenius(matrix_of(sum) - rows.row(7) - 5 * rows.row(2) - 4 * rows.row(8) - 5 * rows.row(0)) <
             1e-4);
}

BOOST_AUTO_TEST_CASE(row_kernels_are_right_at_the_widths_of_other_processors_too) {
  check_row_kernels<float, 32>();
  check_row_kernels<float, 64>();
  check_row_kernels<double, 32>();
  check_row_kernels<double, 64>();
}

BOOST_AUTO_TEST_CASE(nearly_dependent_columns_become_orthonormal) {
  detail::Random random(4);
  const arma::mat matrix = planted(300, 20, 1, 4) + 1e-3 * uniform_matrix(300, 20, random);
  Block<float> block = block_of<float>(matrix);
  orthonormalize(block);
  const arma::mat basis = matrix_of(block);
  BOOST_TEST(frobenius(basis.t() * basis - arma::eye(20, 20)) < 1e-4);
  BOOST_TEST(frobenius(basis * (basis.t() * matrix) - matrix) < 1e-5 * frobenius(matrix));
}

BOOST_AUTO_TEST_CASE(a_column_whose_squares_underflow_ends_at_zero) {
  // Of the small squares only the first rounds up to a number.
  arma::mat matrix(40, 2, arma::fill::ones);
  matrix.col(1).fill(2e-23);
  matrix(0, 1) = 3e-23;
  Block<float> block = block_of<float>(matrix);
  orthonormalize(block);
  const arma::mat basis = matrix_of(block);
  BOOST_TEST(frobenius(basis.t() * basis - arma::diagmat(arma::vec{1, 0})) < 1e-5);
}

BOOST_FIXTURE_TEST_CASE(equal_parts_cancel, Mixed) {
  Point<double> rest;
  combine(rest, 1.0, point, -2.0, Point<double>{{{1, &low_rank}}});
  BOOST_TEST(rest.terms.size() == 1);
  BOOST_TEST(std::abs(dot(point, point) - arma::accu(arma::square(dense))) < 1e-9);
}

BOOST_FIXTURE_TEST_CASE(the_spectral_norm_is_the_largest_singular_value, Mixed) {
  BOOST_TEST(std::abs(spectral_norm(point, {37, 23}, {.accuracy = 1e-12}) - arma::svd(dense).max()) < 1e-9);
}

BOOST_FIXTURE_TEST_CASE(shrinking_on_the_whole_space_is_the_prox, Mixed) {
  arma::mat left;
  arma::vec values;
  arma::mat right;
  arma::svd_econ(left, values, right, dense);
  const double threshold = (values[6] + values[7]) / 2;
  const Shrunk<double> shrunk =
      shrink_singular_values(point, Small(37, 0), block_of<double>(arma::eye(23, 23)), threshold, 99);
  const arma::mat expected =
      left.head_cols(7) * arma::diagmat(values.head(7) - threshold) * right.head_cols(7).t();
  BOOST_TEST(shrunk.values.size() == 7);
  BOOST_TEST(frobenius(matrix_of(shrunk.factors[0]) * matrix_of(shrunk.factors[1]).t() - expected) < 1e-9);
}

BOOST_AUTO_TEST_SUITE_END()

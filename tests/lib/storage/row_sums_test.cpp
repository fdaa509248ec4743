#include "storage/row_sums.hpp"

#include <cmath>
#include <numeric>
#include <vector>

#include "core/parallel.hpp"
#include "core/random.hpp"
#include "linalg/cholesky.hpp"
#include "linalg/small_matrix.hpp"
#include "linalg/symmetric_eigen.hpp"
#include "support/support.hpp"

BOOST_AUTO_TEST_SUITE(row_sums)

using namespace foursplit::detail;
using Numbers = std::vector<double>;

Numbers draw(Random& random, std::size_t count) {
  Numbers values(count);
  for (double& value : values) value = random.uniform(-1, 1);
  return values;
}

/// One matrix in both storages, with its shifted entries written out.
struct Example {
  Example(Random& random, std::size_t rows, std::size_t count)
      : dense{rows, count, {}}, sparse{.rows = rows, .columns = count}, shifts(count, 0.0), columns(count) {
    for (std::size_t j = 0; j < count; ++j) {
      // Every third column is full, and far from zero.
      if (j % 3 == 0) shifts[j] = 1e9;
      Numbers& column = plain.emplace_back();
      for (Index i = 0; i < rows; ++i) {
        const bool stored = j % 3 == 0 || random.below(4) == 0;
        column.push_back(stored ? 1 + static_cast<double>(random.below(64)) / 8 : 0);
        dense.values.push_back(column.back() + shifts[j]);
        if (!stored) continue;
        sparse.indices.push_back(i);
        sparse.values.push_back(dense.values.back());
      }
      sparse.starts.push_back(sparse.values.size());
    }
    std::iota(columns.begin(), columns.end(), 0);
    random.shuffle(columns);
  }

  double product(std::size_t j, const double* vector) const {
    return std::inner_product(plain[j].begin(), plain[j].end(), vector, 0.0);
  }
  Numbers weighted(std::size_t j, Numbers weights) const {
    for (std::size_t i = 0; i < weights.size(); ++i) weights[i] *= plain[j][i];
    return weights;
  }

  DenseMatrix dense;
  SparseMatrix sparse;
  Numbers shifts;
  std::vector<Index> columns;
  std::vector<Numbers> plain;
};

void check_close(const Numbers& found, const Numbers& expected) {
  BOOST_TEST_REQUIRE(found.size() == expected.size());
  double worst = 0;
  for (std::size_t i = 0; i < found.size(); ++i) worst = std::max(worst, std::abs(found[i] - expected[i]));
  BOOST_TEST(worst < 1e-8);
}

/// Runs a check on both storages, for shapes that end in the middle of every kind of block.
template <class Check>
void for_each_example(Check check) {
  const ThreadScope threads(3);
  Random random(1);
  for (const auto& [rows, columns] : {std::pair{0, 3}, {1, 1}, {13, 6}, {1030, 141}, {33'001, 11}}) {
    const Example example(random, rows, columns);
    BOOST_TEST_CONTEXT(rows << " by " << columns) {
      check(example, ShiftedView{example.dense.view(), example.shifts.data()}, random);
      check(example, ShiftedView{example.sparse.view(), example.shifts.data()}, random);
    }
  }
}

BOOST_AUTO_TEST_CASE(moments) {
  for_each_example([](const Example& example, const ShiftedView& view, Random& random) {
    const Numbers weights = draw(random, example.dense.rows);
    const Numbers vector = draw(random, example.dense.rows);
    std::vector<Moments> found(example.columns.size());
    column_moments(view, weights, vector, found);
    for (std::size_t j = 0; j < found.size(); ++j) {
      const auto zeros = std::ranges::count(example.plain[j], 0.0);
      check_close(
          {found[j].sum, found[j].squares, found[j].product, found[j].nonzeros},
          {example.product(j, weights.data()), example.product(j, example.weighted(j, weights).data()),
           example.product(j, vector.data()), static_cast<double>(example.dense.rows - zeros)});
    }
  });
}

BOOST_AUTO_TEST_CASE(products_with_several_vectors) {
  for_each_example([](const Example& example, const ShiftedView& view, Random& random) {
    for (const std::size_t count : {1, 2, 3, 7, 13}) {
      const Numbers vectors = draw(random, count * example.dense.rows);
      Numbers expected;
      for (const Index j : example.columns) {
        for (std::size_t v = 0; v < count; ++v)
          expected.push_back(example.product(j, vectors.data() + v * example.dense.rows));
      }
      Numbers found(expected.size(), 7);
      correlate(view, example.columns, vectors, count, found);
      check_close(found, expected);
    }
  });
}

BOOST_AUTO_TEST_CASE(the_product_with_coefficients) {
  for_each_example([](const Example& example, const ShiftedView& view, Random& random) {
    const Numbers x = draw(random, example.columns.size());
    Numbers found = draw(random, example.dense.rows);
    Numbers expected = found;
    for (std::size_t i = 0; i < x.size(); ++i) {
      for (std::size_t row = 0; row < found.size(); ++row)
        expected[row] += x[i] * example.plain[example.columns[i]][row];
    }
    add_product(view, example.columns, x, found);
    check_close(found, expected);
  });
}

BOOST_AUTO_TEST_CASE(rows_of_the_gram_matrix) {
  for_each_example([](const Example& example, const ShiftedView& view, Random& random) {
    Numbers weights = draw(random, example.dense.rows);
    for (std::size_t i = 1; i < weights.size(); i += 5) weights[i] = 0;
    for (const std::size_t first : {std::size_t{0}, example.columns.size() / 2}) {
      Numbers expected;
      for (std::size_t i = first; i < example.columns.size(); ++i) {
        const Numbers column = example.weighted(example.columns[i], weights);
        for (std::size_t j = 0; j <= i; ++j)
          expected.push_back(example.product(example.columns[j], column.data()));
      }
      Numbers found(expected.size(), 7);
      gram_rows(view, example.columns, first, weights, found);
      check_close(found, expected);
    }
  });
}

BOOST_AUTO_TEST_CASE(small_matrices) {
  const Numbers matrix = {2, -1, 0, -1, 2, -1, 0, -1, 2};
  Numbers inverse = matrix;
  BOOST_TEST(invert_positive(inverse, 3, 1e-9) == 3U);
  check_close(inverse, {0.75, 0.5, 0.25, 0.5, 1, 0.5, 0.25, 0.5, 0.75});
  Numbers singular = {1, 1, 1, 1 + 1e-12};
  BOOST_TEST(invert_positive(singular, 2, 1e-9) == 1U);

  const foursplit::Bounds range = eigenvalue_range(matrix, 3);
  check_close({range.lower, range.upper}, {2 - std::sqrt(2.0), 2 + std::sqrt(2.0)});

  Numbers product(6);
  multiply_symmetric(matrix, 3, Numbers{1, 2, 3, 4, 5, 6}, product);
  check_close(product, {-1, 0, 0, 0, 7, 8});
  add_outer_product(product.data(), Numbers{1, 0, 2}, Numbers{10, 20});
  check_close(product, {9, 20, 0, 0, 27, 48});
  Numbers sum = {1, 1};
  add_rows(sum, product.data(), Numbers{2, 5, -1});
  check_close(sum, {-8, -7});
}

BOOST_AUTO_TEST_SUITE_END()

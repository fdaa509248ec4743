#pragma once

#include <armadillo>
#include <cmath>
#include <string>
#include <vector>

#include "core/random.hpp"
#include "foursplit/completion.hpp"
#include "support/support.hpp"

namespace foursplit::test {

inline const double hole = arma::datum::nan;

inline std::string id(std::size_t index) { return std::to_string(index + 1); }

inline arma::mat uniform_matrix(std::size_t rows, std::size_t columns, detail::Random& random) {
  arma::mat matrix(rows, columns);
  for (double& value : matrix) value = random.uniform();
  return matrix;
}

inline arma::mat planted(std::size_t rows, std::size_t columns, std::size_t rank, std::uint64_t seed) {
  detail::Random random(seed);
  const arma::mat left = uniform_matrix(rows, rank, random);
  return left * uniform_matrix(rank, columns, random);
}

/// Keeps each cell with probability `share`.
inline arma::mat with_holes(arma::mat matrix, double share, std::uint64_t seed) {
  detail::Random random(seed, 1);
  for (double& value : matrix) {
    if (random.uniform() >= share) value = hole;
  }
  return matrix;
}

inline std::vector<Rating> ratings_of(const arma::mat& grid) {
  std::vector<Rating> ratings;
  for (std::size_t i = 0; i < grid.n_rows; ++i) {
    for (std::size_t j = 0; j < grid.n_cols; ++j) {
      if (!std::isnan(grid(i, j))) ratings.push_back({id(i), id(j), grid(i, j)});
    }
  }
  return ratings;
}

inline double frobenius(const arma::mat& matrix) { return std::sqrt(arma::accu(arma::square(matrix))); }

/// All entries before clipping.
inline arma::mat entries_of(const MatrixCompletion& model) {
  arma::mat entries = model.row_factors() * model.column_factors().t() + model.mean();
  entries.each_col() += model.row_offsets();
  entries.each_row() += model.column_offsets().t();
  return entries;
}

/// Rows of three tastes, each of which mostly chooses among its own third of the columns.
inline arma::mat choices(std::size_t rows, std::size_t columns, std::uint64_t seed) {
  detail::Random random(seed);
  arma::mat chosen(rows, columns);
  for (std::size_t i = 0; i < rows; ++i) {
    for (std::size_t j = 0; j < columns; ++j) {
      chosen(i, j) = random.uniform() < (i % 3 == j % 3 ? 0.5 : 0.02) ? 1 : hole;
    }
  }
  return chosen;
}

}  // namespace foursplit::test

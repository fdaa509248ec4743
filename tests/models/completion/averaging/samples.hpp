#pragma once

#include <sstream>

#include "../fixtures.hpp"

namespace foursplit::test {

inline arma::mat normal_matrix(std::size_t rows, std::size_t columns, detail::Random& random) {
  arma::mat matrix(rows, columns);
  for (double& value : matrix) value = random.normal();
  return matrix;
}

/// Ratings as real ones are: tastes that fade away with no clear rank, rows that rate what they like, and
/// rows that are noisier than others.
struct Survey {
  explicit Survey(std::uint64_t seed, std::size_t rows = 400, std::size_t columns = 150) {
    detail::Random random(seed);
    const arma::mat tastes = normal_matrix(rows, 20, random) * arma::diagmat(0.7 / arma::regspace(1, 20));
    truth = tastes * normal_matrix(20, columns, random);
    for (std::size_t i = 0; i < rows; ++i) {
      const double noise = i % 2 == 0 ? 0.4 : 1.2;
      for (std::size_t j = 0; j < columns; ++j) {
        if (random.uniform() > 0.4 / (1 + std::exp(-truth(i, j)))) continue;
        (random.below(4) == 0 ? test : train)
            .push_back({id(i), id(j), 20 + truth(i, j) + noise * random.normal()});
      }
    }
  }

  double error_of(const MatrixCompletion& model) const { return model.evaluate(Ratings(test)).rmse; }

  arma::mat truth;
  std::vector<Rating> train;
  std::vector<Rating> test;
};

inline std::string bytes_of(const MatrixCompletion& model) {
  std::ostringstream stream;
  model.save(stream);
  return stream.str();
}

inline MatrixCompletion reloaded(const MatrixCompletion& model) {
  std::istringstream stream(bytes_of(model));
  return MatrixCompletion::load(stream);
}

template <class Data>
MatrixCompletion fitted(const Data& data, const CompletionOptions& options = {}) {
  MatrixCompletion model(options);
  model.fit(data);
  return model;
}

}  // namespace foursplit::test

#pragma once

#include <algorithm>
#include <sstream>

#include "models/completion/fixtures.hpp"

namespace foursplit::test {

constexpr double day = 86400;

inline std::vector<std::string> columns_of(const std::vector<Recommendation>& list) {
  std::vector<std::string> columns;
  columns.reserve(list.size());
  for (const Recommendation& entry : list) columns.push_back(entry.column);
  return columns;
}

/// A model that searches for nothing, and clips nothing.
inline CompletionOptions blended(double low_rank, double neighbours, double popularity) {
  CompletionOptions options{
      .lambda = 3, .bounds = {}, .implicit = true, .unobserved_weight = 0.5, .run = {.tolerance = 1e-7}};
  options.blend = {low_rank, neighbours, popularity};
  if (neighbours > 0) options.neighbour_ridge = 5;
  return options;
}

template <class Data>
MatrixCompletion fitted(const CompletionOptions& options, const Data& data) {
  MatrixCompletion model(options);
  model.fit(data);
  return model;
}

inline arma::mat predictions_of(const MatrixCompletion& model, std::size_t rows, std::size_t columns) {
  arma::mat predictions(rows, columns);
  for (std::size_t i = 0; i < rows; ++i) {
    for (std::size_t j = 0; j < columns; ++j) predictions(i, j) = model.predict(id(i), id(j));
  }
  return predictions;
}

inline arma::mat ones_and_zeros(arma::mat grid) { return grid.replace(hole, 0); }

inline MatrixCompletion reloaded(const MatrixCompletion& model) {
  std::stringstream file;
  model.save(file);
  return MatrixCompletion::load(file);
}

/// Choices with their days.
class TimedLog {
 public:
  TimedLog(std::size_t rows, std::size_t columns) {
    for (std::size_t i = 0; i < rows; ++i) arrays_.row_ids.push_back(id(i));
    for (std::size_t j = 0; j < columns; ++j) arrays_.column_ids.push_back(id(j));
  }
  void add(std::size_t row, std::size_t column, double days) {
    arrays_.rows.push_back(static_cast<std::int64_t>(row));
    arrays_.columns.push_back(static_cast<std::int64_t>(column));
    arrays_.times.push_back(1.6e9 + days * day);
  }
  Ratings ratings() const { return make_ratings(arrays_); }

 private:
  RatingArrays arrays_;
};

/// Over 200 days, everyone chooses among the ten columns that are in fashion, which are others every 20 days.
inline TimedLog fashion_log() {
  detail::Random random(3);
  TimedLog log(300, 100);
  for (int choice = 0; choice < 3000; ++choice) {
    const double days = 195 * random.uniform();
    const auto row = static_cast<std::size_t>(300 * random.uniform());
    log.add(row, 10 * static_cast<std::size_t>(days / 20) + static_cast<std::size_t>(10 * random.uniform()),
            days);
  }
  return log;
}

inline Ratings fashions() { return fashion_log().ratings(); }

}  // namespace foursplit::test

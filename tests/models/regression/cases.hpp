#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>
#include <vector>

#include "core/random.hpp"
#include "generate/regression.hpp"
#include "regression/fit.hpp"
#include "support/support.hpp"

namespace foursplit::test::fitter {

using detail::Index;
using detail::Random;
using detail::regression::Fit;
using detail::regression::Linear;
using Column = std::vector<double>;

/// A small problem that is easy to change, and to judge without the fitter.
struct Case {
  std::vector<Column> columns;
  Column targets;
  std::size_t classes = 0;
  Column weights;
  Column offsets;
  std::vector<Index> folds;
  std::size_t fold_count = 0;
  std::vector<Index> groups;
  std::vector<Index> always;
  bool sparse = false;
  bool splitting = true;

  std::size_t rows() const { return targets.size(); }
  std::size_t outputs() const { return classes > 2 ? classes : 1; }
  double weight(std::size_t row) const { return weights.empty() ? 1 : weights[row]; }

  detail::Matrix matrix() const;
  Fit fit(const RegressionOptions& options, const detail::Reducer& reducer, detail::Monitor& monitor) const;
  /// On one thread, unless the options say otherwise.
  Fit fit(RegressionOptions options, const detail::Reducer& reducer = {}) const;
  /// These rows, in this order.
  Case with_rows(const std::vector<std::size_t>& chosen) const;
  /// One row's linear predictors.
  Column predict(const Linear& model, std::size_t row) const;
};

/// The objective as documented, and how far the model is from its optimality conditions on its own groups,
/// as a slope per row.
struct Verdict {
  double objective = 0;
  double violation = 0;
};

inline double count_with_mean(double mean, Random& random) {
  double count = 0;
  for (double time = -std::log(1 - random.uniform()); time < mean; time -= std::log(1 - random.uniform()))
    ++count;
  return count;
}

/// Returns one row's loss, and replaces its predictors by the loss's derivatives.
inline double row_loss(Loss loss, double delta, double target, Column& eta) {
  if (eta.size() > 1) {
    double sum = 0;
    for (const double value : eta) sum += std::exp(value);
    const double result = std::log(sum) - eta[static_cast<std::size_t>(target)];
    for (double& value : eta) value = std::exp(value) / sum;
    eta[static_cast<std::size_t>(target)] -= 1;
    return result;
  }
  const double value = eta[0];
  if (loss == Loss::logistic || loss == Loss::poisson) {
    eta[0] = (loss == Loss::poisson ? std::exp(value) : 1 / (1 + std::exp(-value))) - target;
    return (loss == Loss::poisson ? std::exp(value) : std::log1p(std::exp(value))) - target * value;
  }
  const double error = value - target;
  const bool beyond = loss == Loss::huber && std::abs(error) > delta;
  eta[0] = beyond ? std::copysign(delta, error) : error;
  return beyond ? delta * (std::abs(error) - delta / 2) : error * error / 2;
}

inline double deviation(const Case& data, const Column& column) {
  double weight = 0;
  double mean = 0;
  double squares = 0;
  for (std::size_t i = 0; i < data.rows(); ++i) weight += data.weight(i);
  for (std::size_t i = 0; i < data.rows(); ++i) mean += data.weight(i) * column[i] / weight;
  for (std::size_t i = 0; i < data.rows(); ++i) squares += data.weight(i) * std::pow(column[i] - mean, 2);
  return std::sqrt(squares / weight);
}

/// The columns that the model may use without another group.
inline std::set<Index> open_columns(const Case& data, const Linear& model) {
  std::set<Index> open(data.always.begin(), data.always.end());
  for (const Index chosen : model.columns) {
    open.insert(chosen);
    for (Index j = 0; j < data.groups.size(); ++j) {
      if (data.groups[j] == data.groups[chosen] && std::ranges::count(data.always, chosen) == 0)
        open.insert(j);
    }
  }
  return open;
}

inline detail::Matrix Case::matrix() const {
  detail::DenseMatrix dense{rows(), columns.size(), {}};
  detail::SparseMatrix compressed{.rows = rows(), .columns = columns.size()};
  for (const Column& column : columns) {
    if (!sparse) dense.values.insert(dense.values.end(), column.begin(), column.end());
    for (Index i = 0; sparse && i < rows(); ++i) {
      if (column[i] == 0) continue;
      compressed.indices.push_back(i);
      compressed.values.push_back(column[i]);
    }
    compressed.starts.push_back(compressed.values.size());
  }
  return sparse ? detail::Matrix(std::move(compressed)) : detail::Matrix(std::move(dense));
}

inline Fit Case::fit(const RegressionOptions& options, const detail::Reducer& reducer,
                     detail::Monitor& monitor) const {
  const detail::Matrix features = matrix();
  return detail::regression::fit({.features = detail::view_of(features),
                                  .targets = targets,
                                  .classes = classes,
                                  .weights = weights,
                                  .offsets = offsets,
                                  .folds = folds,
                                  .fold_count = fold_count,
                                  .groups = groups,
                                  .always = always,
                                  .splitting = splitting},
                                 options, reducer, monitor);
}

inline Fit Case::fit(RegressionOptions options, const detail::Reducer& reducer) const {
  options.run.threads = options.run.threads.value_or(1);
  detail::Monitor monitor(options.run);
  return fit(options, reducer, monitor);
}

inline Case Case::with_rows(const std::vector<std::size_t>& chosen) const {
  Case part = *this;
  const auto pick = [&](auto& values) {
    const auto all = std::exchange(values, {});
    for (std::size_t i = 0; i < chosen.size() && !all.empty(); ++i) values.push_back(all[chosen[i]]);
  };
  for (Column& column : part.columns) pick(column);
  pick(part.targets);
  pick(part.weights);
  pick(part.offsets);
  pick(part.folds);
  return part;
}

inline Column Case::predict(const Linear& model, std::size_t row) const {
  Column eta = model.intercepts;
  for (std::size_t c = 0; c < eta.size(); ++c) {
    eta[c] += offsets.empty() ? 0 : offsets[row];
    for (std::size_t i = 0; i < model.columns.size(); ++i) {
      eta[c] += model.coefficients[i * eta.size() + c] * columns[model.columns[i]][row];
    }
  }
  return eta;
}

/// Columns with the correlation ρ^|i−j|, of which k at random matter. More than two classes need `classes`.
inline Case planted(std::uint64_t seed, std::size_t rows, std::size_t columns, std::size_t k,
                    Loss loss = Loss::squared, double correlation = 0.5, double snr = 4,
                    std::size_t classes = 2) {
  Random random(seed);
  Case data{.columns = {columns, Column(rows)}, .targets = Column(rows)};
  data.classes = loss == Loss::logistic ? classes : 0;
  for (std::size_t j = 0; j < columns; ++j) {
    for (std::size_t i = 0; i < rows; ++i) {
      const double inherited = j == 0 ? random.normal() : data.columns[j - 1][i];
      data.columns[j][i] =
          correlation * inherited + std::sqrt(1 - correlation * correlation) * random.normal();
    }
  }
  std::vector<std::size_t> order(columns);
  std::iota(order.begin(), order.end(), 0);
  random.shuffle(order);
  std::vector<Column> signals(data.outputs(), Column(rows, 0.0));
  for (Column& signal : signals) {
    for (std::size_t place = 0; place < k; ++place) {
      const double coefficient = random.uniform(0.5, 2) * (random.below(2) == 0 ? 1 : -1);
      for (std::size_t i = 0; i < rows; ++i) signal[i] += coefficient * data.columns[order[place]][i];
    }
    const double spread = k == 0 ? 1 : deviation(data, signal);
    for (double& value : signal) value *= std::sqrt(snr) / spread;
  }
  const auto gumbel = [&] { return -std::log(-std::log(1 - random.uniform())); };
  for (std::size_t i = 0; i < rows; ++i) {
    if (loss == Loss::logistic) {
      Column scores(classes == 2 ? 1 : 0, gumbel());
      for (const Column& signal : signals) scores.push_back(signal[i] + gumbel());
      data.targets[i] = static_cast<double>(std::ranges::max_element(scores) - scores.begin());
    } else if (loss == Loss::poisson) {
      data.targets[i] = count_with_mean(std::exp(0.5 + signals[0][i] / 3), random);
    } else {
      data.targets[i] = 3 + signals[0][i] + random.normal() * (loss == Loss::huber && i % 10 == 0 ? 10 : 1);
    }
  }
  return data;
}

/// From the generator, with equally spaced coefficients of 1.
inline Case generated(const detail::RegressionRecipe& recipe, std::size_t rows, std::uint64_t part = 0) {
  const detail::RegressionSample sample = detail::generate_regression(recipe, rows, part);
  const detail::DenseView view = std::get<detail::DenseMatrix>(sample.features).view();
  Case data{.targets = sample.targets};
  for (std::size_t j = 0; j < view.columns; ++j)
    data.columns.emplace_back(view.column(j).begin(), view.column(j).end());
  return data;
}

/// Checks that the supports are equal, and the coefficients to this relative tolerance.
inline void check_same_model(const Linear& left, const Linear& right, double tolerance) {
  BOOST_TEST_REQUIRE(left.columns == right.columns, boost::test_tools::per_element());
  for (const auto values : {&Linear::intercepts, &Linear::coefficients}) {
    for (std::size_t i = 0; i < (left.*values).size(); ++i) {
      BOOST_TEST(std::abs((left.*values)[i] - (right.*values)[i]) <=
                 tolerance * (1 + std::abs((left.*values)[i])));
    }
  }
}

inline double coefficient(const Linear& model, Index column, std::size_t output = 0) {
  const std::size_t place = std::ranges::find(model.columns, column) - model.columns.begin();
  return place < model.columns.size() ? model.coefficients[place * model.intercepts.size() + output] : 0;
}

inline double loss_of(const Case& data, const RegressionOptions& options, const Fit& fit) {
  double sum = 0;
  for (std::size_t i = 0; i < data.rows(); ++i) {
    Column eta = data.predict(fit.model, i);
    sum += data.weight(i) * row_loss(options.loss, fit.huber_delta.value_or(0), data.targets[i], eta);
  }
  return sum;
}

/// The loss's derivatives in each column's outputs, and last in the intercepts.
inline std::vector<Column> loss_slopes(const Case& data, const RegressionOptions& options, const Fit& fit) {
  std::vector<Column> slopes(data.columns.size() + 1, Column(data.outputs(), 0.0));
  for (std::size_t i = 0; i < data.rows(); ++i) {
    Column eta = data.predict(fit.model, i);
    row_loss(options.loss, fit.huber_delta.value_or(0), data.targets[i], eta);
    for (std::size_t j = 0; j < slopes.size(); ++j) {
      const double value = j < data.columns.size() ? data.columns[j][i] : 1;
      for (std::size_t c = 0; c < eta.size(); ++c) slopes[j][c] += data.weight(i) * value * eta[c];
    }
  }
  return slopes;
}

inline Verdict judge(const Case& data, const RegressionOptions& options, const Fit& fit) {
  Verdict verdict{.objective = loss_of(data, options, fit)};
  const std::vector<Column> slopes = loss_slopes(data, options, fit);
  const auto rows = static_cast<double>(data.rows());
  const auto note = [&](double slope) { verdict.violation = std::max(verdict.violation, slope / rows); };
  const double lower = options.nonnegative ? 0 : options.bounds.lower;
  for (std::size_t c = 0; c < data.outputs(); ++c) {
    note(std::abs(options.intercept ? slopes.back()[c] : fit.model.intercepts[c]));
    for (const Index j : open_columns(data, fit.model)) {
      const double x = coefficient(fit.model, j, c);
      const double unit = options.standardize ? deviation(data, data.columns[j]) : 1;
      const double l1 = std::ranges::count(data.always, j) > 0 ? 0 : fit.l1;
      verdict.objective += fit.ridge / 2 * std::pow(x * unit, 2) + l1 * std::abs(x * unit);
      const double smooth = slopes[j][c] / unit + fit.ridge * x * unit;
      if (x < options.bounds.upper) note(-smooth - (x >= 0 ? l1 : -l1));
      if (x > lower) note(smooth - (x <= 0 ? l1 : -l1));
      if (x < lower || x > options.bounds.upper) note(rows);
    }
  }
  return verdict;
}

}  // namespace foursplit::test::fitter

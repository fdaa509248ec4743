// Passes that folds share, against slopes that are summed row by row.
#include "models/regression/cases.hpp"
#include "regression/data/problem.hpp"

BOOST_AUTO_TEST_SUITE(shared_pass)

using namespace foursplit;
using namespace foursplit::test::fitter;
using detail::Vector;
using detail::regression::Groups;
using detail::regression::Problem;
using detail::regression::Solution;

/// The columns outside the model whose correlation with its weighted residuals is largest.
Groups steepest(Case data, const Linear& model, std::span<const double> weights, std::size_t count) {
  data.weights.assign(weights.begin(), weights.end());
  const double total_weight = std::reduce(weights.begin(), weights.end());
  std::vector<std::pair<double, Index>> slopes;
  for (Index j = 0; j < data.columns.size(); ++j) {
    if (std::ranges::count(model.columns, j) > 0) continue;
    const Column& column = data.columns[j];
    const double mean = detail::dot(column, weights) / total_weight;
    double slope = 0;
    for (std::size_t i = 0; i < data.rows(); ++i) {
      Column derivative = data.predict(model, i);
      row_loss(Loss::logistic, 0, data.targets[i], derivative);
      slope += weights[i] * derivative[0] * (column[i] - mean);
    }
    slopes.emplace_back(-std::abs(slope) / deviation(data, column), j);
  }
  std::ranges::sort(slopes);
  Groups groups;
  for (const auto& [slope, j] : std::span(slopes).first(count)) groups.push_back(j);
  std::ranges::sort(groups);
  return groups;
}

BOOST_AUTO_TEST_CASE(one_pass_screens_every_fold) {
  for (const bool sparse : {false, true}) {
    Case rows = planted(3, 90, 200, 5, Loss::logistic);
    rows.sparse = sparse;
    const detail::Matrix features = rows.matrix();
    const detail::regression::FitInput input{
        .features = detail::view_of(features), .targets = rows.targets, .classes = 2};
    const RegressionOptions options{.loss = Loss::logistic};
    const detail::Reducer reducer;
    const detail::regression::Data data(input, options, reducer);
    const auto loss = detail::regression::family_of(options.loss).bind(data);

    constexpr Index folds = 3;
    std::vector<Problem> problems;
    std::vector<Solution> solutions;
    std::vector<Problem::Position> positions;
    problems.reserve(folds);
    solutions.reserve(folds);
    for (Index fold = 0; fold < folds; ++fold) {
      Vector weights(rows.rows(), 1.0);
      for (std::size_t i = fold; i < rows.rows(); i += folds) weights[i] = 0;
      positions.push_back({&problems.emplace_back(data, loss, weights),
                           &solutions.emplace_back(Solution{{fold, 50}, {0.2, 1.0 + fold, -0.5}})});
    }

    const double before = data.passes();
    Problem::find_slopes(positions);
    for (const auto& [problem, solution] : positions) {
      const Problem::Probe probe{solution, 12, {}};
      const Linear model = problem->design().in_data_units(*solution);
      BOOST_TEST(problem->screen({&probe, 1}).front() == steepest(rows, model, problem->weights(), 12),
                 boost::test_tools::per_element());
    }
    BOOST_TEST(data.passes() - before < 1.1);
  }
}

BOOST_AUTO_TEST_SUITE_END()

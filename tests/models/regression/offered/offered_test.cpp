#include "models/regression/cases.hpp"

BOOST_AUTO_TEST_SUITE(offered_columns)

using namespace foursplit;
using namespace foursplit::test::fitter;

BOOST_AUTO_TEST_CASE(each_fold_keeps_to_its_own) {
  Random random(1);
  Case data{.columns = std::vector<Column>(4), .fold_count = 3};
  for (Index row = 0; row < 90; ++row) {
    const double signal = random.normal();
    for (Column& column : data.columns) column.push_back(signal + 0.1 * random.normal());
    data.targets.push_back(std::round(std::exp(signal)));
    data.folds.push_back(row % 3);
  }
  std::vector<std::vector<bool>> offered(4, std::vector<bool>(4));
  for (std::size_t j = 0; j < 4; ++j) offered[j][j] = true;
  const detail::Matrix matrix = data.matrix();
  const detail::regression::FitInput input{.features = view_of(matrix),
                                           .targets = data.targets,
                                           .folds = data.folds,
                                           .fold_count = 3,
                                           .offered = offered};
  for (const RegressionOptions& options :
       {RegressionOptions{}, RegressionOptions{.k = 2, .loss = Loss::poisson}}) {
    detail::Monitor monitor(options.run);
    const Fit fit = detail::regression::fit(input, options, {}, monitor);
    BOOST_TEST(fit.model.columns == std::vector<Index>{3});
    BOOST_TEST_REQUIRE(fit.fold_models.size() == 3U);
    for (Index fold = 0; fold < 3; ++fold) {
      BOOST_TEST(fit.fold_models[fold].columns == std::vector<Index>{fold});
      BOOST_TEST(std::abs(data.predict(fit.fold_models[fold], fold)[0] - fit.held_out[fold]) < 1e-12);
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()

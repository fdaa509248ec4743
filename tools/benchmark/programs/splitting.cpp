// Fits planted problems with and without the splitting stage, and prints the means as JSON.
// Usage: benchmark-splitting SAMPLES FEATURES K CORRELATION SNR DRAWS

#include <fmt/format.h>

#include <exception>
#include <string>
#include <vector>

#include "frame/process.hpp"
#include "generate/regression.hpp"
#include "regression/fit.hpp"

namespace {

using namespace foursplit;
using namespace foursplit::detail;

std::string measure(RegressionRecipe recipe, std::size_t samples, int draws, bool splitting) {
  double found = 0;
  double rss = 0;
  double seconds = 0;
  for (recipe.seed = 0; recipe.seed < draws; ++recipe.seed) {
    const RegressionSample sample = generate_regression(recipe, samples);
    const std::vector<double> truth = planted_coefficients(recipe);
    const regression::FitInput task{
        .features = view_of(sample.features), .targets = sample.targets, .splitting = splitting};
    const RegressionOptions options{.k = recipe.k, .run = {.threads = 1}};
    Monitor monitor(options.run);
    const regression::Fit fit = regression::fit(task, options, Reducer(), monitor);
    seconds += monitor.seconds();
    rss += *fit.rss;
    for (const Index column : fit.model.columns) found += truth[column] != 0 ? 1 : 0;
  }
  return fmt::format(R"({{"recovery": {}, "rss": {}, "seconds": {}}})",
                     found / static_cast<double>(draws * recipe.k), rss / draws, seconds / draws);
}

}  // namespace

int main(int count, char** arguments) try {
  if (count != 7) {
    fmt::print(stderr, "usage: benchmark-splitting SAMPLES FEATURES K CORRELATION SNR DRAWS\n");
    return 2;
  }
  cli::prepare_process();
  const std::size_t samples = std::stoul(arguments[1]);
  const RegressionRecipe recipe{.features = std::stol(arguments[2]),
                                .k = std::stol(arguments[3]),
                                .correlation = std::stod(arguments[4]),
                                .snr = std::stod(arguments[5])};
  const int draws = std::stoi(arguments[6]);
  fmt::print("{{\"with\": {}, \"without\": {}}}\n", measure(recipe, samples, draws, true),
             measure(recipe, samples, draws, false));
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}

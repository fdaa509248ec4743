// benchmark-completion ratings|choices TRAIN TEST LAMBDA RIDGE|WEIGHT RANK: a fit without the splitting step.
// benchmark-completion latency MODEL: one `recommend` call beside the product that it needs.

#include "foursplit/completion.hpp"

#include <iostream>

#include "archive/json.hpp"
#include "completion/serve/evaluate.hpp"
#include "completion/serve/facts.hpp"
#include "completion/serve/model_file.hpp"
#include "completion/train.hpp"
#include "core/blas_threads.hpp"
#include "core/fail.hpp"
#include "core/stopwatch.hpp"

namespace {

using namespace foursplit;
using namespace foursplit::detail;

Facts fit_without_splitting(const std::vector<std::string>& words) {
  CompletionOptions options{.lambda = std::stod(words[3]),
                            .max_rank = std::stol(words[5]),
                            .implicit = words[0] == "choices",
                            .run = {.threads = 1}};
  (options.implicit ? options.unobserved_weight : options.offset_ridge) = std::stod(words[4]);
  const Ratings training = read_ratings(words[1]);
  const Ratings test = read_ratings(words[2]);
  const auto [model, report] = completion::train(data_of(training), options, {.splitting = false});
  const CompletionScores scores = completion::evaluate(*model, data_of(test), {});
  Facts result = {{"fit_seconds", report.seconds},
                  {"objective", report.objective},
                  {"rmse", scores.rmse},
                  {"recall", scores.recall}};
  result.update(completion::summary_of(*model));
  return result;
}

/// Of one call, in the fastest of several rounds.
double seconds_of(FunctionRef<void(std::size_t)> call) {
  constexpr std::size_t calls = 100;
  double least = std::numeric_limits<double>::infinity();
  for (int round = 0; round < 5; ++round) {
    const Stopwatch clock;
    for (std::size_t at = 0; at < calls; ++at) call(at);
    least = std::min(least, clock.seconds() / calls);
  }
  return least;
}

Facts latency(const std::string& path) {
  const SerialBlas one_thread;
  const MatrixCompletion model = MatrixCompletion::load(path);
  const std::vector<std::string> ids = model.row_ids();
  const auto rows = arma::conv_to<arma::fmat>::from(model.row_factors().t());
  const auto columns = arma::conv_to<arma::fmat>::from(model.column_factors());
  arma::fvec scores;
  return {
      {"recommend_seconds", seconds_of([&](std::size_t at) { model.recommend(ids[at % ids.size()]); })},
      {"product_seconds", seconds_of([&](std::size_t at) { scores = columns * rows.col(at % ids.size()); })}};
}

}  // namespace

int main(int count, char** arguments) try {
  const std::vector<std::string> words(arguments + 1, arguments + count);
  if (words.size() != 2 && words.size() != 6)
    fail("the arguments are described at the top of {}", __FILE_NAME__);
  std::cout << compact_json(words.size() == 2 ? latency(words[1]) : fit_without_splitting(words)) << '\n';
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}

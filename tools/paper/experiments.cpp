#include "experiments.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/overloaded.hpp"
#include "core/random.hpp"
#include "foursplit/samples.hpp"
#include "foursplit/sets.hpp"
#include "foursplit/solve.hpp"
#include "foursplit/terms.hpp"
#include "frame/console.hpp"
#include "samples/training/training_set.hpp"

namespace foursplit::paper {
namespace {

std::string tau_name(int tenths) { return fmt::format("{:g}", tenths / 10.0); }

bool is_proven(const Problem& problem, double tau) {
  try {
    proven_step_interval(problem, tau);
    return true;
  } catch (const Error&) {
    return false;
  }
}

/// Runs methods from a zero start to the paper's test.
class Runner {
 public:
  Runner(std::string name, arma::SizeMat shape, std::int64_t max_iterations, const Settings& settings)
      : experiment_{std::move(name)},
        start_(shape, arma::fill::zeros),
        max_iterations_(max_iterations),
        settings_(settings) {}

  void run_baseline(const std::string& method, const Problem& problem,
                    std::optional<double> alpha = std::nullopt) {
    run({.method = method}, problem, {.run = {.steps = Steps::proven}, .alpha = alpha});
  }

  Experiment finish_with_splitting(const Problem& problem) {
    for (int tenths = 10; tenths <= 20; ++tenths) {
      const double tau = tenths / 10.0;
      if (!is_proven(problem, tau)) continue;
      run({.method = tau_name(tenths), .tau = tau}, problem, {.run = {.steps = Steps::proven, .tau = tau}});
    }
    run({.method = "adaptive"}, problem, {});
    return experiment_;
  }

 private:
  void run(Run result, const Problem& problem, SolveOptions options) {
    if (!settings_.methods.empty() && std::ranges::count(settings_.methods, result.method) == 0) return;
    options.run.max_iterations = max_iterations_;
    options.stopping_test = StoppingTest::proximal;
    options.run.progress = [&](std::string_view /*stage*/, double share) {
      cli::console::progress(fmt::format("{}: {}", experiment_.problem, result.method), share);
    };
    const Solution solution = solve(problem, start_, options);
    result.alpha = solution.alpha;
    result.iterations = solution.iterations;
    result.converged = solution.status == Status::converged;
    result.seconds = solution.seconds;
    result.objective = solution.objective;
    result.nonzeros = std::ranges::count_if(solution.point, [](double value) { return value != 0; });
    experiment_.runs.push_back(std::move(result));
  }

  Experiment experiment_;
  arma::mat start_;
  std::int64_t max_iterations_;
  const Settings& settings_;
};

TermPtr least_squares(const detail::MatrixView& features, const arma::vec& targets) {
  const auto dense = [&](const detail::DenseView& a) {
    return terms::least_squares(arma::mat(a.values, a.rows, a.columns), targets);
  };
  const auto sparse = [&](const detail::SparseView& a) {
    arma::uvec starts(a.columns + 1);
    arma::uvec indices(a.starts[a.columns]);
    std::copy_n(a.starts, starts.n_elem, starts.begin());
    std::copy_n(a.indices, indices.n_elem, indices.begin());
    return terms::least_squares(
        arma::sp_mat(indices, starts, arma::vec(a.values, indices.n_elem), a.rows, a.columns), targets);
  };
  return std::visit(detail::Overloaded{dense, sparse}, features);
}

}  // namespace

std::vector<std::string> method_names() {
  std::vector<std::string> names = {"bian-zhang", "dao", "gradient", "dc"};
  for (int tenths = 10; tenths <= 20; ++tenths) names.push_back(tau_name(tenths));
  names.emplace_back("adaptive");
  return names;
}

Experiment run_completion(std::size_t size, std::size_t rank, const Settings& settings) {
  detail::Random random(settings.seed, detail::mix(size, rank));
  arma::mat left(size, rank);
  arma::mat right(rank, size);
  left.imbue([&] { return random.normal(); });
  right.imbue([&] { return random.normal(); });
  std::vector<std::size_t> places(size * size);
  std::iota(places.begin(), places.end(), 0);
  random.shuffle(places);
  // The paper observes 1,000 entries of 100 × 100, and 10,000 of 300 × 300.
  places.resize(size * size / (size <= 100 ? 10 : 9));
  arma::mat mask(size, size, arma::fill::zeros);
  for (const std::size_t place : places) mask[place] = 1;

  const Problem problem{.f = 10 * terms::squared_distance(sets::nonnegative()),
                        .g = 5 * terms::nuclear_norm(),
                        .h = terms::masked_squares(mask, left * right)};
  Runner runner(fmt::format("{0}×{0} rank {1}", size, rank), arma::size(mask), 30'000, settings);
  runner.run_baseline("bian-zhang", problem, 0.99 * bian_zhang_step_bound(problem));
  // The paper prints this step, but not the bound of Dao et al. that it comes from.
  runner.run_baseline("dao", problem, 0.0645);
  runner.run_baseline("gradient", {.g = problem.g, .h = problem.f + problem.h});
  return runner.finish_with_splitting(problem);
}

Experiment run_regression(const std::filesystem::path& data, const Settings& settings) {
  const Samples samples = read_samples(data);
  const detail::Reducer alone;
  const detail::TrainingSet set(samples, alone);
  const std::size_t features = detail::columns_of(set.features);
  const Problem problem{.f = least_squares(set.features, arma::vec(set.numeric_targets())),
                        .g = settings.lambda * terms::l1_norm(),
                        .h = settings.ridge * terms::squared_norm(),
                        .p = -settings.lambda * terms::ky_fan_norm(static_cast<std::int64_t>(features / 10))};
  Runner runner(data.filename().string(), arma::size(features, 1), 100'000, settings);
  runner.run_baseline("dc", {.g = problem.g, .h = problem.f + problem.h, .p = problem.p});
  return runner.finish_with_splitting(problem);
}

}  // namespace foursplit::paper

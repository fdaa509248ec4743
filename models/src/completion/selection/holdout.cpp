#include "completion/selection/holdout.hpp"

#include <cmath>

#include "completion/fit/offsets.hpp"
#include "completion/fit/policy.hpp"
#include "completion/selection/held_out.hpp"
#include "core/parallel.hpp"

namespace foursplit::detail::completion {
namespace {

using policy::search::enough_held_out;
using policy::search::parts;

struct Mean {
  double count = 0;
  double sum = 0;
  double squares = 0;

  void add(const Mean& other) { *this = {count + other.count, sum + other.sum, squares + other.squares}; }
  void add(double value) { add(Mean{1, value, value * value}); }
  double value() const { return count > 0 ? sum / count : 0; }
  double standard_error() const {
    return count > 1 ? std::sqrt(std::max(0.0, squares / count - value() * value()) / (count - 1)) : 0;
  }
};

/// Gathers what part(begin, end, mean) adds over blocks of rows, in a fixed order.
void add_in_blocks(Mean& total, std::size_t count, std::size_t block,
                   FunctionRef<void(std::size_t, std::size_t, Mean&)> part) {
  std::vector<Mean> means(count / block + 1);
  parallel_blocks(count, block, [&](std::size_t begin, std::size_t end) {
    Mean mean;
    part(begin, end, mean);
    means[begin / block] = mean;
  });
  for (const Mean& mean : means) total.add(mean);
}

}  // namespace

Holdout::Holdout(const Setup& setup) : setup_(setup) {
  const Observations& data = setup.data;
  const std::size_t count = std::clamp<std::size_t>(parts * enough_held_out / data.rows.entries(), 1, parts);
  folds_.reserve(count);
  for (std::size_t fold = 0; fold < count; ++fold) {
    const auto trains = [&](Index i, Index j) { return part_of(setup, i, j) != fold; };
    folds_.push_back({FactoredSolver<float>(problem_without(setup, fold), setup.settings), {}, {}, {}});
    auto& [solver, held, values, weights] = folds_.back();
    for (Index i = 0; i < data.rows.size(); ++i) {
      for (std::size_t e = data.rows.starts[i]; e < data.rows.starts[i + 1]; ++e) {
        const Index j = data.rows.others[e];
        if (trains(i, j)) continue;
        held.others.push_back(j);
        if (!data.weights.empty()) weights.push_back(data.weights[e]);
        values.push_back(static_cast<float>(setup.units.to_fit(data.values[e], j)));
      }
      held.starts.push_back(held.others.size());
    }
  }
}

Score Holdout::try_offsets(double ridge) {
  for (Fold& fold : folds_) {
    Solution<float> solution = fold.solver.solution();
    fit_offsets(fold.solver.problem(), ridge, 3e-3, solution);
    fold.solver.resume(std::move(solution));
  }
  return prediction_error();
}

Score Holdout::try_penalties(const Penalties& penalties, Monitor& monitor) {
  using policy::solve::rough_steps;
  const Goal goal{
      .tolerance = policy::solve::rough_tolerance,
      .max_steps = std::min(rough_steps, setup_.options.run.max_iterations.value_or(rough_steps))};
  for (Fold& fold : folds_) fold.solver.solve(penalties, goal, monitor);
  return prediction_error();
}

Score Holdout::prediction_error() const {
  Mean squares;
  for (const Fold& fold : folds_) {
    add_in_blocks(squares, fold.held.size(), 128, [&](std::size_t begin, std::size_t end, Mean& mean) {
      for (std::size_t i = begin; i < end; ++i) {
        for (std::size_t e = fold.held.starts[i]; e < fold.held.starts[i + 1]; ++e) {
          const Index j = fold.held.others[e];
          const double error = setup_.clip(fold.solver.solution().entry(i, j), j) - fold.values[e];
          mean.add((fold.weights.empty() ? 1 : fold.weights[e]) * error * error);
        }
      }
    });
  }
  const double root = std::sqrt(squares.value());
  return {root, root > 0 ? squares.standard_error() / (2 * root) : 0, squares.count};
}

std::vector<Solution<float>> Holdout::solutions() const {
  std::vector<Solution<float>> result;
  result.reserve(folds_.size());
  for (const Fold& fold : folds_) result.push_back(fold.solver.solution());
  return result;
}

void Holdout::limit_rank(std::size_t limit) {
  for (Fold& fold : folds_) fold.solver.limit_rank(limit);
}

void Holdout::resume(const std::vector<Solution<float>>& solutions) {
  for (std::size_t fold = 0; fold < folds_.size(); ++fold) folds_[fold].solver.resume(solutions[fold]);
}

}  // namespace foursplit::detail::completion

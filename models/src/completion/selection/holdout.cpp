#include "completion/selection/holdout.hpp"

#include <cmath>

#include "completion/algebra/ranker.hpp"
#include "completion/fit/offsets.hpp"
#include "completion/fit/policy.hpp"
#include "core/parallel.hpp"
#include "core/random.hpp"

namespace foursplit::detail::completion {
namespace {

using policy::search::enough_held_out;
using policy::search::parts;

constexpr std::size_t most_ranked_rows = 4000;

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
    const auto trains = [&](Index i, Index j) {
      return mix(setup.settings.seed, (std::uint64_t{i} << 32U) + j) % parts != fold;
    };
    folds_.push_back(
        {FactoredSolver<float>(LowRankProblem<float>(data, setup.units, setup.form, trains), setup.settings),
         {},
         {}});
    auto& [solver, held, values] = folds_.back();
    for (Index i = 0; i < data.rows.size(); ++i) {
      for (std::size_t e = data.rows.starts[i]; e < data.rows.starts[i + 1]; ++e) {
        const Index j = data.rows.others[e];
        // No model can rank a column that it has never seen.
        if (trains(i, j) || (setup.form.implicit && solver.problem().observed[by_column].count(j) == 0))
          continue;
        held.others.push_back(j);
        if (!setup.form.implicit) values.push_back(static_cast<float>(setup.units.to_fit(data.values[e], j)));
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
  return setup_.form.implicit ? ranking_loss() : prediction_error();
}

Score Holdout::prediction_error() const {
  const Bounds& bounds = setup_.options.bounds;
  Mean squares;
  for (const Fold& fold : folds_) {
    add_in_blocks(squares, fold.held.size(), 1024, [&](std::size_t begin, std::size_t end, Mean& mean) {
      for (std::size_t i = begin; i < end; ++i) {
        for (std::size_t e = fold.held.starts[i]; e < fold.held.starts[i + 1]; ++e) {
          const Index j = fold.held.others[e];
          const double error =
              std::clamp(fold.solver.solution().entry(i, j), setup_.units.to_fit(bounds.lower, j),
                         setup_.units.to_fit(bounds.upper, j)) -
              fold.values[e];
          mean.add(error * error);
        }
      }
    });
  }
  const double root = std::sqrt(squares.value());
  return {root, root > 0 ? squares.standard_error() / (2 * root) : 0, squares.count};
}

Score Holdout::ranking_loss() const {
  constexpr std::size_t top = 10;
  Mean ndcg;
  for (const Fold& fold : folds_) {
    const Pattern& observed = fold.solver.problem().observed;
    const LowRank<float>& factors = fold.solver.solution().factors;
    std::vector<std::size_t> rows;
    for (std::size_t i = 0; i < fold.held.size(); ++i) {
      if (fold.held.count(i) > 0) rows.push_back(i);
    }
    Random(setup_.settings.seed).shuffle(rows);
    rows.resize(std::min(rows.size(), most_ranked_rows));
    std::vector<float> popularity(setup_.data.columns);
    for (std::size_t j = 0; j < popularity.size(); ++j) popularity[j] = observed[by_column].count(j);
    const Ranker ranker(factors[by_column], std::vector<float>(popularity.size()), {});
    add_in_blocks(ndcg, rows.size(), 64, [&](std::size_t begin, std::size_t end, Mean& mean) {
      std::vector<RowView> queries;
      for (std::size_t r = begin; r < end; ++r)
        queries.push_back({factors[by_row][rows[r]], 0, observed[by_row][rows[r]]});
      const auto lists = ranker.rank(queries, top);
      for (std::size_t r = begin; r < end; ++r) {
        mean.add(ranking_quality(lists[r - begin], fold.held[rows[r]], top).ndcg);
      }
    });
  }
  return {-ndcg.value(), ndcg.standard_error(), ndcg.count};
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

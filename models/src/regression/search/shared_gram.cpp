#include "regression/search/shared_gram.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "linalg/small_matrix.hpp"
#include "regression/policy.hpp"
#include "regression/search/budget.hpp"
#include "regression/search/splicing.hpp"

namespace foursplit::detail::regression {
namespace {

/// A column whose squared distance from the span of the chosen ones is below this share depends on them.
constexpr double least_pivot = 1e-11;

/// A square matrix with further columns beside it, under the sweep operator, which is its own inverse. The
/// row of a swept column holds the inverse and the coefficients; any other its residuals' products.
struct SweepTable {
  std::size_t order = 0;
  std::size_t width = 0;
  Vector values = Vector(order * width);

  double* row(std::size_t i) { return &values[i * width]; }
  const double* row(std::size_t i) const { return &values[i * width]; }
  std::span<const double> sides(std::size_t i) const { return {row(i) + order, width - order}; }

  /// Returns by how much the minimum moves: down if the column comes in, and up if it leaves.
  double sweep(std::size_t j) {
    const double inverse = 1 / row(j)[j];
    const double change = dot(sides(j), sides(j)) * inverse / 2;
    Vector factors(order);
    for (std::size_t i = 0; i < order; ++i) factors[i] = -std::exchange(row(i)[j], i == j ? 1 : 0);
    factors[j] = 0;
    const std::span<double> own(row(j), width);
    for (double& value : own) value *= inverse;
    add_outer_product(values.data(), factors, Vector(own.begin(), own.end()));
    return change;
  }
};

/// Least squares with a ridge on the chosen blocks of a working set, for all targets at once.
class SharedFit {
 public:
  /// Around `centre`, whose groups are chosen and must stay so, unless it is the base.
  SharedFit(Problem& problem, const Groups& set, const Solution& centre, const Penalty& penalty)
      : model_(problem.outline(set)),
        table_{model_.size() / targets(), model_.size() / targets() + targets()},
        is_swept_(table_.order, false),
        is_chosen_(model_.blocks(), false),
        least_gain_(1e-12 * problem.base().loss + model_.noise) {
    problem.recentre(model_, centre);
    const Vector gram = problem.gram(set);
    for (std::size_t i = 0; i < table_.order; ++i) {
      const std::size_t first = i * targets();
      const double ridge = model_.penalty_on(first, penalty).ridge;
      double* row = table_.row(i);
      std::copy_n(&gram[i * table_.order], table_.order, row);
      row[i] += ridge;
      for (std::size_t t = 0; t < targets(); ++t)
        row[table_.order + t] = model_.slope[first + t] - ridge * model_.centre[first + t];
      floors_.push_back(model_.lower[first] < model_.upper[first] ? least_pivot * row[i] : HUGE_VAL);
    }
    toggle(0);
    choose(centre.groups);
  }

  void choose(const Groups& groups) {
    for (const Index group : groups)
      toggle(1 + (std::ranges::lower_bound(model_.groups, group) - model_.groups.begin()));
  }

  /// Of the objective, from the centre.
  double gain() const { return gain_; }
  double least_gain() const { return least_gain_; }

  /// Without its loss.
  Solution solution() const {
    Vector x = model_.centre;
    for (std::size_t i = 0; i < table_.order; ++i) {
      const std::span<double> own = std::span(x).subspan(i * targets(), targets());
      if (is_swept_[i]) combine(own, 1, own, 1, table_.sides(i));
    }
    return model_.collect(x);
  }

  /// Adds the best blocks, or removes the cheapest, one at a time.
  void resize(std::size_t k) {
    while (size() > k) toggle(cheapest_first().front());
    while (size() < k) {
      const std::size_t block = best_addition(0);
      if (block == 0) break;
      toggle(block);
    }
  }

  /// Tries to replace each of so many of the cheapest blocks, until none of them gains.
  void exchange(std::size_t tries, AgreedStop& stop) {
    for (bool has_gained = true; has_gained && !stop.stopped_quietly();) {
      has_gained = false;
      const std::vector<std::size_t> blocks = cheapest_first();
      for (const std::size_t block : std::span(blocks).first(std::min(tries, blocks.size()))) {
        const std::size_t other = best_addition(toggle(block));
        toggle(other == 0 ? block : other);
        has_gained = has_gained || (other != 0 && other != block);
      }
    }
  }

 private:
  std::size_t targets() const { return model_.intercepts; }
  std::size_t first_of(std::size_t block) const { return model_.starts[block] / targets(); }
  std::size_t size() const { return std::ranges::count(is_chosen_, true) - 1; }
  /// Whether toggle() would sweep this column of the block, at this pivot.
  bool moves(std::size_t block, std::size_t j, double pivot) const {
    return is_chosen_[block] ? is_swept_[j] : pivot > floors_[j];
  }

  /// Adds the block, or removes it. Returns by how much the minimum moves.
  double toggle(std::size_t block) {
    double change = 0;
    for (std::size_t j = first_of(block); j < first_of(block + 1); ++j) {
      if (!moves(block, j, table_.row(j)[j])) continue;
      change += table_.sweep(j);
      is_swept_[j] = !is_swept_[j];
    }
    is_chosen_[block] = !is_chosen_[block];
    gain_ += is_chosen_[block] ? change : -change;
    return change;
  }

  /// What toggle() would return, from the block's own part of the table.
  double worth(std::size_t block) const {
    const std::size_t first = first_of(block);
    const std::size_t order = first_of(block + 1) - first;
    if (order == 1) {
      const double pivot = table_.row(first)[first];
      return moves(block, first, pivot) ? dot(table_.sides(first), table_.sides(first)) / (2 * pivot) : 0;
    }
    SweepTable own{order, order + targets()};
    for (std::size_t i = 0; i < order; ++i)
      std::ranges::copy(table_.sides(first + i),
                        std::copy_n(table_.row(first + i) + first, order, own.row(i)));
    double change = 0;
    for (std::size_t i = 0; i < order; ++i)
      change += moves(block, first + i, own.row(i)[i]) ? own.sweep(i) : 0;
    return change;
  }

  /// The block that gains most, if that is clearly more than `rival`; otherwise 0. Of equals, the lowest.
  std::size_t best_addition(double rival) const {
    std::size_t best = 0;
    for (std::size_t block = 1; block < model_.blocks(); ++block) {
      const double gain = is_chosen_[block] ? 0 : worth(block);
      if (!(gain > rival * (1 + 1e-6) + least_gain_)) continue;
      best = block;
      rival = gain;
    }
    return best;
  }

  std::vector<std::size_t> cheapest_first() const {
    std::vector<std::size_t> blocks;
    Vector costs(model_.blocks());
    for (std::size_t block = 1; block < model_.blocks(); ++block) {
      if (is_chosen_[block]) costs[blocks.emplace_back(block)] = worth(block);
    }
    std::ranges::stable_sort(blocks, {}, [&](std::size_t block) { return costs[block]; });
    return blocks;
  }

  Quadratic model_;  ///< Without its Hessian.
  SweepTable table_;
  Vector floors_;  ///< The pivot that a column needs to come in; infinite if it is held at 0.
  std::vector<bool> is_swept_;
  std::vector<bool> is_chosen_;
  double least_gain_;
  double gain_ = 0;
};

/// The solution's groups and the steepest others, or all of them if they are few.
Groups working_set(Problem& problem, const Solution& at, std::size_t k, const Penalty& penalty) {
  const Groups& usable = problem.design().usable_groups();
  if (problem.layout().variables(usable) <= policy::whole_gram * problem.layout().outputs())
    return united(at.groups, usable);
  const std::size_t vacancies = k - std::min(k, at.groups.size());
  const Problem::Probe probe{&at, 2 * vacancies + budget_for(problem, k).newcomers, penalty};
  return united(at.groups, problem.screen({&probe, 1}).front());
}

SharedFit descend_from(Problem& problem, const Solution& start, std::size_t k, const Penalty& penalty,
                       std::size_t tries, AgreedStop& stop) {
  SharedFit fit(problem, working_set(problem, start, k, penalty), problem.base(), penalty);
  fit.choose(start.groups);
  fit.resize(k);
  fit.exchange(tries, stop);
  return fit;
}

}  // namespace

bool shares_gram(const Problem& problem, std::size_t k, const Penalty& penalty) {
  const std::size_t targets = problem.data().input.target_columns;
  return targets > policy::narrow_group && penalty.l1 == 0 &&
         is_too_wide(problem, k, policy::largest_stacked_set) &&
         !is_too_wide(problem, k, policy::largest_searched_set * targets) &&
         !problem.data().any_bound([](double bound) { return std::isfinite(bound); });
}

Solution grow_on_shared_gram(Problem& problem, const Solution& start, std::size_t k, const Penalty& penalty,
                             AgreedStop& stop) {
  Solution grown = descend_from(problem, start, k, penalty, policy::path_swaps, stop).solution();
  problem.evaluate(grown, penalty);
  return grown;
}

Refit search_on_shared_gram(Problem& problem, const Solution& start, std::size_t k, const Penalty& penalty,
                            AgreedStop& stop) {
  Solution best = start;
  for (std::size_t round = 0, rounds = budget_for(problem, k).rounds; round < rounds; ++round) {
    const SharedFit fit = descend_from(problem, best, k, penalty, policy::shared_gram_tries, stop);
    // Going past k and back finds groups that gain only together.
    SharedFit other = fit;
    other.resize(k + 1 + k / 2);
    other.exchange(policy::shared_gram_tries, stop);
    other.resize(k);
    other.exchange(policy::shared_gram_tries, stop);
    Solution next = (other.gain() > fit.gain() + fit.least_gain() ? other : fit).solution();
    problem.evaluate(next, penalty);
    const bool has_gained = next.objective < best.objective - fit.least_gain();
    if (has_gained || round == 0) best = std::move(next);
    if (!has_gained || stop.stopped()) break;
  }
  // One more solve, from the rows' own residuals, sheds the rounding of the sweeps.
  const SharedFit last(problem, best.groups, best, penalty);
  Refit result{.solution = last.solution(), .converged = true};
  problem.evaluate(result.solution, penalty);
  result.residual = last.gain() > 0 ? std::sqrt(last.gain() / (problem.base().loss + last.least_gain())) : 0;
  return result;
}

}  // namespace foursplit::detail::regression

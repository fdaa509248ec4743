#include "regression/search/quasi_newton.hpp"

#include <algorithm>
#include <cmath>
#include <deque>

#include "regression/policy.hpp"

namespace foursplit::detail::regression {
namespace {

/// The objective cannot confirm a gain below this share of it.
constexpr double rounding = 1e-15;

class QuasiNewton {
 public:
  QuasiNewton(Problem& problem, Solution start, const Penalty& penalty)
      : problem_(problem), penalty_(penalty), model_(problem.outline(start.groups)), at_(std::move(start)) {
    inverse_diagonal_.assign(model_.intercepts, 1 / problem.base_curvature());
    for (const Index column : problem.layout().columns(at_.groups)) {
      const double curvature = problem.base_curvature() * problem.design().variance(column) + penalty.ridge;
      inverse_diagonal_.insert(inverse_diagonal_.end(), model_.intercepts, curvature > 0 ? 1 / curvature : 0);
    }
    for (std::size_t j = 0; j < model_.size(); ++j)
      at_.values[j] = std::clamp(at_.values[j], model_.lower[j], model_.upper[j]);
    problem.evaluate(at_, penalty);
    find_slope();
  }

  const Solution& solution() const { return at_; }
  bool has_memory() const { return !pairs_.empty(); }
  void forget() { pairs_.clear(); }

  /// Chooses the next step, and returns what it promises.
  double aim() {
    find_pull();
    direction_ = pull_;
    std::vector<double> shares(pairs_.size());
    for (std::size_t i = pairs_.size(); i-- > 0;) {
      Pair& pair = pairs_[i];
      pair.product = free_dot(pair.step, pair.turn);
      if (!(pair.product > 0)) continue;
      shares[i] = free_dot(pair.step, direction_) / pair.product;
      combine(direction_, 1, direction_, -shares[i], pair.turn);
    }
    for (std::size_t j = 0; j < direction_.size(); ++j) direction_[j] *= scale_ * inverse_diagonal_[j];
    for (std::size_t i = 0; i < pairs_.size(); ++i) {
      const Pair& pair = pairs_[i];
      if (!(pair.product > 0)) continue;
      combine(direction_, 1, direction_, shares[i] - free_dot(pair.turn, direction_) / pair.product,
              pair.step);
    }
    // What is held, or would leave its orthant at once, stays.
    for (std::size_t j = 0; j < direction_.size(); ++j) {
      if (is_free_[j] == 0 || projected(j, direction_[j]) == at_.values[j]) direction_[j] = 0;
    }
    return dot(pull_, direction_) / 2;
  }

  /// Takes that step or a part of it. False if none gains.
  bool advance(double promise) {
    Solution trial = at_;
    Pair pair{Vector(model_.size()), slope_};
    for (int halvings = 0; halvings < 30; ++halvings) {
      const double length = std::ldexp(1.0, -halvings);
      if (length * promise < rounding * at_.objective) break;
      for (std::size_t j = 0; j < model_.size(); ++j) trial.values[j] = projected(j, length * direction_[j]);
      combine(pair.step, 1, trial.values, -1, at_.values);
      problem_.evaluate(trial, penalty_);
      if (!(trial.objective < at_.objective - std::max(1e-3 * dot(pull_, pair.step), 0.0))) continue;
      at_ = std::move(trial);
      find_slope();
      combine(pair.turn, 1, pair.turn, -1, slope_);
      remember(std::move(pair));
      return true;
    }
    return false;
  }

 private:
  /// A step, and how the gradient changed along it.
  struct Pair {
    Vector step;
    Vector turn;
    double product = 0;
  };

  void find_slope() {
    problem_.recentre(model_, at_);
    slope_ = model_.slope;
    for (std::size_t j = model_.intercepts; j < slope_.size(); ++j)
      slope_[j] -= penalty_.ridge * at_.values[j];
  }

  /// The steepest descent of the whole objective, and which variables it moves.
  void find_pull() {
    pull_.resize(slope_.size());
    is_free_.resize(slope_.size());
    for (std::size_t j = 0; j < slope_.size(); ++j) {
      const double x = at_.values[j];
      const double l1 = model_.penalty_on(j, penalty_).l1;
      const double pull = slope_[j] - (x != 0 ? std::copysign(l1, x) : std::clamp(slope_[j], -l1, l1));
      const bool is_held = pull > 0 ? x >= model_.upper[j] : pull < 0 ? x <= model_.lower[j] : x == 0;
      pull_[j] = is_held ? 0 : pull;
      is_free_[j] = is_held ? 0 : 1;
    }
  }

  double projected(std::size_t j, double step) const {
    const double x = at_.values[j];
    const double value = std::clamp(x + step, model_.lower[j], model_.upper[j]);
    const bool crosses = (x != 0 ? x : pull_[j]) * value < 0;
    return crosses && model_.penalty_on(j, penalty_).l1 > 0 ? 0 : value;
  }

  double free_dot(const Vector& left, const Vector& right) {
    scratch_.resize(left.size());
    for (std::size_t j = 0; j < left.size(); ++j) scratch_[j] = left[j] * is_free_[j];
    return dot(scratch_, right);
  }

  void remember(Pair pair) {
    double length = 0;
    for (std::size_t j = 0; j < slope_.size(); ++j)
      length += is_free_[j] * inverse_diagonal_[j] * pair.turn[j] * pair.turn[j];
    const double product = dot(pair.step, pair.turn);
    // Where the loss is straight, only a longer step can find its curvature.
    if (!(product > 0 && length > 0)) {
      scale_ *= 2;
      return;
    }
    scale_ = product / length;
    pairs_.push_back(std::move(pair));
    if (pairs_.size() > policy::quasi_newton_memory) pairs_.pop_front();
  }

  Problem& problem_;
  const Penalty& penalty_;
  Quadratic model_;
  Solution at_;
  Vector inverse_diagonal_;
  double scale_ = 1;
  Vector slope_;  ///< The negative gradient of the loss and the ridge.
  Vector pull_;
  Vector is_free_;
  Vector direction_;
  Vector scratch_;
  std::deque<Pair> pairs_;
};

}  // namespace

Refit quasi_newton(Problem& problem, Solution start, const Penalty& penalty, double tolerance,
                   AgreedStop& stop) {
  QuasiNewton descent(problem, std::move(start), penalty);
  Refit result;
  // One small promise may come of a poor direction, so it takes two in a row.
  int small_steps = 0;
  for (int steps = 0; steps < policy::quasi_newton_steps && !result.converged; ++steps) {
    const double promise = descent.aim();
    const double objective = descent.solution().objective;
    result.residual = promise > 0 ? std::sqrt(promise / problem.base().loss) : 0;
    small_steps = promise <= std::max(tolerance, policy::quasi_newton_accuracy) * problem.size_of(objective)
                      ? small_steps + 1
                      : 0;
    result.converged = small_steps == 2 || objective <= 1e-14 * problem.base().loss;
    if (result.converged || (steps > 0 && stop.stopped())) break;
    if (promise > 0 && descent.advance(promise)) continue;
    result.converged = !descent.has_memory();
    descent.forget();
  }
  result.solution = problem.layout().pruned(descent.solution());
  return result;
}

}  // namespace foursplit::detail::regression

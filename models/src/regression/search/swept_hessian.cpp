#include "regression/search/swept_hessian.hpp"

#include <algorithm>
#include <cmath>

#include "linalg/small_matrix.hpp"

namespace foursplit::detail::regression {

/// A fixed variable that would rather move.
struct SweptHessian::Descent {
  std::size_t variable = not_free;
  double direction = 0;
  double sign = 0;  ///< Its own, once it has moved.
  double gain = 0;
};

/// The free variable that ends a step.
struct SweptHessian::Obstacle {
  std::size_t variable = not_free;
  double value = 0;
  double length = 0;
};

double SweptHessian::tolerance() const {
  // The way from the centre is a sum of terms this large, which cancel where columns nearly depend on others.
  double terms = 0;
  for (std::size_t j = 0; j < x_.size(); ++j) {
    const double step = x_[j] - model_->centre[j];
    if (step != 0) terms += model_->row(j)[j] * step * step;
  }
  return 1e-9 * objective() + 1e-13 * centre_objective_ + 1e-14 * terms + model_->noise;
}

void SweptHessian::add(std::size_t block) {
  chosen_.insert(std::ranges::lower_bound(chosen_, block), block);
  set_open(block, false);
  if (!is_wide(block)) return optimise();
  std::vector<std::size_t> variables = free_;
  std::ranges::sort(variables);
  for (std::size_t j = model_->starts[block]; j < model_->starts[block + 1]; ++j) {
    const bool has_room = (slope_[j] > 0 ? model_->upper[j] : model_->lower[j]) != 0;
    if (has_room && std::abs(slope_[j]) >= l1(j)) variables.push_back(j);
  }
  rebuild(std::move(variables));
}

void SweptHessian::remove(std::size_t block) {
  std::erase(chosen_, block);
  set_open(block, true);
  const std::size_t begin = model_->starts[block];
  const std::size_t end = model_->starts[block + 1];
  if (is_wide(block)) {
    std::fill(x_.begin() + begin, x_.begin() + end, 0.0);
    std::vector<std::size_t> variables = free_;
    std::erase_if(variables, [&](std::size_t j) { return begin <= j && j < end; });
    return rebuild(std::move(variables));
  }
  for (std::size_t j = begin; j < end; ++j) {
    if (row_of_[j] != not_free) set_fixed(j);
    move(j, 0);
  }
  optimise();
}

void SweptHessian::release_empty() {
  std::erase_if(chosen_, [&](std::size_t block) {
    for (std::size_t j = model_->starts[block]; j < model_->starts[block + 1]; ++j) {
      if (x_[j] != 0 || row_of_[j] != not_free) return false;
    }
    set_open(block, true);
    return true;
  });
}

void SweptHessian::refresh() {
  centre_objective_ = model_->loss + model_->charge(penalty_, model_->centre);
  model_->slope_at(x_, penalty_, slope_);
  optimise();
}

void SweptHessian::set_open(std::size_t block, bool open) {
  if (model_->width(block) != 1) return;
  const std::size_t j = model_->starts[block];
  floors_[j] = open ? least_distance(j) : infinity;
}

/// False if the variable depends on the free ones.
bool SweptHessian::set_free(std::size_t j, double sign) {
  const std::size_t size = x_.size();
  const std::size_t count = free_.size();
  // Its row of the Schur complement.
  factors_.assign(size, 0.0);
  for (std::size_t i = 0; i < count; ++i) factors_[free_[i]] = -row(i)[j];
  scratch_.assign(model_->row(j).begin(), model_->row(j).end());
  add_rows(scratch_, model_->hessian.data(), factors_);
  // The row vanishes at the free variables but for the table's error, which this takes out of the pivot.
  double pivot = scratch_[j] + ridge(j);
  double terms = 0;
  for (const std::size_t i : free_) {
    pivot += factors_[i] * (scratch_[i] + ridge(i) * factors_[i]);
    terms += factors_[i] * factors_[i] * model_->row(i)[i];
  }
  distances_[j] = pivot > terms / largest_inflation ? pivot : 0;
  if (!(distances_[j] > least_distance(j))) return false;

  factors_.resize(count);
  for (std::size_t i = 0; i < count; ++i) scratch_[free_[i]] = factors_[i] = -row(i)[j];
  table_.resize((count + 1) * size);
  double* last = row(count);
  const double inverse = 1 / pivot;
  for (std::size_t l = 0; l < size; ++l) {
    last[l] = scratch_[l] * inverse;
    distances_[l] -= scratch_[l] * last[l];
  }
  last[j] = inverse;
  add_outer_product(table_.data(), factors_, {last, size});
  for (std::size_t i = 0; i < count; ++i) row(i)[j] = factors_[i] * inverse;
  row_of_[j] = count;
  free_.push_back(j);
  signs_.push_back(sign);
  return true;
}

void SweptHessian::set_fixed(std::size_t j) {
  const std::size_t size = x_.size();
  const std::size_t position = row_of_[j];
  const std::size_t count = free_.size() - 1;
  scratch_.assign(row(position), row(position) + size);
  if (position != count) std::copy_n(row(count), size, row(position));
  free_[position] = free_.back();
  signs_[position] = signs_.back();
  row_of_[free_[position]] = position;
  row_of_[j] = not_free;
  free_.pop_back();
  signs_.pop_back();
  table_.resize(count * size);

  const double pivot = 1 / scratch_[j];
  factors_.resize(count);
  for (std::size_t i = 0; i < count; ++i) factors_[i] = -row(i)[j] * pivot;
  add_outer_product(table_.data(), factors_, scratch_);
  for (std::size_t i = 0; i < count; ++i) row(i)[j] = factors_[i];
  for (std::size_t l = 0; l < size; ++l) distances_[l] += scratch_[l] * scratch_[l] * pivot;
  distances_[j] = pivot;
}

void SweptHessian::move(std::size_t j, double value) {
  const double step = value - x_[j];
  if (step == 0) return;
  x_[j] = value;
  combine(slope_, 1, slope_, -step, model_->row(j));
  slope_[j] -= ridge(j) * step;
}

/// `direction` is read at the free variables.
SweptHessian::Obstacle SweptHessian::first_obstacle(std::span<const double> direction, double length) const {
  Obstacle first{.length = length};
  for (std::size_t i = 0; i < free_.size(); ++i) {
    const std::size_t j = free_[i];
    if (direction[j] == 0) continue;
    const bool towards_zero = l1(j) > 0 && signs_[i] * direction[j] < 0;
    const double limit = towards_zero ? 0 : direction[j] > 0 ? model_->upper[j] : model_->lower[j];
    const double room = std::max((limit - x_[j]) / direction[j], 0.0);
    if (room < first.length * (1 - 1e-12)) first = {j, limit, room};
  }
  return first;
}

/// Newton steps on the free variables, fixing each that meets a limit, until one step is whole.
void SweptHessian::settle() {
  while (!free_.empty()) {
    factors_.resize(free_.size());
    for (std::size_t i = 0; i < free_.size(); ++i) factors_[i] = slope_[free_[i]] - l1(free_[i]) * signs_[i];
    // One product gives the free variables' step and the others' change of slope.
    scratch_.assign(x_.size(), 0.0);
    add_rows(scratch_, table_.data(), factors_);
    const Obstacle obstacle = first_obstacle(scratch_, 1);
    combine(slope_, 1, slope_, -obstacle.length, scratch_);
    for (std::size_t i = 0; i < free_.size(); ++i) {
      const std::size_t j = free_[i];
      x_[j] = std::clamp(x_[j] + obstacle.length * scratch_[j], model_->lower[j], model_->upper[j]);
      slope_[j] = l1(j) * signs_[i] + (1 - obstacle.length) * factors_[i];
    }
    if (obstacle.variable == not_free) return;
    x_[obstacle.variable] = obstacle.value;
    set_fixed(obstacle.variable);
  }
}

SweptHessian::Descent SweptHessian::steepest_descent(const std::vector<std::size_t>& stuck) const {
  Descent best{.gain = 1e-22 * centre_objective_ + model_->noise};
  const auto consider = [&](std::size_t block) {
    for (std::size_t j = model_->starts[block]; j < model_->starts[block + 1]; ++j) {
      if (row_of_[j] != not_free || std::ranges::find(stuck, j) != stuck.end()) continue;
      const double sign = std::copysign(1.0, x_[j] != 0 ? x_[j] : slope_[j]);
      const double pull = slope_[j] - l1(j) * sign;
      if (x_[j] == 0 && pull * sign <= 0) continue;
      if (pull > 0 ? x_[j] >= model_->upper[j] : x_[j] <= model_->lower[j]) continue;
      // A dependent variable cannot lower the loss, but it may reach the same loss with less ℓ1 norm.
      const bool dependent = !(distances_[j] > least_distance(j));
      if (dependent && !(penalty_.l1 > 0 && std::abs(pull) > 1e-6 * penalty_.l1)) continue;
      const double gain = pull * pull / (2 * (dependent ? model_->row(j)[j] : distances_[j]));
      if (gain > best.gain * (1 + 1e-9)) best = {j, std::copysign(1.0, pull), sign, gain};
    }
  };
  consider(0);
  for (const std::size_t block : chosen_) consider(block);
  return best;
}

/// Moves a dependent variable, with the free ones making up for it, until one of them has to give way.
bool SweptHessian::exchange_dependent(const Descent& descent) {
  const std::size_t j = descent.variable;
  Vector direction(x_.size(), 0.0);
  for (std::size_t i = 0; i < free_.size(); ++i) {
    const double share = row(i)[j];
    const bool is_rounding = share * share * model_->row(free_[i])[free_[i]] < least_distance(j);
    direction[free_[i]] = is_rounding ? 0 : -descent.direction * share;
  }
  const bool towards_zero = descent.direction != descent.sign;
  const double limit = towards_zero ? 0 : descent.direction > 0 ? model_->upper[j] : model_->lower[j];
  const Obstacle obstacle = first_obstacle(direction, std::abs(limit - x_[j]));
  if (std::isinf(obstacle.length)) return false;
  for (const std::size_t i : free_) move(i, x_[i] + obstacle.length * direction[i]);
  if (obstacle.variable == not_free) {
    move(j, limit);
    return true;
  }
  move(j, x_[j] + obstacle.length * descent.direction);
  x_[obstacle.variable] = obstacle.value;
  set_fixed(obstacle.variable);
  return set_free(j, descent.sign);
}

void SweptHessian::optimise() {
  std::vector<std::size_t> stuck;
  settle();
  // The limit only ends a cycle that rounding could cause.
  for (std::size_t round = 0; round < 4 * x_.size(); ++round) {
    const Descent descent = steepest_descent(stuck);
    const std::size_t j = descent.variable;
    if (j == not_free) return;
    const double before = x_[j];
    if (set_free(j, descent.sign) || (penalty_.l1 > 0 && exchange_dependent(descent))) settle();
    if (x_[j] == before) stuck.push_back(j);
  }
}

}  // namespace foursplit::detail::regression

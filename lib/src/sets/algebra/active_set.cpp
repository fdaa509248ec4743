#include "sets/algebra/active_set.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>
#include "core/infinity.hpp"

namespace foursplit::detail::sets {
namespace {

/// The squared distance to the span of the active rows at which a row depends on them.
constexpr double dependent = 1e-18;
constexpr double nearly_dependent = 1e-4;
/// The method is finite; this ends a cycle that rounding might cause.
constexpr int most_rounds = 1000;

}  // namespace

std::optional<std::size_t> ActiveSet::project(In point, Out nearest) {
  resume(point, nearest);
  std::vector<std::pair<double, std::size_t>> violated;
  for (int round = 0; round < most_rounds; ++round) {
    const double rounding = 1e-14 * (norm(point) + norm(nearest));
    violated.clear();
    for (std::size_t row = 0; row < rows_->size(); ++row) {
      const double excess = rows_->excess(row, nearest);
      if (excess > rounding) violated.emplace_back(excess, row);
    }
    std::ranges::sort(violated, std::greater());
    bool moved = false;
    for (const auto& [earlier_excess, row] : violated) {
      const double excess = rows_->excess(row, nearest);
      if (excess < earlier_excess / 2 || std::ranges::find(active_, row) != active_.end()) continue;
      if (enforce(row, nearest)) {
        moved = true;
      } else if (rows_->excess(row, nearest) > 1e5 * rounding) {
        return row;
      }
    }
    if (!moved) break;
  }
  return std::nullopt;
}

/// By Farkas's lemma: every point that meets the rows meets their sum with nonnegative weights.
double ActiveSet::proved_radius(std::size_t row) const {
  Vector normal(rows_->columns, 0.0);
  rows_->add_to(row, 1, normal);
  double side = rows_->rhs[row];
  double weights = 1;
  for (std::size_t i = 0; i < active_.size(); ++i) {
    const double weight = std::max(-shares_[i], 0.0);
    rows_->add_to(active_[i], weight, normal);
    side += weight * rows_->rhs[active_[i]];
    weights += weight;
  }
  return std::max(-side, 0.0) / (norm(normal) + 1e-16 * weights);
}

/// Projects onto the active rows as equations, after dropping those that would pull instead of push.
void ActiveSet::resume(In point, Out x) {
  while (true) {
    std::ranges::copy(point, x.begin());
    multipliers_.assign(active_.size(), 0.0);
    shares_.resize(active_.size());
    for (int pass = 0; pass < 2; ++pass) {  // The second removes the error of solving with a Gram matrix.
      for (std::size_t i = 0; i < active_.size(); ++i) shares_[i] = rows_->excess(active_[i], x);
      solve_lower(shares_);
      solve_upper(shares_);
      for (std::size_t i = 0; i < active_.size(); ++i) rows_->add_to(active_[i], -shares_[i], x);
      combine(multipliers_, 1, multipliers_, 1, shares_);
    }
    const std::size_t before = active_.size();
    for (std::size_t i = before; i-- > 0;) {
      if (multipliers_[i] < 0) drop(i);
    }
    if (active_.size() == before) return;
  }
}

/// Moves x until the row holds, keeping the active rows tight and letting go of each whose multiplier
/// reaches zero. False if nothing can give way.
bool ActiveSet::enforce(std::size_t row, Out x) {
  double multiplier = 0;
  while (true) {
    direction_.assign(x.size(), 0.0);
    rows_->add_to(row, 1, direction_);
    std::vector<double> factor_row(active_.size(), 0.0), part(active_.size());
    shares_.assign(active_.size(), 0.0);
    // Where little is left of the row, a second pass tells that from the error of the first.
    for (int pass = 0; pass < 2 && (pass == 0 || norm(direction_) < nearly_dependent); ++pass) {
      for (std::size_t i = 0; i < active_.size(); ++i) part[i] = rows_->dot(active_[i], direction_);
      solve_lower(part);
      combine(factor_row, 1, factor_row, 1, part);
      solve_upper(part);
      combine(shares_, 1, shares_, 1, part);
      for (std::size_t i = 0; i < active_.size(); ++i) rows_->add_to(active_[i], -part[i], direction_);
    }

    const double slope = dot(direction_, direction_);
    const bool is_independent = slope > dependent && active_.size() < x.size();
    double length = is_independent ? rows_->excess(row, x) / slope : infinity;
    std::optional<std::size_t> blocking;
    for (std::size_t i = 0; i < active_.size(); ++i) {
      if (shares_[i] > 1e-12 && multipliers_[i] < length * shares_[i]) {
        length = multipliers_[i] / shares_[i];
        blocking = i;
      }
    }
    if (!std::isfinite(length)) return false;
    if (is_independent) combine(x, 1, x, -length, direction_);
    combine(multipliers_, 1, multipliers_, -length, shares_);
    multiplier += length;
    if (!blocking) {
      factor_row.push_back(std::sqrt(slope));
      factor_.push_back(std::move(factor_row));
      active_.push_back(row);
      multipliers_.push_back(multiplier);
      return true;
    }
    drop(*blocking);
  }
}

void ActiveSet::drop(std::size_t position) {
  const auto offset = static_cast<std::ptrdiff_t>(position);
  active_.erase(active_.begin() + offset);
  multipliers_.erase(multipliers_.begin() + offset);
  factor_.erase(factor_.begin() + offset);
  // Each later row now has one entry past the diagonal, which a rotation of two columns removes.
  for (std::size_t j = position; j < factor_.size(); ++j) {
    const double length = std::hypot(factor_[j][j], factor_[j][j + 1]);
    const double cosine = factor_[j][j] / length;
    const double sine = factor_[j][j + 1] / length;
    for (std::size_t i = j; i < factor_.size(); ++i) {
      const double left = factor_[i][j];
      factor_[i][j] = cosine * left + sine * factor_[i][j + 1];
      factor_[i][j + 1] = cosine * factor_[i][j + 1] - sine * left;
    }
    factor_[j].pop_back();
  }
}

void ActiveSet::solve_lower(Out values) const {
  for (std::size_t i = 0; i < values.size(); ++i) {
    values[i] = (values[i] - dot(In(factor_[i]).first(i), values.first(i))) / factor_[i][i];
  }
}

void ActiveSet::solve_upper(Out values) const {
  for (std::size_t i = values.size(); i-- > 0;) {
    values[i] /= factor_[i][i];
    combine(values.first(i), 1, values.first(i), -values[i], In(factor_[i]).first(i));
  }
}

}  // namespace foursplit::detail::sets

#include "feasibility/exact/moves.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/infinity.hpp"
#include "feasibility/policy.hpp"
#include "linalg/cholesky.hpp"
#include "linalg/products.hpp"

namespace foursplit::detail::feasibility {
namespace {

constexpr Index not_free = std::numeric_limits<Index>::max();

bool is_zero(Bounds range) { return range.lower == 0 && range.upper == 0; }

/// The values of coefficient · x over a range.
Bounds times(double coefficient, Bounds range) {
  if (coefficient > 0) return {coefficient * range.lower, coefficient * range.upper};
  return {coefficient * range.upper, coefficient * range.lower};
}

/// The least of slope · d + ½ curvature · d² that a change allows; infinite if that is no change at all.
double least_rise(double slope, double curvature, double from, Bounds range) {
  const double step = std::clamp(-slope / curvature, range.lower - from, range.upper - from);
  return step == 0 ? infinity : step * (slope + curvature * step / 2);
}

}  // namespace

MoveBounds::MoveBounds(const Program& program, const Refit& refit)
    : program_(program),
      refit_(refit),
      counts_of_(program.size()),
      row_penalties_(program.rows.size(), 0.0),
      shifts_(program.rows.size(), {0, 0}) {
  for (Index count = 0; count < program.counts.size(); ++count) {
    for (const Index entry : program.counts[count].entries) counts_of_[entry].push_back(count);
  }
  const sets::LinearRows& rows = program.rows.rows;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    double largest = 0;
    for (std::size_t at = rows.starts[row]; at < rows.starts[row + 1]; ++at)
      largest = std::max(largest, std::abs(rows.values[at]));
    if (program.rows.lower[row] == rows.rhs[row] && largest > 0)
      row_penalties_[row] = 1 / (largest * largest);
  }
}

void MoveBounds::list_changes(const Pattern& pattern) {
  changes_.clear();
  free_.clear();
  places_.assign(program_.size(), not_free);
  nonzeros_.assign(program_.counts.size(), 0);
  activities_.assign(program_.rows.size(), {0, 0});
  for (Index j = 0; j < program_.size(); ++j) {
    const sets::Domain& domain = program_.domains[j];
    const Bounds range = pattern.ranges[j];
    const bool may_drop = !is_zero(range) && (domain.or_zero || is_counted(j)) && domain.contains(0);
    if (may_drop) changes_.push_back({j, {0, 0}});
    if (domain.is_discrete()) {
      for (const auto next : {domain.ceiling(std::nextafter(range.lower, infinity)),
                              domain.floor(std::nextafter(range.lower, -infinity))}) {
        if (next && (*next != 0 || !may_drop)) changes_.push_back({j, {*next, *next}});
      }
    } else if (is_zero(range) && domain.lower <= domain.upper && !is_zero({domain.lower, domain.upper})) {
      changes_.push_back({j, {domain.lower, domain.upper}});
    }
    if (is_zero(range)) continue;
    if (range.lower < range.upper) {
      places_[j] = free_.size();
      free_.push_back(j);
    }
    for (const Index count : counts_of_[j]) ++nonzeros_[count];
    for (const auto& [row, value] : refit_.column(j)) {
      activities_[row].lower += times(value, range).lower;
      activities_[row].upper += times(value, range).upper;
    }
  }
}

/// The equations enter as a stiff penalty, which is 0 at every feasible point.
void MoveBounds::hessian_row(const Pattern& pattern, Index entry, Out out) const {
  std::ranges::fill(out, 0.0);
  refit_.add_hessian_row(entry, pattern.pulls, out);
  for (const auto& [row, value] : refit_.column(entry)) {
    if (row_penalties_[row] > 0) program_.rows.rows.add_to(row, penalty_ * row_penalties_[row] * value, out);
  }
  out[entry] += ridge_;
}

bool MoveBounds::eliminate_free_entries(const Pattern& pattern, In gradient) {
  const std::size_t n = program_.size();
  const std::size_t m = free_.size();
  curvatures_.resize(n);
  double stiffness = norm(pattern.point) > 0 ? norm(gradient) / norm(pattern.point) : norm(gradient);
  for (Index j = 0; j < n; ++j)
    stiffness += (curvatures_[j] = refit_.hessian(j, j, pattern.pulls)) / static_cast<double>(n);
  if (!(stiffness > 0)) return false;
  penalty_ = 1e4 * stiffness;
  ridge_ = 1e-7 * stiffness;
  for (Index j = 0; j < n; ++j) {
    for (const auto& [row, value] : refit_.column(j))
      curvatures_[j] += penalty_ * row_penalties_[row] * value * value;
  }
  for (Vector* matrix : {&rows_, &whitened_, &responses_}) matrix->resize(m * n);
  inverse_.assign(m * m, 0.0);
  for (std::size_t k = 0; k < m; ++k) {
    hessian_row(pattern, free_[k], Out(rows_).subspan(k * n, n));
    for (std::size_t l = 0; l <= k; ++l) inverse_[k * m + l] = rows_[k * n + free_[l]];
  }
  if (m > 0) {
    if (!cholesky({inverse_.data(), m})) return false;
    invert_triangle({inverse_.data(), m});
    multiply("NN", n, m, m, rows_.data(), inverse_.data(), whitened_.data());
    multiply("NT", n, m, m, whitened_.data(), inverse_.data(), responses_.data());
  }
  for (std::size_t k = 0; k < m; ++k) {
    for (std::size_t j = 0; j < n; ++j) curvatures_[j] -= whitened_[k * n + j] * whitened_[k * n + j];
  }
  for (double& curvature : curvatures_) curvature = std::max(curvature, 0.0) + ridge_;
  for (std::size_t k = 0; k < m; ++k) {
    double softness = 0;
    for (std::size_t l = k; l < m; ++l) softness += inverse_[l * m + k] * inverse_[l * m + k];
    curvatures_[free_[k]] = 1 / softness;
  }
  work_ +=
      static_cast<double>(n * (240 + m * (m + 16)) + program_.rows.rows.values.size() * (16 + 2 * m)) / 8;
  return true;
}

bool MoveBounds::keeps_counts(const Pattern& pattern, const Change& first, const Change& second) const {
  const auto rise = [&](const Change& change) {
    return (is_zero(change.range) ? 0 : 1) - (is_zero(pattern.ranges[change.entry]) ? 0 : 1);
  };
  const auto has_room = [&](const Change& one, const Change& other) {
    return rise(one) <= 0 || std::ranges::all_of(counts_of_[one.entry], [&](Index count) {
             const auto& others = counts_of_[other.entry];
             const bool is_shared =
                 one.entry != other.entry && std::ranges::find(others, count) != others.end();
             return nonzeros_[count] + 1 + (is_shared ? rise(other) : 0) <= program_.counts[count].most;
           });
  };
  return has_room(first, second) && has_room(second, first);
}

/// `single` sets its entry to one value. Each change of an entry that is not free may follow it.
void MoveBounds::add_pairs(const Pattern& pattern, In gradient, const Move& single) {
  const std::size_t n = program_.size();
  const Change& first = changes_[single.first];
  const Index i = first.entry;
  const double step = first.range.lower - pattern.point[i];
  const bool is_free = places_[i] != not_free;
  couplings_.resize(n);
  if (is_free) {
    const In response = In(responses_).subspan(places_[i] * n, n);
    combine(couplings_, curvatures_[i], response, 0, response);
  } else {
    hessian_row(pattern, i, couplings_);
    for (std::size_t k = 0; k < free_.size(); ++k)
      combine(couplings_, 1, couplings_, -whitened_[k * n + i], In(whitened_).subspan(k * n, n));
  }
  const double softness = is_free ? 1 / curvatures_[i] : 0;
  for (Index place = 0; place < changes_.size(); ++place) {
    const auto& [j, range] = changes_[place];
    if (j == i || places_[j] != not_free) continue;
    const double curvature = curvatures_[j] + softness * couplings_[j] * couplings_[j];
    const double rise = least_rise(gradient[j] + step * couplings_[j], curvature, pattern.point[j], range);
    if (rise < infinity && keeps_counts(pattern, first, changes_[place]))
      moves_.push_back({single.bound + rise, single.first, place});
  }
  work_ += static_cast<double>(20 * changes_.size());
}

void MoveBounds::scan(const Pattern& pattern, In gradient) {
  moves_.clear();
  list_changes(pattern);
  if (free_.size() > policy::most_exchanged_entries || !eliminate_free_entries(pattern, gradient)) return;
  std::vector<Move> leaders;
  for (Index place = 0; place < changes_.size(); ++place) {
    const auto& [j, range] = changes_[place];
    const Move single{least_rise(gradient[j], curvatures_[j], pattern.point[j], range), place, place};
    if (!(single.bound < infinity)) continue;
    if (keeps_counts(pattern, changes_[place], changes_[place])) moves_.push_back(single);
    if (range.lower == range.upper && pattern.point[j] != 0) leaders.push_back(single);
  }
  std::ranges::sort(leaders, {}, [](const Move& move) { return std::pair(move.bound, move.first); });
  leaders.resize(std::min(leaders.size(), policy::most_leading_changes));
  for (const Move& leader : leaders) add_pairs(pattern, gradient, leader);
}

bool MoveBounds::may_meet_rows(const Pattern& pattern, const Move& move) {
  const auto for_each_term = [&](auto visit) {
    for (const Index place : {move.first, move.second}) {
      for (const auto& [row, value] : refit_.column(changes_[place].entry))
        visit(changes_[place], row, value);
      work_ += static_cast<double>(20 + 5 * refit_.column(changes_[place].entry).size());
      if (move.first == move.second) break;
    }
  };
  for_each_term([&](const Change& change, Index row, double value) {
    shifts_[row].lower += times(value, change.range).lower - times(value, pattern.ranges[change.entry]).lower;
    shifts_[row].upper += times(value, change.range).upper - times(value, pattern.ranges[change.entry]).upper;
  });
  // An infinite range that goes leaves a NaN, which rules nothing out.
  bool may_meet = true;
  const double slack = 1e-9 * norm(pattern.point);
  for_each_term([&](const Change& /*change*/, Index row, double /*value*/) {
    const Bounds shift = std::exchange(shifts_[row], {0, 0});
    const auto [lower, upper] = program_.rows.range(row);
    if (activities_[row].lower + shift.lower > upper + slack ||
        activities_[row].upper + shift.upper < lower - slack)
      may_meet = false;
  });
  return may_meet;
}

}  // namespace foursplit::detail::feasibility

#include "feasibility/exact/refit.hpp"

#include <algorithm>
#include <cmath>

#include "feasibility/policy.hpp"
#include "linalg/cholesky.hpp"
#include "linalg/small_matrix.hpp"
#include "sets/algebra/active_set.hpp"

namespace foursplit::detail::feasibility {
namespace {

/// A constraint is met, and a step is none, within this share of the point's length.
constexpr double precision = 1e-10;

}  // namespace

bool Refit::is_affordable(const Program& program, const Objective& objective, std::size_t free_count) {
  const Cost* cost = objective.cost;
  if (cost != nullptr && cost->has_remainder()) return false;
  const std::size_t forms = program.ellipsoids.size();
  return free_count <= policy::most_refitted_entries &&
         program.rows.size() * free_count <= policy::most_refit_numbers &&
         (forms == 0 || program.size() * program.size() <= policy::most_refit_numbers / forms);
}

Refit::Refit(const Program& program, QuadraticForm objective, double length)
    : program_(program),
      objective_(std::move(objective)),
      other_convex_(program.other_convex),
      columns_(program.size()),
      length_(length > 0 ? length : 1) {
  for (const Program::Ellipsoid& ellipsoid : program.ellipsoids) ellipsoids_.push_back(form_of(ellipsoid));
  const sets::LinearRows& rows = program.rows.rows;
  for (Index row = 0; row < rows.size(); ++row) {
    for (std::size_t at = rows.starts[row]; at < rows.starts[row + 1]; ++at)
      columns_[rows.indices[at]].emplace_back(row, rows.values[at]);
  }
}

double Refit::hessian(Index i, Index j, In pulls) const {
  double sum = objective_.entry(i, j);
  for (std::size_t k = 0; k < pulls.size(); ++k) sum += pulls[k] * ellipsoids_[k].entry(i, j);
  return sum;
}

void Refit::add_hessian_row(Index entry, In pulls, Out out) const {
  objective_.add_row(entry, 1, out);
  for (std::size_t k = 0; k < pulls.size(); ++k) ellipsoids_[k].add_row(entry, pulls[k], out);
}

void Refit::reduced_gradient(In x, Out out) const {
  std::ranges::fill(out, 0.0);
  objective_.add_gradient(x, nonzeros_, 1, out);
  for (const auto& [row, multiplier] : row_multipliers_) program_.rows.rows.add_to(row, multiplier, out);
  for (const Tangent& tangent : tangents_) {
    if (tangent.multiplier > 0) combine(out, 1, out, tangent.multiplier, tangent.normal);
  }
}

void Refit::list_nonzeros(In x) {
  nonzeros_.clear();
  for (Index j = 0; j < x.size(); ++j) {
    if (x[j] != 0) nonzeros_.push_back(j);
  }
}

/// False if a row without free entries fails.
bool Refit::restrict_rows(In x) {
  const std::size_t m = free_.size();
  const std::size_t count = program_.rows.size();
  coefficients_.assign(count * m, 0.0);
  for (std::size_t k = 0; k < m; ++k) {
    for (const auto& [row, value] : columns_[free_[k]]) coefficients_[row * m + k] = value;
  }
  Vector& held = scratch_;
  Vector& magnitudes = part_;
  held.assign(count, 0.0);
  magnitudes.assign(count, 0.0);
  for (const Index entry : nonzeros_) {
    if (std::ranges::binary_search(free_, entry)) continue;
    for (const auto& [row, value] : columns_[entry]) {
      held[row] += value * x[entry];
      magnitudes[row] += std::abs(value * x[entry]);
    }
  }
  live_rows_.clear();
  row_ranges_.resize(count);
  for (Index row = 0; row < count; ++row) {
    const auto rest = [&](double side) {
      return std::abs(side - held[row]) > 1e-13 * magnitudes[row] ? side - held[row] : 0;
    };
    const Bounds range =
        row_ranges_[row] = {rest(program_.rows.lower[row]), rest(program_.rows.rows.rhs[row])};
    if (norm(In(coefficients_).subspan(row * m, m)) > 0) {
      live_rows_.push_back(row);
    } else if (range.lower > 0 || range.upper < 0) {
      return false;
    }
  }
  return true;
}

/// Returns whether x lies in all the curved sets.
bool Refit::add_tangents(In x, In pulls) {
  const double slack = precision * (norm(x) + precision * length_);
  bool is_inside = true;
  for (std::size_t k = 0; k < ellipsoids_.size(); ++k) {
    const double excess = ellipsoids_[k].value(x, nonzeros_);
    if (excess <= 0 && pulls[k] == 0) continue;
    Tangent& tangent = tangents_[k];
    tangent.normal.assign(x.size(), 0.0);
    ellipsoids_[k].add_gradient(x, nonzeros_, 1, tangent.normal);
    tangent.slope = norm(tangent.normal);
    if (tangent.slope > 0) combine(tangent.normal, 1 / tangent.slope, tangent.normal, 0, tangent.normal);
    tangent.side = tangent.slope > 0 ? dot(tangent.normal, x) - excess / tangent.slope : 0;
    is_inside = is_inside && excess <= slack * tangent.slope;
    work_ += static_cast<double>(x.size() * nonzeros_.size()) / 4;
  }
  for (Member& member : other_convex_) {
    const In part = member.part_of(x, part_);
    nearest_.resize(part.size());
    member.projector->project(part, nearest_);
    work_ += member.projector->cost(part.size());
    const double distance = std::sqrt(squared_distance(part, nearest_));
    if (distance <= policy::tangent_precision * norm(x)) continue;
    is_inside = false;
    Tangent& tangent = tangents_.emplace_back(Tangent{Vector(x.size(), 0.0)});
    for (std::size_t i = 0; i < part.size(); ++i)
      tangent.normal[member.entry(i)] = (part[i] - nearest_[i]) / distance;
    tangent.side = dot(tangent.normal, x) - distance;
  }
  return is_inside;
}

/// Sets `inverse_` and `target_`.
bool Refit::factor(In x, In pulls, int round) {
  const std::size_t m = free_.size();
  Vector& gradient = scratch_;
  gradient.resize(m);
  double stiffest = 0;
  for (std::size_t k = 0; k < m; ++k) {
    gradient[k] = objective_.slope(free_[k], x, nonzeros_);
    stiffest = std::max(stiffest, hessian(free_[k], free_[k], pulls));
  }
  // A smaller ridge takes fewer rounds, but puts the target farther off, where its projection has fewer
  // digits.
  double ridge = std::max(1e-8 * stiffest, 1e-3 * norm(gradient) / (length_ + norm(x))) *
                 std::pow(0.1, std::clamp(round - 2, 0, 3));
  if (ridge == 0) ridge = 1;
  for (has_ridge_ = false;; has_ridge_ = true) {
    inverse_.assign(m * m, 0.0);
    for (std::size_t i = 0; i < m; ++i) {
      for (std::size_t j = 0; j <= i; ++j) inverse_[i * m + j] = hessian(free_[i], free_[j], pulls);
      if (has_ridge_) inverse_[i * m + i] += ridge;
    }
    bool is_firm = cholesky({inverse_.data(), m});
    for (std::size_t i = 0; i < m && !has_ridge_; ++i)
      is_firm = is_firm && inverse_[i * m + i] * inverse_[i * m + i] >= ridge;
    if (is_firm) break;
    if (has_ridge_) return false;
  }
  target_.assign(m, 0.0);
  part_.resize(m);
  for (std::size_t k = 0; k < m; ++k) part_[k] = x[free_[k]];
  add_rows(target_, inverse_.data(), part_);
  invert_triangle({inverse_.data(), m});
  for (std::size_t k = 0; k < m; ++k) target_[k] -= dot(In(inverse_).subspan(k * m, m), gradient);
  return true;
}

/// `coefficients` are in the coordinates Lᵀx.
void Refit::add_constraint(In coefficients, Bounds range, Source source, sets::LinearRows& rows) {
  source.length = norm(coefficients);
  for (const auto& [sign, side] : {std::pair(1.0, range.upper), std::pair(-1.0, range.lower)}) {
    if (std::isinf(side)) continue;
    const double scale = source.length > 0 ? sign / source.length : sign;
    const std::size_t start = rows.values.size();
    rows.indices.resize(start + coefficients.size());
    rows.values.resize(start + coefficients.size());
    for (Index k = 0; k < coefficients.size(); ++k) {
      rows.indices[start + k] = k;
      rows.values[start + k] = scale * coefficients[k];
    }
    rows.end_row(scale * side);
    source.sign = sign;
    sources_.push_back(source);
  }
}

Refit::Outcome Refit::step(std::span<const Bounds> ranges, Out x) {
  const std::size_t m = free_.size();
  const auto rows = std::make_shared<sets::LinearRows>(m);
  rows->indices.reserve(m * (2 * m + 2 * live_rows_.size() + tangents_.size()));
  rows->values.reserve(rows->indices.capacity());
  sources_.clear();
  scratch_.resize(m);
  const auto transformed = [&](In coefficients) -> In {
    for (std::size_t k = 0; k < m; ++k)
      scratch_[k] = dot(In(inverse_).subspan(k * m, k + 1), coefficients.first(k + 1));
    return scratch_;
  };
  for (Index i = 0; i < m; ++i) {
    for (std::size_t k = 0; k < m; ++k) scratch_[k] = inverse_[k * m + i];
    add_constraint(scratch_, ranges[free_[i]], {Source::Kind::range, i}, *rows);
  }
  for (const Index row : live_rows_) {
    add_constraint(transformed(In(coefficients_).subspan(row * m, m)), row_ranges_[row],
                   {Source::Kind::row, row}, *rows);
  }
  for (Index t = 0; t < tangents_.size(); ++t) {
    Tangent& tangent = tangents_[t];
    tangent.multiplier = 0;
    if (tangent.normal.empty()) continue;
    double side = tangent.side - dot(tangent.normal, x);
    for (std::size_t k = 0; k < m; ++k) side += (part_[k] = tangent.normal[free_[k]]) * x[free_[k]];
    add_constraint(transformed(part_), {.upper = side}, {Source::Kind::tangent, t}, *rows);
  }

  sets::ActiveSet method(rows);
  nearest_.resize(m);
  const std::optional<std::size_t> clashing = method.project(target_, nearest_);
  work_ += 2000 + static_cast<double>((rows->size() + 4 * method.active().size()) * m * (m + 40)) / 8;
  if (clashing) {
    const bool is_proved = method.proved_radius(*clashing) > policy::proved_radius_at_rest * norm(nearest_);
    return is_proved ? Outcome::infeasible : Outcome::undecided;
  }

  part_.assign(m, 0.0);
  add_rows(part_, inverse_.data(), nearest_);
  row_multipliers_.clear();
  for (std::size_t k = 0; k < method.active().size(); ++k) {
    const Source& source = sources_[method.active()[k]];
    const double multiplier = source.sign * method.multipliers()[k] / source.length;
    if (source.kind == Source::Kind::row) row_multipliers_.emplace_back(source.index, multiplier);
    if (source.kind == Source::Kind::tangent) tangents_[source.index].multiplier = multiplier;
    if (source.kind != Source::Kind::range) continue;
    const Bounds range = ranges[free_[source.index]];
    part_[source.index] = source.sign > 0 ? range.upper : range.lower;
  }
  last_move_ = 0;
  for (std::size_t k = 0; k < m; ++k) {
    const double value = std::clamp(part_[k], ranges[free_[k]].lower, ranges[free_[k]].upper);
    last_move_ = std::max(last_move_, std::abs(value - std::exchange(x[free_[k]], value)));
  }
  return std::isfinite(norm(x)) ? Outcome::solved : Outcome::undecided;
}

bool Refit::meets_rows(In x) const {
  const std::size_t m = free_.size();
  const double slack = 10 * precision * (norm(x) + precision * length_);
  return std::ranges::all_of(live_rows_, [&](Index row) {
    double sum = 0;
    for (std::size_t k = 0; k < m; ++k) sum += coefficients_[row * m + k] * x[free_[k]];
    return sum >= row_ranges_[row].lower - slack && sum <= row_ranges_[row].upper + slack;
  });
}

Refit::Outcome Refit::solve(std::span<const Bounds> ranges, Out x, Out pulls) {
  free_.clear();
  for (Index j = 0; j < x.size(); ++j) {
    x[j] = std::clamp(x[j], ranges[j].lower, ranges[j].upper);
    if (ranges[j].lower < ranges[j].upper) free_.push_back(j);
  }
  list_nonzeros(x);
  work_ += static_cast<double>(4 * x.size() + program_.rows.size() * (10 + free_.size()) +
                               nonzeros_.size() * nonzeros_.size());
  tangents_.assign(ellipsoids_.size(), {});
  row_multipliers_.clear();
  if (!restrict_rows(x)) return Outcome::infeasible;
  if (free_.empty()) return add_tangents(x, pulls) ? Outcome::solved : Outcome::infeasible;

  bool is_settled = false;
  for (int round = 0; round < policy::most_refit_rounds; ++round) {
    if (add_tangents(x, pulls) && is_settled) return meets_rows(x) ? Outcome::solved : Outcome::undecided;
    if (!factor(x, pulls, round)) return Outcome::undecided;
    if (const Outcome outcome = step(ranges, x); outcome != Outcome::solved) return outcome;
    list_nonzeros(x);
    is_settled = (!has_ridge_ && norm(pulls) == 0) || last_move_ <= 100 * precision * norm(x);
    for (std::size_t k = 0; k < pulls.size(); ++k) {
      // An ellipsoid that one step leaves alone keeps some of its pull, or the next would leap out of it
      // again.
      pulls[k] = tangents_[k].multiplier > 0 ? tangents_[k].multiplier / tangents_[k].slope : pulls[k] / 10;
    }
  }
  return Outcome::undecided;
}

}  // namespace foursplit::detail::feasibility

#include "feasibility/exact/program.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "sets/algebra/flat.hpp"
#include "sets/types/box.hpp"
#include "sets/types/linear.hpp"

namespace foursplit::detail::feasibility {

double QuadraticForm::slope(Index i, In x, std::span<const Index> nonzeros) const {
  double sum = slopes[i] + diagonal[i] * x[i];
  if (hessian.empty()) return sum;
  const In row = hessian.row(i);
  for (const Index j : nonzeros) sum += row[j] * x[j];
  return sum;
}

double QuadraticForm::value(In x, std::span<const Index> nonzeros) const {
  double sum = constant;
  for (const Index i : nonzeros) sum += x[i] * (slopes[i] + slope(i, x, nonzeros)) / 2;
  return sum;
}

void QuadraticForm::add_row(Index i, double scale, Out out) const {
  if (!hessian.empty()) combine(out, 1, out, scale, hessian.row(i));
  out[i] += scale * diagonal[i];
}

void QuadraticForm::add_gradient(In x, std::span<const Index> nonzeros, double scale, Out out) const {
  combine(out, 1, out, scale, slopes);
  for (const Index i : nonzeros) add_row(i, scale * x[i], out);
}

QuadraticForm form_of(const Objective& objective, std::size_t size) {
  QuadraticForm form{{}, Vector(size), Vector(size)};
  for (std::size_t j = 0; j < size; ++j) {
    form.diagonal[j] = objective.curvature(j);
    form.slopes[j] = objective.slope(j);
  }
  if (objective.cost == nullptr || objective.cost->targets().empty()) return form;
  const In factor = objective.cost->factor();
  const In targets = objective.cost->targets();
  form.hessian = Gram(factor, size);
  for (std::size_t k = 0; k < targets.size(); ++k)
    combine(form.slopes, 1, form.slopes, -targets[k], factor.subspan(k * size, size));
  return form;
}

QuadraticForm form_of(const Program::Ellipsoid& ellipsoid) {
  const sets::LinearRows& rows = ellipsoid.rows;
  QuadraticForm form{Gram(rows), Vector(rows.columns, 0.0), Vector(rows.columns, 0.0),
                     (dot(rows.rhs, rows.rhs) - ellipsoid.radius * ellipsoid.radius) / 2};
  for (std::size_t row = 0; row < rows.size(); ++row) rows.add_to(row, -rows.rhs[row], form.slopes);
  return form;
}

sets::RangedRows as_ranges(const sets::LinearRows& equations) { return {equations, equations.rhs}; }

Program::Program(std::span<const Member> members, std::size_t size) : domains(size), rows(size) {
  for (const Member& member : members) {
    const bool is_soft = member.weight || member.barrier_floor;
    if (member.is_required_affine()) {
      add_affine(member);
    } else if (const auto description =
                   is_soft ? std::nullopt : member.projector->describe(member.size(size))) {
      add_described(member, *description);
    } else if (!is_soft && sets::is_convex(member.geometry())) {
      other_convex.push_back(member);
    } else {
      is_complete = false;
    }
  }
}

void Program::add_affine(const Member& member) {
  const sets::Equations equations = member.projector->equations();
  for (const auto& [position, value] : equations.fixed)
    domains[member.entry(position)].intersect({value, value});
  for (const auto& [first, second] : equations.ties) {
    rows.rows.add(std::min(member.entry(first), member.entry(second)), std::numbers::sqrt2 / 2);
    rows.rows.add(std::max(member.entry(first), member.entry(second)), -std::numbers::sqrt2 / 2);
    rows.end_row({0, 0});
  }
  for (std::size_t row = 0; equations.rows && row < equations.rows->size(); ++row) {
    rows.rows.add_row(*equations.rows, row, 1, member.entries);
    rows.end_row({equations.rows->rhs[row], equations.rows->rhs[row]});
  }
}

void Program::add_described(const Member& member, const sets::Description& description) {
  for (std::size_t i = 0; i < description.domains.size(); ++i)
    domains[member.entry(i)].intersect(description.domains[i]);
  for (std::size_t row = 0; description.rows && row < description.rows->size(); ++row) {
    if (!sets::is_convex(member.geometry())) hull_rows_.push_back(rows.size());
    rows.append(*description.rows, row, member.entries);
  }
  if (description.most_nonzeros) {
    Count& count = counts.emplace_back(Count{.most = *description.most_nonzeros});
    for (std::size_t i = 0; i < member.size(size()); ++i) count.entries.push_back(member.entry(i));
    std::ranges::sort(count.entries);
  }
  if (!description.ellipsoid) return;
  Ellipsoid& ellipsoid = ellipsoids.emplace_back(Ellipsoid{sets::LinearRows(size()), description.radius});
  for (std::size_t row = 0; row < description.ellipsoid->size(); ++row) {
    ellipsoid.rows.add_row(*description.ellipsoid, row, 1, member.entries);
    ellipsoid.rows.end_row(description.ellipsoid->rhs[row]);
  }
}

bool Program::has_discrete_entries() const {
  return std::ranges::any_of(domains, &sets::Domain::is_discrete);
}

std::vector<Bounds> Program::hull() const {
  std::vector<Bounds> ranges(size());
  for (std::size_t j = 0; j < size(); ++j) {
    const sets::Domain& domain = domains[j];
    ranges[j] = domain.hull();
    // Bounds that cross by rounding alone leave one value.
    const double crossing = domain.lower - domain.upper;
    if (ranges[j].lower > ranges[j].upper && crossing > 0 && crossing <= 1e-12 * std::abs(domain.lower))
      ranges[j] = {domain.lower, domain.lower};
  }
  return ranges;
}

void Program::add_counting_rows() {
  const std::vector<Bounds> ranges = hull();
  for (const Count& count : counts) {
    sets::LinearRows shares(size());
    for (const Index entry : count.entries) {
      if (ranges[entry].lower >= 0 && ranges[entry].upper > 0 && ranges[entry].upper <= sets::largest_number)
        shares.add(entry, 1 / ranges[entry].upper);
    }
    if (shares.values.size() <= count.most) continue;
    shares.end_row(static_cast<double>(count.most));
    shares.normalize();
    hull_rows_.push_back(rows.size());
    rows.rows.add_row(shares, 0, 1);
    rows.end_row({.upper = shares.rhs[0]});
  }
}

std::vector<Member> Program::relaxation(std::span<const Member> members) const {
  std::vector<Member> relaxed;
  for (const Member& member : members) {
    const bool is_in_hull = !member.weight && member.geometry() == Geometry::box;
    if (sets::is_convex(member.geometry()) && !is_in_hull) relaxed.push_back(member);
  }
  std::vector<double> lower, upper;
  for (const Bounds& range : hull()) {
    lower.push_back(range.lower);
    upper.push_back(range.upper);
  }
  relaxed.push_back({{sets::make_box(std::move(lower), std::move(upper))}});
  sets::RangedRows equations(size()), inequalities(size());
  for (const std::size_t row : hull_rows_)
    (rows.lower[row] == rows.rows.rhs[row] ? equations : inequalities).append(rows, row);
  if (equations.size() > 0)
    relaxed.push_back(
        {{sets::make_flat(std::make_shared<const sets::LinearRows>(std::move(equations.rows))).projector}});
  if (inequalities.size() > 0) relaxed.push_back({{sets::make_linear(std::move(inequalities))}});
  return relaxed;
}

}  // namespace foursplit::detail::feasibility

#pragma once

#include <span>
#include <utility>
#include <vector>

#include "feasibility/exact/gram.hpp"
#include "feasibility/problem/problem.hpp"
#include "feasibility/system/objective.hpp"

namespace foursplit::detail::feasibility {

/// ½xᵀ(hessian + diagonal)x + slopes · x + constant. Its methods take a point with the list of its nonzeros.
struct QuadraticForm {
  Gram hessian;
  Vector diagonal, slopes;
  double constant = 0;

  double entry(Index i, Index j) const { return hessian.entry(i, j) + (i == j ? diagonal[i] : 0); }
  double slope(Index i, In x, std::span<const Index> nonzeros) const;
  double value(In x, std::span<const Index> nonzeros) const;
  /// out += scale times a row of the whole Hessian, and times the gradient.
  void add_row(Index i, double scale, Out out) const;
  void add_gradient(In x, std::span<const Index> nonzeros, double scale, Out out) const;
};

/// Up to a constant. A cost must have no remainder, and outlive it.
QuadraticForm form_of(const Objective& objective, std::size_t size);

/// The required sets as the rows and the domains of a mixed-integer program, as far as they can be put so.
struct Program {
  Program(std::span<const Member> members, std::size_t size);

  std::size_t size() const { return domains.size(); }
  bool is_polyhedral() const { return ellipsoids.empty() && other_convex.empty(); }
  bool has_discrete_entries() const;
  /// Each entry's hull.
  std::vector<Bounds> hull() const;
  /// Adds a row for each limit on the nonzeros of entries that lie between 0 and a bound, which holds in the
  /// hull.
  void add_counting_rows();
  /// Convex sets that hold every feasible point: the convex ones of `members`, and the hulls of the others.
  std::vector<Member> relaxation(std::span<const Member> members) const;

  struct Count {
    std::vector<Index> entries;
    std::size_t most = 0;  ///< Nonzeros among them.
  };
  struct Ellipsoid {
    sets::LinearRows rows;
    double radius = 0;
  };

  std::vector<sets::Domain> domains;
  sets::RangedRows rows;
  std::vector<Count> counts;
  std::vector<Ellipsoid> ellipsoids;
  std::vector<Member> other_convex;
  /// Whether that is the whole problem: no set is soft, or nonconvex in another way.
  bool is_complete = true;

 private:
  void add_affine(const Member& member);
  void add_described(const Member& member, const sets::Description& description);

  std::vector<std::size_t> hull_rows_;  ///< Those that no convex set states.
};

/// ½‖rows · x − their right sides‖² − ½ radius².
QuadraticForm form_of(const Program::Ellipsoid& ellipsoid);

/// The rows of an affine set as ranges.
sets::RangedRows as_ranges(const sets::LinearRows& equations);

}  // namespace foursplit::detail::feasibility

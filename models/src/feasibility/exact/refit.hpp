#pragma once

#include <span>
#include <utility>
#include <vector>

#include "feasibility/exact/program.hpp"

namespace foursplit::detail::feasibility {

/// Minimises a convex quadratic over a program's rows and convex sets, with each entry in a given range, by
/// the active-set method on the entries that are free to move. Flat directions get a proximal term,
/// ellipsoids their curvature and a tangent, and other convex sets tangents alone; each of these takes
/// further rounds.
class Refit {
 public:
  /// Whether the dense matrices for so many free entries are within the limits.
  static bool is_affordable(const Program& program, const Objective& objective, std::size_t free_count);

  /// `program` must outlive it. `length` is about that of a solution.
  Refit(const Program& program, QuadraticForm objective, double length);

  enum class Outcome { solved, infeasible, undecided };
  /// Starts from `x`, and from `pulls` as the ellipsoids' multipliers, and leaves the answer in both.
  Outcome solve(std::span<const Bounds> ranges, Out x, Out pulls);

  // Of the latest solution.
  double value(In x) const { return objective_.value(x, nonzeros_); }
  /// The gradient of the Lagrangian, without the multipliers of the ranges.
  void reduced_gradient(In x, Out out) const;

  /// out += a row of the Lagrangian's Hessian; and one entry of it.
  void add_hessian_row(Index entry, In pulls, Out out) const;
  double hessian(Index i, Index j, In pulls) const;
  /// An entry's rows, with its coefficients.
  std::span<const std::pair<Index, double>> column(Index entry) const { return columns_[entry]; }
  /// Estimated nanoseconds, over all solves.
  double work() const { return work_ + objective_.hessian.work(); }

 private:
  /// normal · x ≤ side.
  struct Tangent {
    Vector normal;
    double side = 0;
    double multiplier = 0;
    double slope = 0;  ///< Of an ellipsoid's form, across it.
  };
  /// What a row of the projection stands for, and its length before it was scaled.
  struct Source {
    enum class Kind { range, row, tangent } kind;
    Index index = 0;
    double sign = 1;
    double length = 1;
  };

  void list_nonzeros(In x);
  bool restrict_rows(In x);
  bool add_tangents(In x, In pulls);
  bool factor(In x, In pulls, int round);
  void add_constraint(In coefficients, Bounds range, Source source, sets::LinearRows& rows);
  Outcome step(std::span<const Bounds> ranges, Out x);
  bool meets_rows(In x) const;

  const Program& program_;
  QuadraticForm objective_;
  std::vector<QuadraticForm> ellipsoids_;
  std::vector<Member> other_convex_;
  std::vector<std::vector<std::pair<Index, double>>> columns_;
  double length_;
  double work_ = 0;

  std::vector<Index> free_, nonzeros_;
  std::vector<Index> live_rows_;    ///< Those with a free entry.
  std::vector<Bounds> row_ranges_;  ///< For the free entries' part of each row.
  Vector coefficients_;             ///< Of the free entries, row by row.
  std::vector<Tangent> tangents_;   ///< One for each ellipsoid, and then those of the other sets.
  std::vector<Source> sources_;
  std::vector<std::pair<Index, double>> row_multipliers_;
  bool has_ridge_ = false;
  double last_move_ = 0;
  Vector
      inverse_;  ///< L⁻¹ for the Hessian LLᵀ. The step is a projection of `target_` in the coordinates Lᵀx.
  Vector target_, scratch_, part_, nearest_;
};

}  // namespace foursplit::detail::feasibility

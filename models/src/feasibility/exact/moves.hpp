#pragma once

#include <span>
#include <vector>

#include "feasibility/exact/refit.hpp"

namespace foursplit::detail::feasibility {

/// A point with the pattern on which it is the optimum: the interval or the single value of each entry.
struct Pattern {
  std::vector<Bounds> ranges;
  Vector point;
  Vector pulls;  ///< The ellipsoids' multipliers.
  double value = 0;
};

/// Gives one entry another part of its domain.
struct Change {
  Index entry = 0;
  Bounds range;
};

/// One change or two, by their places in a list.
struct Move {
  double bound = 0;  ///< Below the rise in the objective that it brings.
  Index first = 0;
  Index second = 0;  ///< `first` again if there is only one.
};

/// Lists the moves from a pattern, and bounds them all at about the price of a few refits. A bound is the
/// least value of the Lagrangian when the entries that stay are free of their ranges and held only by the
/// equations.
class MoveBounds {
 public:
  /// Both must outlive it.
  MoveBounds(const Program& program, const Refit& refit);

  /// `gradient` is the reduced one at the pattern's point. Lists no move that breaks a limit on nonzeros.
  void scan(const Pattern& pattern, In gradient);
  const std::vector<Change>& changes() const { return changes_; }
  std::vector<Move>& moves() { return moves_; }
  /// False if the ranges after the move plainly cannot meet some row.
  bool may_meet_rows(const Pattern& pattern, const Move& move);

  bool is_counted(Index entry) const { return !counts_of_[entry].empty(); }
  double work() const { return work_; }

 private:
  void list_changes(const Pattern& pattern);
  void hessian_row(const Pattern& pattern, Index entry, Out out) const;
  bool eliminate_free_entries(const Pattern& pattern, In gradient);
  bool keeps_counts(const Pattern& pattern, const Change& first, const Change& second) const;
  void add_pairs(const Pattern& pattern, In gradient, const Move& single);

  const Program& program_;
  const Refit& refit_;
  std::vector<std::vector<Index>> counts_of_;
  Vector row_penalties_;  ///< For each equation, 1 over its largest coefficient squared; 0 for other rows.
  double work_ = 0;

  std::vector<Change> changes_;
  std::vector<Move> moves_;
  std::vector<std::size_t> nonzeros_;  ///< In each count.
  std::vector<Bounds> activities_;     ///< What each row can reach within the ranges.
  std::vector<Bounds> shifts_;
  std::vector<Index> free_;
  std::vector<Index> places_;  ///< Of each entry among the free ones.
  double penalty_ = 0;
  double ridge_ = 0;
  /// With the Hessian H, the free entries F and H_FF = LLᵀ: the rows of L⁻¹H_F· and of H_FF⁻¹H_F·.
  Vector whitened_, responses_;
  Vector curvatures_;  ///< Along each entry, while the other free ones follow.
  Vector rows_, inverse_, couplings_;
};

}  // namespace foursplit::detail::feasibility

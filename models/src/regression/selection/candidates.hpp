#pragma once

#include "regression/selection/shrinkage.hpp"
#include "regression/selection/size_rule.hpp"

namespace foursplit::detail::regression {

/// In each fold, grows the subset of `from` to k groups. Gives the sizes on the way too, where they are free.
std::vector<Candidate> grow_subsets(Validation& validation, const Candidate& from, std::size_t k);

/// Validates the candidates for `auto`: paths of subsets, of elastic nets and of a trimmed lasso, each for as
/// long as it could matter to the rule.
class Survey {
 public:
  /// Subsets have at most `max_k` groups, and a path of nets ends beyond `most_groups`.
  Survey(Problem& whole, Validation& validation, std::size_t max_k, double most_groups);

  const Candidates& candidates() const { return candidates_; }
  /// The largest subset tried.
  std::size_t searched() const { return path_.last->k; }
  /// Whether the error was still falling at the limit on the size.
  bool is_at_edge() const;

  /// Adds this candidate's models with ever fewer groups, for as long as they pass the test. Returns the
  /// last that did, or else `from`.
  const Candidate& trim_while(const Candidate& from, FunctionRef<bool(const Candidate&)> passes);

 private:
  struct SubsetPath {
    const Candidate* last;
    std::size_t best_k = 0;
    double best_columns = 0;
    double best_error;
    double last_fall = 0;  ///< Of the error, in the last stride.
    double pace = 0;       ///< That fall for each group, and the same in the stride before.
    double pace_before = 0;
    bool is_full = false;
  };

  const Candidate& add(Candidate candidate);
  bool extend();
  bool has_turned() const;
  void run_subsets(bool may_pause);
  bool fill_below(const Candidate& candidate);
  const Candidate* add_trimmed(const Candidate& from, std::size_t k, std::size_t family);
  void relax(const Candidate& best_lasso);
  void unshrink(const Candidate& from);
  void trim_while_it_gains(const Candidate& from);
  void refine();
  const Candidate* run_nets(const Candidate& start, double first_l1, double ridge_ratio);
  bool has_ample_rows(const Candidate& lasso) const;
  void try_nets();
  const Candidate& best() const;
  ErrorScale errors() const { return {validation_, best().error.mean}; }

  const Problem& whole_;
  Validation& validation_;
  PenaltyScale scale_;
  std::size_t max_k_;
  double most_groups_;
  std::size_t families_ = 1;  ///< The subsets are family 0.
  Candidates candidates_;
  Candidate origin_;  ///< Of the subsets: no features, under their penalty.
  SubsetPath path_;
};

}  // namespace foursplit::detail::regression

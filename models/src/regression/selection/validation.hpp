#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "regression/data/agreed_stop.hpp"
#include "regression/data/problem.hpp"
#include "regression/selection/folds.hpp"

namespace foursplit::detail::regression {

/// How one way of fitting did on rows that it had not seen.
struct HeldOut {
  Estimate error;
  Estimate null_error;         ///< That of no features.
  Vector predictors;           ///< Of this process's rows, one output after the other.
  std::vector<Linear> models;  ///< Each fold's.
};

/// Runs `fit` on each fold's training rows, with few folds in memory at a time. Nothing, once stopped.
std::optional<HeldOut> cross_validate(const Problem& whole, const Folds& folds,
                                      FunctionRef<Solution(Problem&, AgreedStop&)> fit, AgreedStop& stop);

/// A size and a penalty, with the model that they give in each fold.
struct Candidate {
  std::size_t family = 0;  ///< The path that it lies on.
  std::size_t k = 0;       ///< 0 where the penalty alone sets the size.
  Penalty penalty;
  Estimate error;
  double groups = 0;  ///< In use, on average over the folds.
  double columns = 0;
  std::vector<Solution> solutions;
};

/// The folds, kept ready to fit and measure one candidate after another.
class Validation {
 public:
  Validation(const Problem& whole, const Folds& folds, AgreedStop& stop);
  ~Validation();

  const Problem& whole() const { return whole_; }
  const Folds& folds() const { return folds_; }
  AgreedStop& stop() const { return stop_; }
  /// The model without features.
  const Candidate& null() const { return null_; }

  /// Before fits that begin with a pass over all columns at this candidate's models: where passes are dear,
  /// makes one for all the folds that `needs_pass`.
  void share_pass(const Candidate& from, FunctionRef<bool(const Problem&)> needs_pass);

  /// Gives one fold's models, from its number and its training rows.
  using Fits = FunctionRef<std::vector<Solution>(std::size_t, Problem&, AgreedStop&)>;
  /// A candidate for each of the last models, as many as all folds have. None, once stopped.
  std::vector<Candidate> measure(Fits fits);

  /// Each row's prediction from the fold that did not see it, as LossFunction::held_out_loss leaves it.
  Vector predictions(const Candidate& candidate) const;
  HeldOut held_out(const Candidate& candidate) const;

  struct Split;

 private:
  const Problem& whole_;
  const Folds& folds_;
  AgreedStop& stop_;
  std::vector<std::unique_ptr<Split>> splits_;
  Candidate null_;
};

}  // namespace foursplit::detail::regression

#pragma once

#include <memory>
#include <span>
#include <vector>

#include "regression/data/design.hpp"
#include "regression/data/gram_cache.hpp"
#include "regression/data/quadratic.hpp"
#include "regression/losses/loss.hpp"

namespace foursplit::detail::regression {

/// A loss over weighted rows: the whole data, a fold, or a half-sample. Searches reach the rows through it
/// alone. Every process makes the same calls and gets the same answers.
class Problem {
 public:
  /// Centres and scales the columns under these weights.
  Problem(const Data& data, std::shared_ptr<const LossFunction> loss, Vector weights,
          std::size_t fold = no_fold);
  /// Other rows or another loss on the columns of `other`, so that solutions carry over.
  Problem(const Problem& other, std::shared_ptr<const LossFunction> loss, Vector weights);

  const Data& data() const { return data_; }
  const Layout& layout() const { return data_.layout; }
  const Design& design() const { return *design_; }
  const std::shared_ptr<const LossFunction>& loss() const { return loss_; }
  std::span<const double> weights() const { return weights_; }
  double total_weight() const { return total_weight_; }
  /// Whether a Quadratic is the loss itself.
  bool is_quadratic() const { return loss_->is_quadratic(); }
  /// A model with no features, at or near the best one.
  const Solution& base() const { return base_; }
  /// The sum of the rows' curvatures at the base, and the spread there of a unit column's slope under noise.
  double base_curvature() const { return base_curvature_; }
  double slope_noise() const { return slope_noise_; }

  /// The mean weight; for counts, times their mean. A default penalty is in this unit.
  double penalty_unit() const;
  /// The options' penalties, with the loss's defaults in place of `auto`.
  Penalty given_penalty() const;
  /// At the base, of any column that is not always kept.
  double steepest_slope();

  /// What a change of this objective should be measured against.
  double size_of(double objective) const { return loss_->size_of(objective, total_weight_); }

  /// Sets the solution's loss and objective.
  void evaluate(Solution& solution, const Penalty& penalty);
  /// For a problem of held-out rows: the loss of a solution that was fitted to the others. Its predictions
  /// are those of LossFunction::held_out_loss.
  double held_out_loss(const Solution& solution, Vector& predictions) const;
  /// The same losses of many solutions.
  std::vector<double> losses(std::span<const Solution> solutions);
  std::span<const double> fitted(const Solution& solution);

  /// The model around `at`, whose groups must be in the set.
  Quadratic quadratic(const Solution& at, const Groups& set, double damping = 0);
  /// Its blocks and bounds alone, for a method that needs no Hessian.
  Quadratic outline(const Groups& set) const;
  /// The Gram matrix of the intercept and the set's columns, which all outputs of a quadratic loss share.
  Vector gram(const Groups& set);
  /// Moves a model to `at` and keeps its Hessian.
  void recentre(Quadratic& model, const Solution& at);
  /// The weighted least squares problem that this one is near its base.
  Problem linearised();

  struct Probe {
    const Solution* solution;
    std::size_t count;
    Penalty penalty;
    bool only_gains = false;  ///< Whether to leave out the groups that l1 would hold at zero.
  };
  /// For each probe, the `count` groups outside its solution along which the objective falls most steeply.
  /// The probes share passes over the data, or over these groups alone.
  std::vector<Groups> screen(std::span<const Probe> probes, const Groups* among = nullptr);

  struct Position {
    Problem* problem;
    const Solution* solution;
  };
  /// One pass for several problems of one output on the same data. Each then screens there without a pass.
  static void find_slopes(std::vector<Position> positions);

  /// The groups that an earlier pass found steepest, for models of about that size.
  struct Prospects {
    Groups groups;
    std::size_t size = 0;
  };
  Prospects prospects;

  /// Frees what can be computed again: the rows' values, the latest slopes, and if asked the Gram matrix.
  void rest(bool forget_gram);

 private:
  void find_base();
  void move_to(const Solution& solution);
  void set_bounds(Quadratic& model, std::span<const Index> columns) const;
  void set_hessian(Quadratic& model, std::span<const Index> columns, double damping);
  const Vector& base_slopes();
  const Vector* known_slopes(const Solution& solution) const;

  const Data& data_;
  std::shared_ptr<const LossFunction> loss_;
  Vector weights_;
  std::shared_ptr<const Design> design_;
  bool holds_last_intercept_ = loss_->ignores_shift();
  double total_weight_ = 0;
  std::vector<double> means_;
  Solution base_;
  double base_curvature_ = 0;
  double slope_noise_ = 0;
  double noise_ = 0;
  /// As Design::correlate gives them for all columns; empty until needed.
  Vector base_slopes_;
  /// The same from the latest pass, and where it was made.
  Vector slopes_;
  Solution sloped_;
  GramCache gram_;
  // The rows at the latest solution.
  Solution current_;
  Vector fitted_;
  Vector residuals_;
};

}  // namespace foursplit::detail::regression

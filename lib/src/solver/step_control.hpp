#pragma once

#include <cstdint>

#include "core/infinity.hpp"
#include "solver/dense_solver.hpp"
#include "solver/step.hpp"
#include "storage/vector.hpp"

namespace foursplit::detail {

/// x and ∇f(x) when α was last balanced. Each vector has the problem's size.
struct Anchor {
  Vector x;
  Vector gradient;
  Vector scratch;
};

/// Chooses α and τ. In proven mode they never change. Adaptive mode starts with a large α, balances it, and
/// shrinks it when progress stalls, down to the proven step.
class StepControl {
 public:
  /// Throws if τ or α is impossible.
  StepControl(const Structure& structure, const SolveSettings& settings);

  const StepSizes& sizes() const { return sizes_; }
  /// The proven steps for τ = 1.
  const StepSizes& reference() const { return reference_; }
  /// Whether review() is still wanted.
  bool adapting() const { return adapting_; }
  bool accelerating() const { return accelerating_ && paused_until_ == 0; }
  /// Whether review() reads the objective.
  bool needs_objective() const { return adapting_ && !convex_; }

  enum class Verdict {
    go_on,
    changed,  ///< α has changed and z with it, or the acceleration is back on: forget the past steps.
    retreat,  ///< Progress has stalled: resume from the best point.
  };
  /// Judges the step that left `state`.
  Verdict review(State<Vector>& state, Anchor& anchor, double subgradient_norm, double objective);

 private:
  void start_adaptive(const Constants& constants, const SolveSettings& settings);
  void set_alpha(double alpha);
  bool made_progress(double subgradient_norm, double objective);
  void handle_stall();
  bool balance(State<Vector>& state, Anchor& anchor);

  StepSizes reference_;
  StepSizes sizes_;
  bool convex_;
  bool has_f_;
  bool nonsmooth_f_;
  double lipschitz_h_;
  bool adapting_ = false;
  bool accelerating_ = false;
  bool tau_is_fixed_ = false;
  double floor_ = 0;
  double ceiling_ = infinity;
  double least_subgradient_ = infinity;
  double least_objective_ = infinity;
  std::int64_t reviews_ = 0;
  std::int64_t stalled_for_ = 0;
  std::int64_t next_balance_ = 1;
  std::int64_t paused_until_ = 0;
};

}  // namespace foursplit::detail

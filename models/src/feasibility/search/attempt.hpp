#pragma once

#include <cstdint>

#include "core/random.hpp"
#include "feasibility/search/restarts.hpp"
#include "feasibility/system/product_space.hpp"
#include "feasibility/system/verifier.hpp"
#include "solver/stepper.hpp"

namespace foursplit::detail::feasibility {

/// One run of the solver in the product space. Each way to go on from where it stands is a goal, a step size
/// and a rule for stopping. It keeps the best point that any of them has met.
class Attempt {
 public:
  Attempt(ProductSpace space, Verifier verifier, Allowance& allowance);
  Attempt(const Attempt&) = delete;
  Attempt& operator=(const Attempt&) = delete;

  /// Puts every copy at `point`, or at the origin if that is empty.
  void start_at(In point);
  /// Adds Gaussian noise to every copy.
  void scatter(double deviation, Random& random);
  /// Starts again from the point that the last step suggests.
  void start_at_latest();

  /// Plain large steps, which wander through nonconvex sets until they meet a feasible point. Gives up when
  /// they settle elsewhere, or when `patience` steps bring no progress.
  void search(double alpha, std::int64_t patience);
  /// Accelerated steps to where the sets come closest. Ends when one is feasible, when the
  /// sets prove to be apart, which alone returns false, or after `most_steps`.
  bool close_in(std::int64_t most_steps);

  enum class Meeting { meet, apart, undecided };
  /// The same steps on convex sets, until there is a feasible point or a proof that there is none.
  Meeting decide_meeting();

  enum class Ending { converged, stalled, unbounded, out_of_steps };
  /// Accelerated steps on the objective and the soft sets. `alpha` is the first step size,
  /// and gets the last. After a stall it can be called again.
  Ending approach_convex(double& alpha, std::int64_t most_steps, bool report_stall);
  /// The same with a nonconvex set, where the step shrinks until the iteration settles.
  /// Without acceleration it is slower, but rounding does not decide where it ends.
  void approach_nonconvex(double alpha, std::int64_t most_steps, bool accelerate);

  /// If the best point is feasible, spends a few cheap steps to take it from the tolerance down to rounding.
  void polish();

  const Candidate& best() const { return best_; }
  bool is_at_feasible_point() const { return latest_.feasible; }
  /// Measures the point where the copies agree too, which may be the better compromise.
  void consider_compromise();
  /// Takes over another attempt's point, if it is better.
  void consider(const Candidate& candidate);
  Candidate finish();

 private:
  void begin(ProductSpace::Goal goal, double alpha, bool accelerate);
  bool advance();
  bool check();
  bool finds_ray(std::int64_t steps);
  double enough(std::int64_t steps) const;
  double rounding() const;
  double pull() const;
  void rescale(double factor);
  void balance();
  bool is_adaptive() const { return allowance_.monitor().options().steps == Steps::adaptive; }

  ProductSpace space_;
  Verifier verifier_;
  Allowance& allowance_;
  Stepper stepper_;
  State<Vector>& state_ = stepper_.state();
  StepSizes sizes_;
  bool accelerating_ = false;

  double largest_alpha_ = 0;
  double residual_ = 0;  ///< ‖y − x‖.
  Candidate latest_, best_;
  Vector earlier_point_;  ///< Where the copies agreed at the last look for a ray.
  std::optional<Index> unbounded_entry_;
};

}  // namespace foursplit::detail::feasibility

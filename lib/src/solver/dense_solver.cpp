#include "solver/dense_solver.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "solver/evaluator.hpp"
#include "solver/step_control.hpp"
#include "solver/stepper.hpp"

namespace foursplit::detail {

struct DenseSolver::Workspace {
  Stepper stepper;
  Evaluator evaluator;
  Anchor anchor;
  /// The α of the step that left the state, if a solve can go on from there.
  std::optional<double> last_alpha;
  /// The best y so far, and the u that it came from.
  Vector best_y;
  Vector best_u;
};

namespace {

constexpr double unknown = std::numeric_limits<double>::quiet_NaN();

/// One solve.
class Run {
 public:
  Run(DenseSolver::Workspace& workspace, DenseProblem& problem, const SolveSettings& settings,
      Monitor& monitor)
      : work_(workspace),
        state_(workspace.stepper.state()),
        evaluator_(workspace.evaluator),
        problem_(problem),
        settings_(settings),
        monitor_(monitor),
        structure_(problem.structure()),
        control_(structure_, settings),
        residual_(settings.residual.value_or(settings.steps == Steps::proven ? Residual::proximal
                                                                             : Residual::subgradient)),
        carries_y_(std::isfinite(control_.sizes().beta)) {}

  SolveOutcome from(Out point, bool resumes) {
    const std::optional<double> last_alpha = std::exchange(work_.last_alpha, std::nullopt);
    resumes = resumes && last_alpha && state_.y.size() == point.size();
    prepare(point.size());
    if (resumes) {
      go_on(*last_alpha);
    } else {
      start(point);
    }
    outcome_.status = iterate(point);
    outcome_.sizes = control_.sizes();
    finish(point);
    if (outcome_.status != Status::diverged && outcome_.iterations > 0)
      work_.last_alpha = outcome_.sizes.alpha;
    return outcome_;
  }

 private:
  /// What is known of one y.
  struct Measures {
    double objective = unknown;
    double merit = unknown;
    double residual = unknown;
    double gamma = 0;
    Stationarity stationarity;
  };

  void prepare(std::size_t size) {
    work_.stepper.resize(size);
    work_.best_y.resize(size);
    work_.best_u.resize(size);
    if (control_.adapting() && structure_.has_f) {
      for (Vector* vector : {&work_.anchor.x, &work_.anchor.gradient, &work_.anchor.scratch})
        vector->resize(size);
    }
    evaluator_.attach(problem_, structure_, size);
    if (control_.accelerating()) {
      // A longer memory saves iterations, unless they are too cheap or the vectors too long to pay for it.
      const bool deep = residual_ != Residual::fixed_point && size <= 100'000;
      work_.stepper.prepare_acceleration(deep ? 20 : 10, carries_y_);
    }
  }

  void go_on(double last_alpha) {
    largest_norm_ = norm(state_.y);
    if (control_.sizes().alpha != last_alpha && structure_.has_f)
      work_.stepper.rescale(control_.sizes().alpha / last_alpha);
  }

  void start(In point) {
    std::ranges::copy(point, state_.y.begin());
    largest_norm_ = norm(state_.y);
    // Zero is no guess worth keeping, and resuming from it would begin with a gradient step of size α.
    if (largest_norm_ == 0) {
      state_.z = state_.y;
    } else {
      evaluator_.resume(state_, control_.sizes().alpha);
    }
  }

  Status iterate(Out point) {
    while (true) {
      if (const std::optional<Status> reason = monitor_.stop_reason()) return *reason;
      if (outcome_.iterations >= settings_.max_iterations) return Status::max_iterations;
      if (outcome_.iterations > 0) prepare_next_step();

      work_.stepper.advance(evaluator_, control_.sizes(), control_.accelerating());

      if (!measure()) return Status::diverged;
      std::ranges::copy(state_.y, point.begin());
      ++outcome_.iterations;
      monitor_.record({.objective = latest_.objective,
                       .merit = latest_.merit,
                       .residual = latest_.residual,
                       .step = control_.sizes().alpha});
      if (latest_.residual <= settings_.tolerance || problem_.accepts(state_.y)) return Status::converged;
      // A nonsmooth f is measured at x, which is not kept.
      if (control_.adapting() && !structure_.nonsmooth_f) keep_if_best();
    }
  }

  /// False if the step's result is not finite.
  bool measure() {
    const double y_norm = norm(state_.y);
    if (!std::isfinite(y_norm)) return false;

    Measures now{.gamma = control_.sizes().gamma()};
    if (monitor_.tracing()) now.merit = evaluator_.merit(state_, control_.sizes());
    if (monitor_.tracing() || control_.needs_objective()) {
      now.objective = evaluator_.objective(state_.y);
      if (std::isnan(now.objective)) return false;
    }
    if (control_.adapting() || residual_ == Residual::subgradient) {
      now.stationarity = evaluator_.stationarity(state_, now.gamma);
    }
    now.residual = residual_of(now.stationarity, y_norm);
    if (!std::isfinite(now.residual) || !std::isfinite(now.stationarity.scale)) return false;
    latest_ = now;
    return true;
  }

  double residual_of(const Stationarity& stationarity, double y_norm) {
    if (residual_ == Residual::proximal) return evaluator_.proximal_residual(state_.y, control_.reference());
    if (residual_ == Residual::fixed_point) {
      double gap = squared_distance(state_.y, state_.x);
      if (carries_y_) gap += squared_distance(state_.y, state_.previous_y);
      return gap == 0 ? 0 : std::sqrt(gap) / (y_norm > 0 ? y_norm : std::sqrt(gap));
    }
    // Where all four parts vanish at the solution, the test is that their sum is down to rounding.
    // Only points that got nearer set its size: an unbounded run would grow until anything passed.
    if (stationarity.norm < subgradient_record_ / 2) {
      subgradient_record_ = stationarity.norm;
      largest_norm_ = std::max(largest_norm_, y_norm);
    }
    const double gamma = (structure_.nonsmooth_f ? control_.sizes() : control_.reference()).gamma();
    const double rounding = 1e-14 * largest_norm_ / gamma;
    const double scale = stationarity.scale + (settings_.tolerance > 0 ? rounding / settings_.tolerance : 0);
    const double residual = stationarity.norm == 0 ? 0 : stationarity.norm / scale;
    if (!structure_.nonsmooth_f) return residual;
    // f's subgradient belongs to x, so x must be y too.
    const double gap = std::sqrt(squared_distance(state_.y, state_.x));
    return gap == 0 ? residual
                    : std::max(residual, gap / (y_norm + 1e-6 * std::max(largest_norm_, gamma * scale)));
  }

  void keep_if_best() {
    const bool is_best = control_.needs_objective() ? latest_.objective < best_.objective
                                                    : latest_.stationarity.norm < best_.stationarity.norm;
    if (has_best_ && !is_best) return;
    has_best_ = true;
    best_ = latest_;
    work_.best_y = state_.y;
    work_.best_u = state_.u;
  }

  void prepare_next_step() {
    using Verdict = StepControl::Verdict;
    const Verdict verdict =
        control_.adapting()
            ? control_.review(state_, work_.anchor, latest_.stationarity.norm, latest_.objective)
            : Verdict::go_on;
    if (verdict == Verdict::retreat) {
      state_.y = work_.best_y;
      evaluator_.resume(state_, control_.sizes().alpha);
    }
    if (!control_.accelerating()) return;
    if (verdict != Verdict::go_on) {
      work_.stepper.forget();
    } else if (work_.stepper.extrapolate()) {
      evaluator_.forget_gradients();
    }
  }

  void finish(Out point) {
    const bool diverged = outcome_.status == Status::diverged;
    const bool use_best =
        has_best_ && control_.adapting() && !diverged && outcome_.status != Status::converged;
    const Measures& measures = use_best ? best_ : latest_;
    outcome_.objective = measures.objective;
    outcome_.residual = measures.residual;
    if (diverged) outcome_.cause = evaluator_.divergence_cause(state_);
    if (use_best) std::ranges::copy(work_.best_y, point.begin());

    if (!std::isnan(outcome_.objective) || diverged) return;
    if (outcome_.iterations > 0 && residual_ != Residual::fixed_point) {
      outcome_.objective = evaluator_.objective_again(use_best ? work_.best_u : state_.u, measures.gamma);
    }
  }

  DenseSolver::Workspace& work_;
  State<Vector>& state_;
  Evaluator& evaluator_;
  DenseProblem& problem_;
  const SolveSettings& settings_;
  Monitor& monitor_;
  Structure structure_;
  StepControl control_;
  Residual residual_;
  bool carries_y_;
  double largest_norm_ = 0;
  double subgradient_record_ = std::numeric_limits<double>::infinity();
  Measures latest_;
  Measures best_;
  bool has_best_ = false;
  SolveOutcome outcome_;
};

}  // namespace

SolveSettings settings_from(const RunOptions& options) {
  SolveSettings settings{.steps = options.steps, .tau = options.tau};
  settings.tolerance = options.tolerance.value_or(settings.tolerance);
  settings.max_iterations = options.max_iterations.value_or(settings.max_iterations);
  return settings;
}

DenseSolver::DenseSolver() : workspace_(std::make_unique<Workspace>()) {}
DenseSolver::~DenseSolver() = default;
DenseSolver::DenseSolver(DenseSolver&&) noexcept = default;
DenseSolver& DenseSolver::operator=(DenseSolver&&) noexcept = default;

SolveOutcome DenseSolver::solve(DenseProblem& problem, Out point, const SolveSettings& settings,
                                Monitor& monitor) {
  return Run(*workspace_, problem, settings, monitor).from(point, false);
}

SolveOutcome DenseSolver::resume(DenseProblem& problem, Out point, const SolveSettings& settings,
                                 Monitor& monitor) {
  return Run(*workspace_, problem, settings, monitor).from(point, true);
}

}  // namespace foursplit::detail

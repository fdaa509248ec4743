#include "foursplit/solve.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/fail.hpp"
#include "core/parallel.hpp"
#include "solver/dense_solver.hpp"

namespace foursplit {
namespace {

using namespace detail;

/// The term's curvature, once it is known to meet the needs of its slot.
Bounds curvature_in_slot(char slot, const TermPtr& term) {
  if (!term) return {0, 0};
  const TermTraits traits = term->traits();
  const auto [lower, upper] = traits.curvature;
  const auto refuse = [&](std::string_view lack, std::string_view advice) {
    fail("{} cannot be {}: {}; {}", traits.name, slot, lack, advice);
  };
  if (!(lower <= upper) || lower == arma::datum::inf || upper == -arma::datum::inf) {
    refuse(fmt::format("its curvature [{}, {}] is no interval", lower, upper), "correct its traits");
  }
  const bool is_smooth = traits.has_gradient && std::isfinite(lower) && std::isfinite(upper);
  const bool fits_p = traits.has_gradient && std::isfinite(upper);
  const std::string_view advice = is_smooth ? "it can be h"
                                  : fits_p  ? "it can be p"
                                  : traits.has_prox
                                      ? "it can be g"
                                      : "it needs a prox, or a gradient and a finite upper curvature";
  if (slot != 'g' && !traits.has_gradient) refuse("it has no gradient", advice);
  if ((slot == 'f' || slot == 'h') && !is_smooth) {
    refuse(fmt::format("it is not smooth, since its curvature [{}, {}] is unbounded", lower, upper), advice);
  }
  if ((slot == 'f' || slot == 'g') && !traits.has_prox) refuse("it has no prox", advice);
  if (slot == 'p' && !fits_p) {
    refuse("its curvature has no upper bound, so its negative is not weakly convex", advice);
  }
  return traits.curvature;
}

/// Whether f is convex with a prox, but not smooth.
bool is_nonsmooth_f(const TermPtr& term) {
  if (!term) return false;
  const TermTraits traits = term->traits();
  const auto [lower, upper] = traits.curvature;
  return traits.has_prox && lower >= 0 && std::isfinite(lower) && lower <= upper &&
         !(traits.has_gradient && std::isfinite(upper));
}

Structure structure_of(const Problem& problem) {
  const bool nonsmooth_f = is_nonsmooth_f(problem.f);
  const Bounds f = nonsmooth_f ? Bounds{0, 0} : curvature_in_slot('f', problem.f);
  const Bounds g = curvature_in_slot('g', problem.g);
  const Bounds h = curvature_in_slot('h', problem.h);
  const Bounds p = curvature_in_slot('p', problem.p);
  if (nonsmooth_f && (problem.p || g.lower < 0 || h.lower < 0)) {
    fail("{} cannot be f: it is not smooth, which is proven only with a convex g and h and no p; it can be g",
         problem.f->traits().name);
  }
  return {.has_f = problem.f != nullptr,
          .has_g = problem.g != nullptr,
          .has_h = problem.h != nullptr,
          .has_p = problem.p != nullptr,
          .convex = std::min({f.lower, g.lower, h.lower, p.lower}) >= 0,
          .constants = {.lipschitz_f = std::max(f.upper, -f.lower),
                        .weak_convexity_f = std::max(0.0, -f.lower),
                        .strong_convexity_f = std::max(0.0, f.lower),
                        .lipschitz_h = std::max(h.upper, -h.lower),
                        .convexity_h = nonsmooth_f ? 0 : h.lower,
                        .weak_concavity_p = std::max(0.0, p.upper)},
          .nonsmooth_f = nonsmooth_f};
}

/// Shows the solver's arrays to the terms as matrices, without copies.
class TermProblem final : public DenseProblem {
 public:
  TermProblem(const Problem& problem, const arma::mat& start, const Monitor& monitor)
      : terms_(problem),
        structure_(structure_of(problem)),
        rows_(start.n_rows),
        columns_(start.n_cols),
        monitor_(monitor) {
    if (!problem.f && !problem.g && !problem.h && !problem.p) fail("the problem has no terms");
    if (start.is_empty()) fail("the start is empty; its shape is the problem's");
    if (!start.is_finite()) fail("the start holds a NaN or an infinity");
    for (const TermPtr& term : {problem.f, problem.g, problem.h, problem.p}) {
      if (term) term->check_shape(rows_, columns_);
    }
  }

  Structure structure() const override { return structure_; }
  void prox_f(In z, double alpha, Out x) override { prox(*terms_.f, z, alpha, x); }
  void gradient_f(In x, Out out) override { gradient(*terms_.f, x, out); }
  double value_f(In x, In slopes) override {
    return structure_.nonsmooth_f ? terms_.f->value_after_prox(view(x))
                                  : terms_.f->value_after_gradient(view(x), view(slopes));
  }
  void prox_g(In u, double gamma, Out y) override { prox(*terms_.g, u, gamma, y); }
  double value_g(In y) override { return terms_.g->value_after_prox(view(y)); }
  void gradient_h(In x, Out out) override { gradient(*terms_.h, x, out); }
  double value_h(In x, In slopes) override { return terms_.h->value_after_gradient(view(x), view(slopes)); }
  void subgradient_p(In y, Out out) override { gradient(*terms_.p, y, out); }
  double value_p(In y, In slopes) override { return terms_.p->value_after_gradient(view(y), view(slopes)); }
  bool accepts(In /*y*/) override {
    if (monitor_.iterations() % 100 == 1) monitor_.progress("solving", arma::datum::nan);
    return false;
  }

 private:
  arma::mat view(In values) const {
    return {const_cast<double*>(values.data()), rows_, columns_, false, true};
  }
  void prox(Term& term, In x, double step, Out out) const {
    arma::mat result = view(out);
    term.prox(view(x), step, result);
  }
  void gradient(Term& term, In x, Out out) const {
    arma::mat result = view(out);
    term.gradient(view(x), result);
  }

  const Problem& terms_;
  Structure structure_;
  arma::uword rows_;
  arma::uword columns_;
  const Monitor& monitor_;
};

double value_at(const Problem& problem, const arma::mat& point) {
  double sum = 0;
  for (const TermPtr& term : {problem.f, problem.g, problem.h, problem.p})
    sum += term ? term->value(point) : 0;
  return sum;
}

template <class Number>
void require_at_least(std::string_view field, const std::optional<Number>& value, Number least) {
  if (value && !(*value >= least)) fail_option("{} must be at least {}, not {}", field, least, *value);
}

SolveSettings settings_of(const SolveOptions& options) {
  require_at_least("tolerance", options.run.tolerance, 0.0);
  require_at_least("time_limit", options.run.time_limit, 0.0);
  require_at_least<std::int64_t>("max_iterations", options.run.max_iterations, 1);
  require_at_least<std::int64_t>("threads", options.run.threads, 1);
  SolveSettings settings = settings_from(options.run);
  settings.alpha = options.alpha;
  if (options.stopping_test) {
    settings.residual =
        options.stopping_test == StoppingTest::proximal ? Residual::proximal : Residual::subgradient;
  }
  return settings;
}

}  // namespace

Solution solve(const Problem& problem, const arma::mat& start, const SolveOptions& options) {
  const SolveSettings settings = settings_of(options);
  Solution solution;
  RunOptions run = options.run;
  if (options.trace) {
    run.callback = [&](const Iteration& iteration) {
      solution.trace.push_back(iteration);
      return !options.run.callback || options.run.callback(iteration);
    };
  }
  Monitor monitor(run);
  TermProblem terms(problem, start, monitor);
  const ThreadScope threads(run.threads);

  solution.point = start;
  const SolveOutcome outcome =
      DenseSolver().solve(terms, {solution.point.memptr(), start.n_elem}, settings, monitor);
  solution.status = outcome.status;
  solution.objective = std::isnan(outcome.objective) ? value_at(problem, solution.point) : outcome.objective;
  solution.residual = outcome.residual;
  solution.iterations = outcome.iterations;
  solution.alpha = outcome.sizes.alpha;
  solution.seconds = monitor.seconds();
  if (outcome.status == Status::diverged) {
    solution.warnings.push_back(
        fmt::format("diverged in iteration {}: {}", outcome.iterations + 1, outcome.cause));
  }
  return solution;
}

Bounds proven_step_interval(const Problem& problem, double tau) {
  return proven_interval(structure_of(problem).constants, tau);
}

double bian_zhang_step_bound(const Problem& problem) {
  return bian_zhang_bound(structure_of(problem).constants);
}

}  // namespace foursplit

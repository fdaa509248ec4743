#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "common/facade.hpp"
#include "core/parallel.hpp"
#include "feasibility/model.hpp"
#include "feasibility/search/repairer.hpp"

namespace foursplit::detail::feasibility {
namespace {

/// Beyond this a budget could overflow, and no time limit lasts so long.
constexpr std::int64_t largest_budget = 1'000'000'000'000'000;

/// One fit: the search, again if the data's units call for another tolerance, a proof if it failed, and
/// longer searches while a time limit lasts.
class Training {
 public:
  Training(Model& model, In near, Monitor& monitor, FitReport& report)
      : model_(model),
        near_(near),
        monitor_(monitor),
        report_(report),
        is_tolerance_typed_(model.options.run.tolerance) {}

  void run() {
    const RunOptions& asked = monitor_.options();
    search(asked.tolerance.value_or(default_tolerance));
    if (!monitor_.stop_reason()) suit_tolerance_to_units();
    if (!best_.feasible && !monitor_.stop_reason())
      model_.clash = find_clash(model_.problem, model_.members, tolerance_, monitor_);
    report_.status = model_.clash ? Status::not_found : Repairer::status_of(best_, monitor_);
    if (asked.time_limit && !asked.max_iterations && !model_.clash) use_time();
    if (best_.unbounded_entry) fail_unbounded(model_.problem, *best_.unbounded_entry);
    model_.options.run.max_iterations = repairer_->budget();
  }

  const Candidate& best() const { return best_; }
  bool is_convex() const { return repairer_->is_convex(); }

 private:
  void search(double tolerance) {
    model_.options.run.tolerance = tolerance_ = tolerance;
    repairer_ = std::make_unique<Repairer>(model_.problem, model_.members, model_.cost.get(),
                                           model_.problem.near_weights, model_.options);
    const std::int64_t spent = monitor_.options().max_iterations ? monitor_.iterations() : 0;
    best_ = repairer_->repair(near_, false, std::max<std::int64_t>(repairer_->budget() - spent, 1), monitor_);
  }

  /// The size of a small problem's numbers; 0 if they are not small, or if the origin would do.
  double small_size() const {
    const double found = norm(best_.point);
    double size = length_of(near_);
    const double limit = std::max(policy::small_data, tolerance_ / policy::loose_tolerance);
    if (std::max(found, size) >= limit) return 0;
    std::vector<Member> members = model_.members;
    size = std::max(size, std::ranges::max(measure(members, Vector(best_.point.size(), 0.0))));
    return size > 0 && size < limit ? std::max(size, found) : 0;
  }

  void suit_tolerance_to_units() {
    const double size = small_size();
    const double rounding = policy::rounding_share * norm(best_.point);
    // Rounding may have failed the only point, or a cheaper one.
    const bool is_within_rounding = best_.feasible
                                        ? model_.cost && !best_.is_optimal && !best_.unbounded_entry
                                        : best_.worst > tolerance_ && best_.worst < rounding;
    if (is_tolerance_typed_) {
      warn_if_loose(tolerance_, size, report_.warnings);
    } else if (size > 0) {
      search(default_tolerance * size);
      report_.warnings.push_back(
          fmt::format("the default `tolerance` of {} is large beside data of size {:.3g}, so {:.3g} is used",
                      default_tolerance, size, tolerance_));
    } else if (rounding > tolerance_ && is_within_rounding) {
      search(rounding);
      report_.notes.push_back(fmt::format(
          "the default `tolerance` of {} is below rounding in numbers of this size, so {:.3g} is used",
          default_tolerance, tolerance_));
    }
  }

  bool may_gain() const {
    if (!best_.feasible) return true;
    const bool can_be_bettered = model_.cost != nullptr || (is_convex() && best_.objective > 0);
    return can_be_bettered && !best_.is_optimal && !best_.unbounded_entry &&
           model_.options.strategy == Strategy::lifted;
  }

  /// The same seed makes each search begin like the last, so the answer is that of a large enough budget.
  void use_time() {
    bool was_cut = monitor_.iterations() >= repairer_->budget();
    for (std::int64_t budget = repairer_->budget();
         may_gain() && (was_cut || best_.feasible) && !monitor_.stop_reason() && budget < largest_budget;) {
      budget *= policy::budget_growth;
      const std::int64_t before = monitor_.iterations();
      Candidate found = repairer_->repair(near_, false, budget, monitor_);
      was_cut = monitor_.iterations() - before >= budget;
      if (found.is_optimal || found.beats(best_)) best_ = std::move(found);
      // A nonconvex cost has no end to be cut short of, so its time running out is no failure.
      const bool is_open_ended =
          best_.feasible && !is_convex() && monitor_.stop_reason() == Status::time_limit;
      report_.status = is_open_ended ? Status::feasible : Repairer::status_of(best_, monitor_);
    }
  }

  Model& model_;
  In near_;
  Monitor& monitor_;
  FitReport& report_;
  bool is_tolerance_typed_;
  double tolerance_ = 0;
  std::unique_ptr<Repairer> repairer_;
  Candidate best_;
};

}  // namespace

double Model::max_distance(In to_each_set) const {
  double worst = 0;
  for (std::size_t i = 0; i < members.size(); ++i) {
    if (!members[i].weight) worst = std::max(worst, to_each_set[i]);
  }
  return worst;
}

Trained train(ProblemSpec problem, const FeasibilityOptions& options) {
  check_options(options);
  Monitor monitor(options.run);
  const ThreadScope threads(options.run.threads);
  Model model{.options = options, .members = prepare(problem), .cost = prepare_cost(problem)};
  const std::uint64_t checksum = checksum_of(problem);
  const std::vector<double> near = std::exchange(problem.near, {});
  check_point(near);
  FitReport report{.warnings = std::exchange(problem.warnings, {})};
  warn_if_skew(problem, near, report.warnings);
  if (model.cost) std::ranges::copy(model.cost->warnings(), std::back_inserter(report.warnings));
  model.problem = std::move(problem);

  Training training(model, near, monitor, report);
  training.run();
  const Candidate& best = training.best();
  model.options.run = without_hooks(model.options.run);
  model.point.assign(best.point.begin(), best.point.end());
  model.distances = best.distances;
  model.is_optimal = best.is_optimal;
  if (!near.empty()) model.near_distance = near_distance(model.point, near);
  model.record = {report.status,     best.objective,        best.worst, monitor.iterations(), checksum,
                  monitor.history(), option_values(options)};

  report.objective = best.objective;
  report.residual = best.worst;
  report.iterations = monitor.iterations();
  report.seconds = monitor.seconds();
  if (!best.feasible) report.warnings.push_back(explain_failure(model, report.status));
  if (best.kept_nearest_fill) report.warnings.emplace_back(nearest_fill_warning);
  if (report.status == Status::feasible && (best.objective > 0 || model.cost) && training.is_convex() &&
      !best.is_optimal) {
    report.warnings.push_back(
        options.strategy == Strategy::direct
            ? "the point is feasible, but only `strategy=lifted` finds the nearest one"
            : fmt::format("the point is feasible, but may not be the {}; raise `max_iterations`",
                          model.cost ? "cheapest" : "nearest"));
  }
  return {std::move(model), std::move(report)};
}

}  // namespace foursplit::detail::feasibility

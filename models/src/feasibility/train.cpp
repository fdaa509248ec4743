#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/parallel.hpp"
#include "core/text.hpp"
#include "feasibility/model.hpp"
#include "feasibility/search/repairer.hpp"

namespace foursplit::detail::feasibility {
namespace {

constexpr std::size_t most_sets_named = 5;

std::string explain_miss(const Model& model) {
  std::vector<std::size_t> missed;
  for (std::size_t i = 0; i < model.distances.size(); ++i) {
    if (!model.members[i].weight && model.distances[i] > *model.options.run.tolerance) missed.push_back(i);
  }
  if (missed.empty()) return "the sets fix one entry, or two that must be equal, at different values";
  std::ranges::sort(missed, {}, [&](std::size_t i) { return std::pair(-model.distances[i], i); });
  std::string text = "the best point misses";
  for (std::size_t k = 0; k < std::min(missed.size(), most_sets_named); ++k) {
    text += fmt::format("{} {} by {:.3g}", k > 0 ? "," : "", quote(model.problem.sets[missed[k]].name),
                        model.distances[missed[k]]);
  }
  if (missed.size() > most_sets_named)
    text += fmt::format(", and {} more sets", missed.size() - most_sets_named);
  if (model.distances[missed[0]] < 1e-12 * norm(model.point)) {
    text += "; that is rounding in numbers of this size, so raise `tolerance`";
  }
  return text;
}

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
  Model model{.options = options, .members = prepare(problem)};
  const std::uint64_t checksum = checksum_of(problem);
  const std::vector<double> near = std::exchange(problem.near, {});
  check_point(near);
  model.problem = std::move(problem);

  const Repairer repairer(model.members, model.problem.shape.size(), options);
  const Candidate candidate = repairer.repair(near, false, monitor);
  const Status status = Repairer::status_of(candidate, monitor);

  model.options.run = without_hooks(options.run);
  model.options.run.tolerance = options.run.tolerance.value_or(default_tolerance);
  model.options.run.max_iterations = repairer.budget();
  model.point.assign(candidate.point.begin(), candidate.point.end());
  model.distances = candidate.distances;
  if (!near.empty()) model.near_distance = near_distance(model.point, near);
  model.record = {status,   candidate.objective, candidate.worst, monitor.iterations(),
                  checksum, monitor.history()};

  FitReport report{status,
                   candidate.objective,
                   candidate.worst,
                   monitor.iterations(),
                   monitor.seconds(),
                   std::move(model.problem.warnings)};
  if (!candidate.feasible) report.warnings.push_back(explain_miss(model));
  if (status == Status::feasible && candidate.objective > 0 && repairer.is_convex() &&
      !candidate.is_nearest) {
    report.warnings.emplace_back(
        options.strategy == Strategy::direct
            ? "the point is feasible, but only `strategy=lifted` finds the nearest one"
            : "the point is feasible, but may not be the nearest; raise `max_iterations`");
  }
  return {std::move(model), std::move(report)};
}

}  // namespace foursplit::detail::feasibility

#include "feasibility/serve/predict.hpp"

#include <algorithm>

#include "core/parallel.hpp"

namespace foursplit::detail::feasibility {
namespace {

FeasibilityOptions merged(const FeasibilityOptions& trained, const RunOptions& run) {
  FeasibilityOptions options = trained;
  if (run.tolerance) options.run.tolerance = run.tolerance;
  if (run.max_iterations) options.run.max_iterations = run.max_iterations;
  options.run.time_limit = run.time_limit;
  options.run.seed = run.seed;
  options.run.stop = run.stop;
  check_options(options);
  return options;
}

}  // namespace

Predictor::Predictor(const Model& model, const RunOptions& run, bool keep_given, std::vector<double> weights)
    : model_(model),
      options_(merged(model.options, run)),
      keep_given_(keep_given),
      weights_(std::move(weights)),
      monitor_(options_.run),
      repairer_(model.problem, model.members, model.cost.get(),
                weights_.empty() ? model.problem.near_weights : weights_, options_) {}

std::vector<Predictor::Verdict> Predictor::repair(Out points) const {
  const std::size_t size = model_.problem.shape.size();
  std::vector<Verdict> verdicts(points.size() / size);
  parallel_for(verdicts.size(), [&](std::size_t row, std::size_t) {
    const Out point = points.subspan(row * size, size);
    Monitor monitor = monitor_.branch();
    const Candidate candidate = repairer_.repair(point, keep_given_, repairer_.budget(), monitor);
    if (candidate.unbounded_entry) fail_unbounded(model_.problem, *candidate.unbounded_entry);
    verdicts[row] = {Repairer::status_of(candidate, monitor), candidate.worst,
                     near_distance(candidate.point, point), candidate.kept_nearest_fill};
    std::ranges::copy(candidate.point, point.begin());
  });
  return verdicts;
}

}  // namespace foursplit::detail::feasibility

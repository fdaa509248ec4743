#include "feasibility/predict.hpp"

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

Predictor::Predictor(const Model& model, const RunOptions& run, bool keep_given)
    : options_(merged(model.options, run)),
      size_(model.problem.shape.size()),
      keep_given_(keep_given),
      monitor_(options_.run),
      repairer_(model.members, size_, options_) {}

std::vector<Predictor::Verdict> Predictor::repair(Out points) const {
  std::vector<Verdict> verdicts(points.size() / size_);
  parallel_for(verdicts.size(), [&](std::size_t row, std::size_t) {
    const Out point = points.subspan(row * size_, size_);
    Monitor monitor = monitor_.branch();
    const Candidate candidate = repairer_.repair(point, keep_given_, monitor);
    std::ranges::copy(candidate.point, point.begin());
    verdicts[row] = {Repairer::status_of(candidate, monitor), candidate.worst};
  });
  return verdicts;
}

}  // namespace foursplit::detail::feasibility

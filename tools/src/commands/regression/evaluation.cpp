#include "commands/regression/evaluation.hpp"

#include "core/fail.hpp"
#include "frame/console.hpp"
#include "input/options.hpp"

namespace foursplit::cli {

regression::Metrics measure_errors(const regression::Model& model, const Query& query,
                                   FunctionRef<void(const Batch&)> visit) {
  regression::Metrics metrics(model);
  const auto add = [&](const Batch& batch) {
    metrics.add(batch);
    visit(batch);
  };
  console::warn(stream_samples(query.data, query.samples, model.schema,
                               {.targets = true, .classes = model.classes}, add));
  if (metrics.samples() == 0) fail("{}: no row has a target to compare with", source_name(query.data));
  return metrics;
}

Facts scores_of(regression::Metrics& metrics) {
  Facts scores = {{"samples", metrics.samples()}};
  for (const auto& [name, value] : metrics.results()) scores[name] = value;
  return scores;
}

}  // namespace foursplit::cli

#include "feasibility/model.hpp"

namespace foursplit::detail::feasibility {

Facts summary_of(const Model& model) {
  const ProblemSpec& problem = model.problem;
  Facts distances = Facts::object();
  for (std::size_t i = 0; i < model.distances.size(); ++i)
    distances.add(problem.sets[i].name, model.distances[i]);
  const auto [rows, columns] = problem.shape;
  Facts summary = {{"shape", columns == 1 ? Facts::list({rows}) : Facts::list({rows, columns})},
                   {"max_distance", model.max_distance(model.distances)},
                   {"distances", std::move(distances)},
                   {"near_distance", model.near_distance},
                   {"max_iterations", model.options.run.max_iterations.value_or(0)},
                   {"tolerance", model.options.run.tolerance},
                   {"cost", model.cost ? Facts(model.cost->value(model.point)) : Facts()},
                   {"optimal", model.cost ? Facts(model.is_optimal) : Facts()},
                   {"infeasible", model.clash.has_value()}};
  if (!model.clash) return summary;
  Facts names = Facts::list();
  Facts clash_rows = Facts::object();
  for (const Clash::Part& part : model.clash->parts) {
    names.push_back(problem.sets[part.set].name);
    if (!part.rows.empty()) clash_rows.add(problem.sets[part.set].name, part.rows);
  }
  summary.add("clash", std::move(names));
  summary.add("clash_rows", std::move(clash_rows));
  return summary;
}

Facts facts_of(const Model& model) {
  FeasibilityOptions options = model.options;
  Facts facts = common_facts("feasibility", model.record, option_table(options));
  facts.update(summary_of(model));
  facts["point"] = model.point;
  if (!model.problem.entry_names.empty()) facts["names"] = model.problem.entry_names;
  Facts weights = Facts::object();
  for (const NamedSet& set : model.problem.sets) {
    if (set.weight) weights.add(set.name, *set.weight);
  }
  if (!weights.empty()) facts["soft_sets"] = std::move(weights);
  return facts;
}

}  // namespace foursplit::detail::feasibility

#include "completion/serve/facts.hpp"

#include "completion/serve/model_file.hpp"

namespace foursplit::detail::completion {

namespace {

void describe_choices(const Model& model, Facts& result) {
  const CompletionOptions& options = model.options;
  result["neighbours"] = options.neighbours;
  if (options.neighbour_ridge) result["neighbour_ridge"] = options.neighbour_ridge;
  result["blend"] = options.blend;
  if (options.half_life) result["half_life"] = options.half_life;
  const std::vector<double>& ndcg = model.choices.held_out_ndcg;
  if (!ndcg.empty()) result.update({{"held_out_ndcg", ndcg[1]}, {"held_out_popular_ndcg", ndcg[0]}});
}

void describe_values(const Model& model, Facts& result) {
  const CompletionOptions& options = model.options;
  if (options.row_features) result["row_features"] = options.row_features->names().size();
  if (options.column_features) result["column_features"] = options.column_features->names().size();
  if (model.layout.is_grid) result["row_scaling"] = options.row_scaling.value_or(false) ? "on" : "off";
  if (options.average > 0) result["convex_rank"] = model.convex_rank;
  if (model.convex_error) result["held_out_convex_rmse"] = *model.convex_error;
  if (model.average_error) result["held_out_average_rmse"] = *model.average_error;
}

void describe_table(const KnownColumns& table, Facts& result) {
  for (std::size_t j = 0; j < table.kinds.size(); ++j) {
    const GridColumn::Role role = table.kinds[j].role;
    if (role == GridColumn::Role::number) continue;
    result[role == GridColumn::Role::category ? "categories" : "passed_through"].push_back(
        table.names.empty() ? std::to_string(j + 1) : table.names[j]);
  }
}

}  // namespace

Facts summary_of(const Model& model) {
  const CompletionOptions& options = model.options;
  Facts result;
  if (!model.used_columns.empty()) result["input_columns"] = model.used_columns;
  if (!model.reading.weights.empty()) result["weights"] = model.reading.weights;
  if (!model.reading.time.empty()) result["time"] = model.reading.time;
  if (!model.reading.read.missing.empty()) result["missing"] = model.reading.read.missing;
  describe_table(model.grid.table, result);
  result["rows"] = model.size(by_row);
  result["columns"] = model.size(by_column);
  result["observed"] = model.seen.entries();
  result["lambda"] = options.lambda.value_or(0);
  result["offset_ridge"] = options.offset_ridge.value_or(0);
  if (options.unobserved_weight) result["unobserved_weight"] = *options.unobserved_weight;
  if (model.form.implicit) describe_choices(model, result);
  if (model.layout.is_grid) result["column_scaling"] = options.column_scaling.value_or(false) ? "on" : "off";
  result["average"] = options.average.value_or(0);
  if (!model.form.implicit) describe_values(model, result);
  result["max_rank"] = options.max_rank.value_or(0);
  result["rank"] = model.solution.rank();
  result["gap"] = model.gap;
  return result;
}

Facts facts_of(const Model& model) {
  CompletionOptions options = model.options;
  Facts result = common_facts(kind, model.record, option_table(options));
  result.update(summary_of(model));
  result["grid"] = model.layout.is_grid;
  result["mean"] = model.mean;
  result["singular_values"] = model.singular_values;
  const Curve& curve = model.curve;
  if (curve.lambdas.empty()) return result;
  Facts tried = {{"lambda", curve.lambdas}};
  if (model.form.implicit) tried["unobserved_weight"] = curve.unobserved_weights;
  tried[model.form.implicit ? "ndcg" : "rmse"] = curve.scores;
  tried["standard_error"] = curve.standard_errors;
  tried["rank"] = curve.ranks;
  result["tried"] = std::move(tried);
  return result;
}

}  // namespace foursplit::detail::completion

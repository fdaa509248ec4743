#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>

#include "regression/held_out_error.hpp"
#include "regression/losses/family.hpp"
#include "regression/model.hpp"

namespace foursplit::detail::regression {
namespace {

using Shares = std::vector<std::pair<std::string, double>>;

Facts largest_first(Shares shares) {
  std::ranges::stable_sort(shares, std::greater(), &Shares::value_type::second);
  Facts sorted = Facts::object();
  for (const auto& [name, share] : shares) sorted.add(name, share);
  return sorted;
}

Facts columns_by_importance(const Model& model) {
  Shares shares;
  for (std::size_t c = 0; c < model.schema.columns.size(); ++c)
    shares.emplace_back(model.schema.columns[c].name, model.importance.empty() ? 0 : model.importance[c]);
  const Facts sorted = largest_first(std::move(shares));
  Facts names = Facts::list();
  for (const auto& [name, share] : sorted.members()) names.push_back(name);
  return names;
}

std::string measure_of(const Model& model) {
  return std::string(family_of(model.options.loss).cv_measure) +
         (model.options.log_target ? " of the logarithm" : "");
}

void add_columns(const Model& model, Facts& facts) {
  Shares importance;
  Facts references = Facts::object();
  for (std::size_t c = 0; c < model.schema.columns.size(); ++c) {
    const SourceColumn& column = model.schema.columns[c];
    if (!model.importance.empty()) importance.emplace_back(column.name, model.importance[c]);
    if (column.reference && model.terms.empty())
      references.add(column.name, column.levels[*column.reference]);
  }
  facts["importance"] = largest_first(std::move(importance));
  facts["reference_levels"] = std::move(references);
  if (!model.options.clip) return;
  Facts ranges = Facts::object();
  for (const SchemaFeature& feature : model.schema.features) {
    if (!feature.level && !feature.marks_missing)
      ranges.add(model.schema.columns[feature.column].name, std::vector{feature.least, feature.most});
  }
  for (std::size_t j = 0; j < model.terms.size(); ++j) {
    const FormulaTerm& term = model.terms[j];
    if (term.factors.size() > 1)
      ranges.add(model.coefficient_name(j), std::vector{term.range.lower, term.range.upper});
  }
  facts["ranges"] = std::move(ranges);
}

void add_coefficients(const Model& model, Facts& facts) {
  const auto outputs_at = [&model](const double* first) {
    return model.outputs() == 1 ? Facts(*first) : Facts(std::vector<double>(first, first + model.outputs()));
  };
  Facts coefficients = Facts::object();
  // Where the predictor is the logarithm of odds or of a hazard, e^coefficient is their ratio for one unit.
  const char* ratios_key = model.classes.size() == 2 ? "odds_ratios"
                           : !model.event.empty()    ? "hazard_ratios"
                                                     : nullptr;
  Facts ratios = Facts::object();
  for (const std::size_t j : coefficients_by_column(model)) {
    const std::string name = model.coefficient_name(j);
    coefficients.add(name, outputs_at(&model.coefficients[j * model.outputs()]));
    if (ratios_key != nullptr) ratios.add(name, std::exp(model.coefficients[j]));
  }
  facts["intercept"] = outputs_at(model.intercepts.data());
  facts["coefficients"] = std::move(coefficients);
  if (ratios_key != nullptr && model.terms.empty()) facts[ratios_key] = std::move(ratios);
}

/// What `train` and `inspect` both say.
Facts describe(const Model& model) {
  Facts facts = {{"target", model.target}, {"samples", model.samples}, {"features", model.features}};
  const auto add = [&facts](const char* key, const auto& value) {
    if (value) facts[key] = *value;
  };
  if (!model.more_targets.empty()) {
    facts["target"] = fmt::format("{}", fmt::join(model.targets(), ","));
    facts["targets"] = model.targets();
  }
  if (!model.event.empty()) facts["event"] = model.event;
  if (model.is_classifier()) facts["classes"] = model.classes;
  if (model.classes.size() == 2) facts["positive"] = model.classes[model.positive];
  add("k", model.options.k);
  add("ridge", model.options.ridge);
  add("l1", model.options.l1);
  add("lambda", model.options.lambda);
  add("huber_delta", model.options.huber_delta);
  add("quantile", model.options.quantile);
  facts["nonzeros"] = model.chosen();
  add("rss", model.rss);
  const Selection& selection = model.selection;
  add("lower_bound", selection.lower_bound);
  add("gap", selection.gap);
  if (selection.lower_bound) facts["certified"] = selection.certified;
  if (selection.cv_error || selection.nested_error) facts["cv_measure"] = measure_of(model);
  add("cv_error", selection.cv_error);
  add("cv_standard_error", selection.cv_standard_error);
  add("null_error", selection.null_error);
  add("nested_error", selection.nested_error);
  add("nested_standard_error", selection.nested_standard_error);
  add("nested_auc", selection.nested_auc);
  add("no_better_than_null", is_no_better_than_null(selection, model.samples));
  if (model.options.stability > 0)
    facts["stability"] = largest_first({selection.stability.begin(), selection.stability.end()});
  return facts;
}

}  // namespace

std::vector<std::size_t> coefficients_by_column(const Model& model) {
  std::vector<std::size_t> order(model.chosen());
  std::iota(order.begin(), order.end(), 0);
  if (model.importance.empty()) return order;
  const auto rank = [&model](std::size_t feature) {
    const std::size_t column = model.schema.features[feature].column;
    return std::pair(-model.importance[column], column);
  };
  if (model.terms.empty()) {
    std::ranges::stable_sort(order, {}, rank);
    return order;
  }
  std::ranges::stable_sort(order, {}, [&](std::size_t j) {
    const std::vector<Factor>& factors = model.terms[j].factors;
    const auto first = rank(factors.front().feature);
    const auto second = rank(factors.back().feature);
    return std::tuple(factors.size(), std::min(first, second), std::max(first, second),
                      factors.front().is_bent());
  });
  return order;
}

Facts summary_of(const Model& model) {
  Facts summary = describe(model);
  Facts selected = Facts::list();
  for (const std::size_t j : coefficients_by_column(model)) selected.push_back(model.coefficient_name(j));
  summary["selected"] = std::move(selected);
  // One column's many levels or terms would crowd the others out of a printed list.
  if (model.chosen() > model.schema.columns.size())
    summary["selected_columns"] = columns_by_importance(model);
  if (model.passes) summary["passes"] = *model.passes;
  return summary;
}

Facts facts_of(const Model& model) {
  RegressionOptions options = model.options;
  Facts facts = common_facts(model_kind, model.record, option_table(options));
  facts["options"]["missing"] = model.schema.missing;
  for (const auto& [name, bounds] : options.feature_bounds) {
    const auto end = [](double limit) { return std::isinf(limit) ? Facts() : Facts(limit); };
    facts["options"]["feature_bounds"].add(name, Facts::list({end(bounds.lower), end(bounds.upper)}));
  }
  facts.update(describe(model));
  add_columns(model, facts);
  add_coefficients(model, facts);
  return facts;
}

}  // namespace foursplit::detail::regression

#include "regression/training/fit_model.hpp"

#include <algorithm>
#include <cmath>

#include "core/fail.hpp"
#include "regression/terms/keep_terms.hpp"
#include "regression/training/importance.hpp"

namespace foursplit::detail::regression {
namespace {

using ColumnName = FunctionRef<std::string(std::size_t column)>;

template <class Holder>
void set_cv_error(Holder& holder, const std::optional<Estimate>& estimate) {
  if (!estimate) return;
  holder.cv_error = estimate->mean;
  holder.cv_standard_error = estimate->standard_error;
}

Selection name_selection(const Fit& fit, ColumnName name_of) {
  Selection selection;
  set_cv_error(selection, fit.cv_error);
  if (fit.null_error) selection.null_error = fit.null_error->mean;
  selection.lower_bound = fit.lower_bound;
  selection.certified = fit.is_certified;
  if (fit.lower_bound)
    selection.gap = fit.is_certified || fit.objective == 0 ? 0 : 1 - *fit.lower_bound / fit.objective;
  for (const PathPoint& point : fit.path) {
    PathStep& step = selection.path.emplace_back(PathStep{.k = point.k,
                                                          .ridge = point.ridge,
                                                          .l1 = point.l1,
                                                          .objective = point.objective,
                                                          .loss = point.loss,
                                                          .ebic = point.ebic,
                                                          .intercepts = point.model.intercepts});
    set_cv_error(step, point.cv_error);
    const double* values = point.model.coefficients.data();
    for (const Index column : point.model.columns) {
      step.coefficients[name_of(column)].assign(values, values + step.intercepts.size());
      values += step.intercepts.size();
    }
  }
  for (std::size_t column = 0; column < fit.stability.size(); ++column) {
    if (fit.stability[column] > 0) selection.stability[name_of(column)] = fit.stability[column];
  }
  return selection;
}

void keep_numbers(const Fit& fit, const std::string& source, Model& model) {
  const auto is_finite = [](double value) { return std::isfinite(value); };
  if (!std::ranges::all_of(fit.model.coefficients, is_finite) ||
      !std::ranges::all_of(fit.model.intercepts, is_finite)) {
    fail("{}: the numbers are too large or too small to fit in double precision; rescale them", source);
  }
  model.intercepts = fit.model.intercepts;
  model.coefficients = fit.model.coefficients;
  model.rss = fit.rss;
}

void resolve_options(const Fit& fit, Model& model) {
  RegressionOptions& resolved = model.options;
  resolved.run = without_hooks(resolved.run);
  resolved.k = std::max<std::int64_t>(fit.k, 1);
  resolved.ridge = fit.ridge;
  resolved.l1 = fit.l1;
  resolved.huber_delta = fit.huber_delta;
  resolve_defaults(resolved);
  resolved.tune_ridge = resolved.tune_l1 = false;
  resolved.clip = resolved.clip || resolved.terms != ModelTerms::linear;
  if (model.classes.size() == 2) resolved.positive = model.classes[model.positive];
}

/// For each of the schema's columns, the places of its features among the coefficients.
std::vector<std::vector<std::size_t>> features_by_column(const Schema& schema) {
  std::vector<std::vector<std::size_t>> places(schema.columns.size());
  for (std::size_t j = 0; j < schema.features.size(); ++j) places[schema.features[j].column].push_back(j);
  return places;
}

}  // namespace

Fit fit_model(const TrainingSet& set, const FitInput& input, Model& model, const Reducer& reducer,
              Monitor& monitor) {
  std::optional<TermFeatures> features;
  if (model.options.terms != ModelTerms::linear) features.emplace(set, reducer);
  TermFit found = features ? fit_terms(*features, input, model.options, reducer, monitor)
                           : TermFit{fit(input, model.options, reducer, monitor)};
  Fit& fitted = found.fit;
  keep_numbers(fitted, set.source, model);
  if (found.columns.empty()) {
    model.schema = set.schema(fitted.model.columns);
    model.importance = importance_of(input, fitted.model, features_by_column(model.schema), reducer);
  } else {
    keep_terms(*features, found, input, model, reducer);
  }
  model.selection = name_selection(fitted, [&](std::size_t column) {
    if (found.columns.empty()) return set.feature_name(column);
    return term_name(found.columns[column], [&](Index feature) { return features->name(feature); });
  });
  resolve_options(fitted, model);
  return std::move(fitted);
}

}  // namespace foursplit::detail::regression

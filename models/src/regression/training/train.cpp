#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "cells/number.hpp"
#include "core/fail.hpp"
#include "core/parallel.hpp"
#include "core/text.hpp"
#include "regression/fit.hpp"
#include "regression/model.hpp"
#include "samples/training/training_set.hpp"

namespace foursplit::detail::regression {
namespace {

/// Each process takes its own decisions from the reduced sums. Kernels that round differently would part
/// their ways, and leave them waiting for each other.
void require_same_kernels([[maybe_unused]] const Reducer& reducer) {
#ifdef __x86_64__
  const std::string kernels = __builtin_cpu_supports("avx512vl") ? "AVX-512"
                              : __builtin_cpu_supports("avx2")   ? "AVX2"
                                                                 : "no AVX2";
  const std::vector<std::string> all = reducer.gather(kernels);
  for (const std::string& other : all) {
    if (other != all.front())
      fail("all processes need the same kind of processor, but one has {} and one {}", all.front(), other);
  }
#endif
}

std::size_t find_positive(const Model& model, const std::string& label, const std::string& source) {
  if (label.empty()) return 1;
  if (model.classes.size() > 2)
    fail("{}: `positive` needs two classes, and there are {}", source, model.classes.size());
  for (std::size_t place = 0; place < 2; ++place) {
    const std::optional<double> number = parse_plain_number(label);
    if (model.classes[place] == label || (number && number == parse_plain_number(model.classes[place])))
      return place;
  }
  fail("{}: `positive` {} is neither of the classes, {} and {}", source, quote(label),
       quote(model.classes[0]), quote(model.classes[1]));
}

/// The targets as the fitter takes them. A classifier's labels go into the model.
std::vector<double> encode_targets(const TrainingSet& set, const RegressionOptions& options, Model& model) {
  if (options.loss != Loss::logistic) return set.numeric_targets(options.loss == Loss::poisson);
  Classes classes = set.classes();
  if (classes.labels.size() < 2) {
    fail("{}: `loss=logistic` needs two classes, but {} has one alone", set.source, quote(set.target_name));
  }
  model.classes = std::move(classes.labels);
  model.positive = find_positive(model, options.positive, set.source);
  if (model.positive == 0) {
    for (double& code : classes.codes) code = 1 - code;
  }
  return std::move(classes.codes);
}

std::vector<Index> find_always(const TrainingSet& set, const std::vector<std::string>& names) {
  std::vector<Index> columns;
  for (const std::string& name : names)
    std::ranges::copy(set.find_features(name, "`always`"), std::back_inserter(columns));
  std::ranges::sort(columns);
  columns.erase(std::unique(columns.begin(), columns.end()), columns.end());
  return columns;
}

/// For the model file: each group of several features, named after its first.
std::map<std::string, std::string> name_groups(const TrainingSet& set, const std::vector<Index>& groups) {
  std::map<std::string, std::string> named;
  std::unordered_map<Index, std::size_t> first_of;
  for (std::size_t column = 0; column < groups.size(); ++column) {
    const std::size_t first = first_of.try_emplace(groups[column], column).first->second;
    if (first != column)
      named[set.feature_name(column)] = named[set.feature_name(first)] = set.feature_name(first);
  }
  return named;
}

template <class Holder>
void set_cv_error(Holder& holder, const std::optional<Estimate>& estimate) {
  if (!estimate) return;
  holder.cv_error = estimate->mean;
  holder.cv_standard_error = estimate->standard_error;
}

Selection name_selection(const TrainingSet& set, const Fit& fit) {
  Selection selection;
  set_cv_error(selection, fit.cv_error);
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
      step.coefficients[set.feature_name(column)].assign(values, values + step.intercepts.size());
      values += step.intercepts.size();
    }
  }
  for (std::size_t column = 0; column < fit.stability.size(); ++column) {
    if (fit.stability[column] > 0) selection.stability[set.feature_name(column)] = fit.stability[column];
  }
  return selection;
}

void keep_fit(const TrainingSet& set, const Fit& fit, Model& model) {
  const auto is_finite = [](double value) { return std::isfinite(value); };
  if (!std::ranges::all_of(fit.model.coefficients, is_finite) ||
      !std::ranges::all_of(fit.model.intercepts, is_finite)) {
    fail("{}: the numbers are too large or too small to fit in double precision; rescale them", set.source);
  }
  model.schema = set.schema(fit.model.columns);
  model.intercepts = fit.model.intercepts;
  model.coefficients = fit.model.coefficients;
  model.target = set.target_name;
  model.samples = set.total_rows;
  model.features = columns_of(set.features);
  model.rss = fit.rss;
  model.selection = name_selection(set, fit);

  RegressionOptions& resolved = model.options;
  resolved.run = without_hooks(resolved.run);
  resolved.k = std::max<std::int64_t>(fit.k, 1);
  resolved.ridge = fit.ridge;
  resolved.l1 = fit.l1;
  resolved.huber_delta = fit.huber_delta;
  resolved.tune_ridge = resolved.tune_l1 = false;
  if (model.classes.size() == 2) resolved.positive = model.classes[model.positive];
}

}  // namespace

Trained train(const Samples& samples, const RegressionOptions& options, const Reducer& reducer,
              const std::filesystem::path& groups_file) {
  check_options(options);
  require_same_kernels(reducer);
  Monitor monitor(options.run);
  const ThreadScope threads(options.run.threads);
  const TrainingSet set(samples, reducer, !options.intercept);

  Trained trained{.model = {.options = options}, .notes = set.notes};
  Model& model = trained.model;
  const std::vector<double> targets = encode_targets(set, options, model);
  const std::vector<Index> always = find_always(set, options.always);
  const std::vector<Index> groups =
      groups_file.empty() ? set.join_groups(options.groups) : set.read_groups(groups_file);
  if (!groups_file.empty()) model.options.groups = name_groups(set, groups);
  trained.has_two_targets = set.has_two_targets();

  const FitInput task{.features = set.features,
                      .targets = targets,
                      .classes = model.classes.size(),
                      .weights = set.weights,
                      .offsets = set.offsets,
                      .folds = set.folds,
                      .fold_count = set.fold_count,
                      .groups = groups,
                      .always = always};
  const Fit fitted = fit(task, options, reducer, monitor);
  keep_fit(set, fitted, model);
  model.record = {fitted.status,        fitted.objective, fitted.residual,
                  monitor.iterations(), set.checksum(),   monitor.history()};

  trained.passes = fitted.passes;
  trained.report = {fitted.status,        fitted.objective,  fitted.residual,
                    monitor.iterations(), monitor.seconds(), set.warnings};
  std::ranges::copy(fitted.warnings, std::back_inserter(trained.report.warnings));
  return trained;
}

}  // namespace foursplit::detail::regression

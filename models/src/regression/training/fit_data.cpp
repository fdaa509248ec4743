#include "regression/training/fit_data.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "cells/number.hpp"
#include "core/collective.hpp"
#include "core/fail.hpp"
#include "core/text.hpp"
#include "regression/losses/family.hpp"
#include "regression/training/feature_bounds.hpp"

namespace foursplit::detail::regression {
namespace {

std::size_t find_positive(const Model& model, const std::string& source) {
  const std::string& label = model.options.positive;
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

/// A classifier's labels go into the model.
std::vector<double> read_targets(const TrainingSet& set, Model& model) {
  const LossFamily& family = family_of(model.options.loss);
  if (family.targets == TargetKind::times && set.event_name.empty())
    fail_option("`loss={}` needs `event`: 1 where a time was observed, and 0 where it is censored",
                family.name);
  if (family.targets != TargetKind::times && !set.event_name.empty()) fail_option("`event` needs `loss=cox`");
  if (!family.takes_several_targets && !set.more_target_names.empty())
    fail_option("`loss={}` takes one `target`; several need `loss=squared`", family.name);
  if (family.targets != TargetKind::classes) {
    return set.numeric_targets(family.range != TargetRange::any,
                               family.range == TargetRange::positive || model.options.log_target);
  }
  Classes classes = set.classes();
  if (classes.labels.size() < 2)
    fail("{}: `loss={}` needs two classes, but {} has one class alone", set.source, family.name,
         quote(set.target_name));
  model.classes = std::move(classes.labels);
  model.positive = find_positive(model, set.source);
  return std::move(classes.codes);
}

std::vector<double> transform_targets(const Model& model, const std::vector<double>& plain) {
  if (!model.options.log_target && model.positive != 0) return {};
  std::vector<double> targets = plain;
  for (double& target : targets) target = model.options.log_target ? std::log(target) : 1 - target;
  return targets;
}

/// The set's weights, scaled so that each class has an equal share of their sum.
std::vector<double> balance_classes(const TrainingSet& set, std::span<const double> codes,
                                    std::size_t classes, const Reducer& reducer) {
  std::vector<double> weights = set.weights.empty() ? std::vector<double>(codes.size(), 1.0) : set.weights;
  std::vector<double> totals(classes);
  for (std::size_t row = 0; row < codes.size(); ++row)
    totals[static_cast<std::size_t>(codes[row])] += weights[row];
  reducer.sum(totals);
  double share = 0;
  for (const double total : totals) share += total;
  share /= static_cast<double>(std::ranges::count_if(totals, [](double total) { return total > 0; }));
  for (std::size_t row = 0; row < codes.size(); ++row) {
    if (weights[row] > 0) weights[row] *= share / totals[static_cast<std::size_t>(codes[row])];
  }
  return weights;
}

std::vector<Index> find_always(const TrainingSet& set, const std::vector<std::string>& names) {
  std::vector<Index> columns;
  for (const std::string& name : names)
    std::ranges::copy(set.find_features(name, "`always`"), std::back_inserter(columns));
  std::ranges::sort(columns);
  columns.erase(std::unique(columns.begin(), columns.end()), columns.end());
  return columns;
}

/// The options keep what a file says: each group of several features, named after its first.
std::vector<Index> find_groups(const TrainingSet& set, RegressionOptions& options, const Reducer& reducer) {
  if (options.groups_file.empty()) return set.join_groups(options.groups);
  std::vector<Index> groups;
  on_every_process(reducer, [&] { groups = set.read_groups(options.groups_file); });
  options.groups_file.clear();
  options.groups.clear();
  std::unordered_map<Index, std::size_t> first_of;
  for (std::size_t column = 0; column < groups.size(); ++column) {
    const std::size_t first = first_of.try_emplace(groups[column], column).first->second;
    if (first == column) continue;
    options.groups[set.feature_name(column)] = options.groups[set.feature_name(first)] =
        set.feature_name(first);
  }
  return groups;
}

}  // namespace

FitData::FitData(const TrainingSet& set, Model& model, const Reducer& reducer)
    : set_(set),
      plain_targets_(read_targets(set, model)),
      targets_(transform_targets(model, plain_targets_)),
      classes_(model.classes.size()),
      groups_(find_groups(set, model.options, reducer)),
      always_(find_always(set, model.options.always)),
      bounds_(find_bounds(set, model, reducer)) {
  if (set.balanced && !model.is_classifier())
    fail_option("`weights=balanced` gives each class the same weight, so it needs `loss=logistic`");
  model.options.balanced = model.options.balanced || set.balanced;
  if (model.options.balanced) weights_ = balance_classes(set, plain_targets_, classes_, reducer);
}

FitInput FitData::input() const {
  return {.features = set_.features,
          .targets = targets_.empty() ? plain_targets_ : targets_,
          .classes = classes_,
          .weights = weights_.empty() ? set_.weights : weights_,
          .offsets = set_.offsets,
          .folds = set_.folds,
          .fold_count = set_.fold_count,
          .groups = groups_,
          .always = always_,
          .target_columns = 1 + set_.more_target_names.size(),
          .events = set_.events,
          .bounds = bounds_};
}

}  // namespace foursplit::detail::regression

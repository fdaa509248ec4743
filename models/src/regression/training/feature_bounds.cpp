#include "regression/training/feature_bounds.hpp"

#include "core/collective.hpp"
#include "core/fail.hpp"
#include "core/text.hpp"

namespace foursplit::detail::regression {
namespace {

/// Closes one side of the named features' bounds.
void fix_signs(const TrainingSet& set, const Model& model, const std::vector<std::string>& names,
               std::string_view option, double Bounds::* side, std::vector<Bounds>& bounds) {
  if (!names.empty() && model.classes.size() > 2)
    fail("{}: {} needs at most two classes, and there are {}", set.source, option, model.classes.size());
  for (const std::string& name : names) {
    if (set.is_text_column(name)) {
      fail("{}: the levels of {} have no order for {}; give them as numbers, or name one as column=level",
           set.source, quote(name), option);
    }
    for (const Index feature : set.find_features(name, option)) bounds[feature].*side = 0;
  }
}

}  // namespace

std::vector<Bounds> find_bounds(const TrainingSet& set, Model& model, const Reducer& reducer) {
  RegressionOptions& options = model.options;
  if (!options.bounds_file.empty()) {
    on_every_process(reducer, [&] { options.feature_bounds = set.read_bounds(options.bounds_file); });
    options.bounds_file.clear();
  }
  if (options.feature_bounds.empty() && options.increasing.empty() && options.decreasing.empty()) return {};
  std::vector<Bounds> bounds(columns_of(set.features), options.bounds);
  // A text column's name sorts before those of its levels, so a level's own limits win.
  for (const auto& [name, limits] : options.feature_bounds) {
    for (const Index feature : set.find_features(name, "its bounds")) bounds[feature] = limits;
  }
  fix_signs(set, model, options.increasing, "`increasing`", &Bounds::lower, bounds);
  fix_signs(set, model, options.decreasing, "`decreasing`", &Bounds::upper, bounds);
  return bounds;
}

}  // namespace foursplit::detail::regression

#include <algorithm>
#include <set>

#include "commands/regression/commands.hpp"
#include "write/csv.hpp"

namespace foursplit::cli {
namespace {

Facts stability_by_share(const std::map<std::string, double>& stability) {
  std::vector<std::pair<std::string, double>> shares(stability.begin(), stability.end());
  std::ranges::stable_sort(shares, std::greater(), &std::pair<std::string, double>::second);
  Facts sorted = Facts::object();
  for (const auto& [name, share] : shares) sorted.add(name, share);
  return sorted;
}

void append_names(std::string& line, const regression::Model& model, const std::string& name) {
  for (std::size_t c = 0; c < model.outputs(); ++c) {
    append_cell(line += ',', model.outputs() == 1 ? name : name + "[" + model.classes[c] + "]");
  }
}

}  // namespace

void describe_regression(const regression::Model& model, Facts& result) {
  const auto add = [&result](const char* key, const auto& value) {
    if (value) result[key] = *value;
  };
  result.update({{"target", model.target}, {"samples", model.samples}, {"features", model.features}});
  if (model.is_classifier()) result["classes"] = model.classes;
  if (model.classes.size() == 2) result["positive"] = model.classes[model.positive];
  add("k", model.options.k);
  add("ridge", model.options.ridge);
  add("l1", model.options.l1);
  add("lambda", model.options.lambda);
  add("huber_delta", model.options.huber_delta);
  result["nonzeros"] = model.chosen();
  add("rss", model.rss);
  add("cv_error", model.selection.cv_error);
  add("cv_standard_error", model.selection.cv_standard_error);
  if (model.options.stability > 0) result["stability"] = stability_by_share(model.selection.stability);
}

void write_path(const regression::Model& model, Output& output) {
  std::set<std::string_view> seen;
  std::vector<std::string> names;  // In the order in which they enter.
  for (const PathStep& step : model.selection.path) {
    for (const auto& [name, values] : step.coefficients) {
      if (seen.insert(name).second) names.push_back(name);
    }
  }
  std::string line = "k,nonzeros,loss,objective,ridge,l1,cv_error,cv_standard_error,ebic";
  append_names(line, model, "(intercept)");
  for (const std::string& name : names) append_names(line, model, name);
  output.write(line + '\n');

  const std::vector<double> zeros(model.outputs(), 0.0);
  for (const PathStep& step : model.selection.path) {
    line = std::to_string(step.k) + "," + std::to_string(step.coefficients.size());
    for (const double value : {step.loss, step.objective, step.ridge, step.l1})
      append_number(line += ',', value);
    for (const std::optional<double>& value : {step.cv_error, step.cv_standard_error, step.ebic}) {
      line += ',';
      if (value) append_number(line, *value);
    }
    for (const double value : step.intercepts) append_number(line += ',', value);
    for (const std::string& name : names) {
      const auto found = step.coefficients.find(name);
      for (const double value : found != step.coefficients.end() ? found->second : zeros)
        append_number(line += ',', value);
    }
    output.write(line + '\n');
  }
}

}  // namespace foursplit::cli

#include "commands/regression/tables.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "write/csv.hpp"

namespace foursplit::cli {

using namespace detail;

void write_path(const std::vector<std::string>& outputs, const std::vector<PathStep>& path, Output& output) {
  std::set<std::string_view> seen;
  std::vector<std::string> names;  // In the order in which they enter.
  for (const PathStep& step : path) {
    for (const auto& [name, values] : step.coefficients) {
      if (seen.insert(name).second) names.push_back(name);
    }
  }
  std::vector<std::string> suffixes;
  suffixes.reserve(outputs.size());
  for (const std::string& name : outputs) suffixes.push_back(outputs.size() > 1 ? "[" + name + "]" : "");
  std::string line = "k,nonzeros,loss,objective,ridge,l1,cv_error,cv_standard_error,ebic";
  for (const std::string& suffix : suffixes) append_cell(line += ',', "(intercept)" + suffix);
  for (const std::string& name : names) {
    for (const std::string& suffix : suffixes) append_cell(line += ',', name + suffix);
  }
  output.write(line + '\n');

  const std::vector<double> zeros(suffixes.size(), 0.0);
  for (const PathStep& step : path) {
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

PredictionLines::PredictionLines(const Facts& summary, bool probabilities) {
  if (!summary.contains("classes")) return;
  const std::vector<std::string> classes = summary.at("classes").texts();
  if (!probabilities) labels_ = classes;
  if (classes.size() == 2) positive_ = classes[0] == summary.at("positive").text() ? 0 : 1;
}

void PredictionLines::append_values(const RegressionPredictions& batch, std::size_t row,
                                    std::string& line) const {
  const auto append = [&line](double value) {
    if (std::isnan(value)) {
      line += "NaN";
    } else {
      append_number(line, value);
    }
  };
  if (positive_) return append(batch.values[2 * row + *positive_]);
  for (std::size_t c = 0; c < batch.width; ++c) {
    if (c > 0) line += ',';
    append(batch.values[row * batch.width + c]);
  }
  if (batch.lower.empty()) return;
  append_number(line += ',', batch.lower[row]);
  append_number(line += ',', batch.upper[row]);
}

void PredictionLines::write(const RegressionPredictions& batch, Output& output) const {
  std::string lines;
  for (std::size_t row = 0; row < batch.rows(); ++row) {
    if (!batch.ids.empty()) {
      append_cell(lines, batch.ids[row]);
      lines += ',';
    }
    if (labels_.empty()) {
      append_values(batch, row, lines);
    } else {
      append_cell(lines, labels_[batch.classes[row]]);
    }
    lines += '\n';
  }
  output.write(lines);
}

}  // namespace foursplit::cli

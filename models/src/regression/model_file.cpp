#include <algorithm>
#include <cmath>
#include <limits>

#include "regression/model.hpp"
#include "regression/schema_file.hpp"

namespace foursplit::detail::regression {
namespace {

constexpr double absent = std::numeric_limits<double>::quiet_NaN();
/// A row of the array "path": k, ridge, l1, objective, loss, cv_error, its standard error, ebic, and how many
/// rows of "path_coefficients" it has: the intercepts and one for each feature, or none at all.
constexpr std::size_t path_fields = 9;

std::optional<double> unless_absent(double value) {
  return std::isnan(value) ? std::nullopt : std::optional(value);
}

template <class Value>
void write_map(ArchiveWriter& archive, const std::string& name, const std::map<std::string, Value>& map) {
  std::vector<std::string> keys;
  std::vector<Value> values;
  for (const auto& [key, value] : map) {
    keys.push_back(key);
    values.push_back(value);
  }
  archive.add_strings(name + "_features", keys);
  if constexpr (std::is_same_v<Value, std::string>) {
    archive.add_strings(name, values);
  } else {
    archive.add(name, values);
  }
}

template <class Value>
std::map<std::string, Value> read_map(const ArchiveReader& archive, const std::string& name,
                                      const std::vector<Value>& values) {
  const std::vector<std::string> keys = archive.read_strings(name + "_features");
  archive.require(keys.size() == values.size(), name + " is inconsistent");
  std::map<std::string, Value> map;
  for (std::size_t i = 0; i < keys.size(); ++i) map[keys[i]] = values[i];
  return map;
}

void write_path(ArchiveWriter& archive, const std::vector<PathStep>& path, std::size_t outputs) {
  std::vector<double> steps;
  std::vector<double> values;  // For each step its intercepts, then its features' coefficients.
  std::vector<std::string> names;
  for (const PathStep& step : path) {
    steps.insert(
        steps.end(),
        {static_cast<double>(step.k), step.ridge, step.l1, step.objective, step.loss,
         step.cv_error.value_or(absent), step.cv_standard_error.value_or(absent), step.ebic.value_or(absent),
         step.intercepts.empty() ? 0.0 : static_cast<double>(step.coefficients.size() + 1)});
    values.insert(values.end(), step.intercepts.begin(), step.intercepts.end());
    for (const auto& [name, coefficients] : step.coefficients) {
      names.push_back(name);
      values.insert(values.end(), coefficients.begin(), coefficients.end());
    }
  }
  archive.add("path", steps, {path.size(), path_fields});
  archive.add_strings("path_features", names);
  archive.add("path_coefficients", values, {values.size() / outputs, outputs});
}

std::vector<PathStep> read_path(const ArchiveReader& archive, std::size_t outputs) {
  const auto steps = archive.read<std::vector<double>>("path");
  const auto values = archive.read<std::vector<double>>("path_coefficients");
  const std::vector<std::string> names = archive.read_strings("path_features");
  const auto require = [&archive](bool holds) { archive.require(holds, "its path is inconsistent"); };
  require(steps.size() % path_fields == 0);
  std::span<const double> unread = values;
  const auto take_values = [&] {
    require(unread.size() >= outputs);
    const double* first = std::exchange(unread, unread.subspan(outputs)).data();
    return std::vector<double>(first, first + outputs);
  };
  std::vector<PathStep> path;
  std::size_t named = 0;
  for (const double* row = steps.data(); row != steps.data() + steps.size(); row += path_fields) {
    require(row[0] >= 0 && row[0] < 0x1p62 && row[8] >= 0 &&
            row[8] <= static_cast<double>(names.size() - named + 1));
    PathStep& step =
        path.emplace_back(PathStep{static_cast<std::int64_t>(row[0]), row[1], row[2], row[3], row[4],
                                   unless_absent(row[5]), unless_absent(row[6]), unless_absent(row[7])});
    for (std::size_t taken = 0; taken < static_cast<std::size_t>(row[8]); ++taken) {
      (taken == 0 ? step.intercepts : step.coefficients[names[named++]]) = take_values();
    }
  }
  return path;
}

void check_model(const ArchiveReader& archive, const Model& model) {
  const std::size_t classes = model.classes.size();
  archive.require((model.options.loss == Loss::logistic ? classes >= 2 : classes == 0) &&
                      model.positive < 2 && model.outputs() == (classes > 2 ? classes : 1),
                  "its classes are inconsistent");
  archive.require(model.coefficients.size() == model.chosen() * model.outputs(),
                  "its coefficients are inconsistent");
  const auto is_finite = [](double value) { return std::isfinite(value); };
  archive.require(
      std::ranges::all_of(model.coefficients, is_finite) && std::ranges::all_of(model.intercepts, is_finite),
      "a coefficient is not finite");
}

}  // namespace

void write_model(ArchiveWriter& archive, const Model& model) {
  RegressionOptions options = model.options;
  write_record(archive, model.record, option_table(options));
  archive.manifest().update({{"target", model.target},
                             {"samples", model.samples},
                             {"features", model.features},

                             {"positive", model.positive},
                             {"rss", model.rss.value_or(absent)},
                             {"cv_error", model.selection.cv_error.value_or(absent)},
                             {"cv_standard_error", model.selection.cv_standard_error.value_or(absent)}});
  write_schema(archive, model.schema);
  archive.add("intercepts", model.intercepts);
  archive.add("coefficients", model.coefficients, {model.chosen(), model.outputs()});
  archive.add_strings("classes", model.classes);
  write_map(archive, "groups", model.options.groups);
  write_map(archive, "stability", model.selection.stability);
  write_path(archive, model.selection.path, model.outputs());
}

Model read_model(const ArchiveReader& archive) {
  Model model;
  archive.decode(model_kind, [&] {
    const Facts& manifest = archive.manifest();
    model.record = read_record(archive, option_table(model.options));
    model.target = manifest.at("target").text();
    model.samples = manifest.at("samples").count();
    model.features = manifest.at("features").count();
    model.positive = manifest.at("positive").count();
    model.rss = unless_absent(number_of(manifest.at("rss")));
    model.schema = read_schema(archive);
    model.intercepts = archive.read<std::vector<double>>("intercepts");
    model.coefficients = archive.read<std::vector<double>>("coefficients");
    model.classes = archive.read_strings("classes");
    check_model(archive, model);
    model.options.groups = read_map(archive, "groups", archive.read_strings("groups"));
    model.selection = {
        .cv_error = unless_absent(number_of(manifest.at("cv_error"))),
        .cv_standard_error = unless_absent(number_of(manifest.at("cv_standard_error"))),
        .path = read_path(archive, model.outputs()),
        .stability = read_map(archive, "stability", archive.read<std::vector<double>>("stability"))};
  });
  return model;
}

}  // namespace foursplit::detail::regression

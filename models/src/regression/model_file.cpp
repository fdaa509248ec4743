#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "regression/losses/family.hpp"
#include "regression/model.hpp"
#include "regression/schema_file.hpp"
#include "regression/terms/term_file.hpp"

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

/// The numbers of a Selection, which the manifest has under these keys.
constexpr std::array<std::pair<const char*, std::optional<double> Selection::*>, 8> selection_numbers = {
    {{"cv_error", &Selection::cv_error},
     {"cv_standard_error", &Selection::cv_standard_error},
     {"null_error", &Selection::null_error},
     {"nested_error", &Selection::nested_error},
     {"nested_standard_error", &Selection::nested_standard_error},
     {"nested_auc", &Selection::nested_auc},
     {"lower_bound", &Selection::lower_bound},
     {"gap", &Selection::gap}}};

void write_bounds(ArchiveWriter& archive, const std::map<std::string, Bounds>& bounds) {
  std::vector<std::string> names;
  std::vector<double> ends;
  for (const auto& [name, limits] : bounds) {
    names.push_back(name);
    ends.insert(ends.end(), {limits.lower, limits.upper});
  }
  archive.add_strings("bounds_features", names);
  archive.add("bounds", ends, {names.size(), 2});
}

std::map<std::string, Bounds> read_bounds(const ArchiveReader& archive) {
  const auto ends = archive.read<std::vector<double>>("bounds");
  std::vector<Bounds> bounds;
  for (std::size_t at = 0; at + 1 < ends.size(); at += 2) bounds.push_back({ends[at], ends[at + 1]});
  return read_map(archive, "bounds", bounds);
}

/// What the first format lacks.
void read_additions(const ArchiveReader& archive, Model& model) {
  if (!archive.has("importance")) return;
  model.options.feature_bounds = read_bounds(archive);
  model.importance = archive.read<std::vector<double>>("importance");
  model.residuals = archive.read<std::vector<double>>("held_out_residuals");
  const auto fingerprint = archive.read<std::vector<std::uint64_t>>("fingerprint");
  if (!fingerprint.empty()) model.fingerprint = fingerprint[0];
  archive.require(
      (model.importance.empty() || model.importance.size() == model.schema.columns.size()) &&
          std::ranges::all_of(model.importance, [](double share) { return share >= 0 && share <= 1; }),
      "its importance is inconsistent");
  archive.require(std::ranges::all_of(model.residuals, [](double value) { return std::isfinite(value); }) &&
                      std::ranges::is_sorted(model.residuals),
                  "its residuals are inconsistent");
}

void check_model(const ArchiveReader& archive, const Model& model) {
  const std::size_t classes = model.classes.size();
  const LossFamily& family = family_of(model.options.loss);
  const std::size_t more = model.more_targets.size();
  archive.require((more == 0 || family.takes_several_targets) &&
                      model.schema.more_targets.size() == (model.schema.target ? more : 0) &&
                      model.event.empty() == (family.targets != TargetKind::times),
                  "its targets are inconsistent");
  archive.require((family.targets == TargetKind::classes ? classes >= 2 : classes == 0) &&
                      model.positive < 2 && model.outputs() == (classes > 2 ? classes : 1 + more),
                  "its classes are inconsistent");
  check_options(model.options);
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
                             {"rss", model.rss.value_or(absent)}});
  for (const auto& [key, member] : selection_numbers) archive.manifest()[key] = model.selection.*member;
  if (model.selection.certified) archive.manifest()["certified"] = true;
  if (!model.event.empty()) archive.manifest()["event"] = model.event;
  if (!model.more_targets.empty()) archive.manifest()["more_targets"] = model.more_targets;
  write_schema(archive, model.schema);
  write_terms(archive, model);
  archive.add("intercepts", model.intercepts);
  archive.add("coefficients", model.coefficients, {model.chosen(), model.outputs()});
  archive.add_strings("classes", model.classes);
  write_map(archive, "groups", model.options.groups);
  write_map(archive, "stability", model.selection.stability);
  write_path(archive, model.selection.path, model.outputs());
  write_bounds(archive, model.options.feature_bounds);
  archive.add("importance", model.importance);
  archive.add("held_out_residuals", model.residuals);
  archive.add("fingerprint",
              std::vector<std::uint64_t>(model.fingerprint ? 1 : 0, model.fingerprint.value_or(0)));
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
    read_terms(archive, model);
    model.intercepts = archive.read<std::vector<double>>("intercepts");
    model.coefficients = archive.read<std::vector<double>>("coefficients");
    model.classes = archive.read_strings("classes");
    if (manifest.contains("more_targets")) model.more_targets = manifest.at("more_targets").texts();
    if (manifest.contains("event")) model.event = manifest.at("event").text();
    read_additions(archive, model);
    check_model(archive, model);
    model.options.groups = read_map(archive, "groups", archive.read_strings("groups"));
    model.selection = {
        .path = read_path(archive, model.outputs()),
        .stability = read_map(archive, "stability", archive.read<std::vector<double>>("stability"))};
    for (const auto& [key, member] : selection_numbers)
      model.selection.*member = unless_absent(number_of(manifest.get(key)));
    model.selection.certified = manifest.get("certified") == Facts(true);
  });
  return model;
}

}  // namespace foursplit::detail::regression

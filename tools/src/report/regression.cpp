#include "report/regression.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "foursplit/regression.hpp"
#include "input/options.hpp"
#include "report/regression_effects.hpp"
#include "report/regression_errors.hpp"
#include "report/sections.hpp"

namespace foursplit::cli {
namespace {

/// As many as there are colours.
constexpr std::size_t most_paths = 10;
constexpr std::size_t most_open_rows = 25;
constexpr double absent = std::numeric_limits<double>::quiet_NaN();

/// Without `path` the steps hold the criterion alone.
bool has_models_on_path(const SparseRegression& model) {
  return std::ranges::any_of(model.selection().path,
                             [](const PathStep& step) { return !step.coefficients.empty(); });
}

plot::Chart by_size(const SparseRegression& model, const char* title, const std::string& label) {
  plot::Chart chart{.title = title, .x = {.label = "k", .whole = true}, .y = {label}};
  if (model.options().k) chart.marker = {static_cast<double>(*model.options().k), "this model"};
  return chart;
}

void add_path(const SparseRegression& model, const Facts& coefficients, Page& page) {
  plot::Chart chart = by_size(model, "Coefficients along the path", "coefficient");
  const std::vector<std::string> outputs = model.output_names();
  for (std::size_t i = 0; i < std::min(coefficients.size() * outputs.size(), most_paths); ++i) {
    const std::string& feature = coefficients.members()[i / outputs.size()].first;
    const std::size_t output = i % outputs.size();
    plot::Series line{.name =
                          outputs.size() == 1 ? feature : fmt::format("{} [{}]", feature, outputs[output])};
    for (const PathStep& step : model.selection().path) {
      const auto found = step.coefficients.find(feature);
      line.x.push_back(static_cast<double>(step.k));
      line.y.push_back(found == step.coefficients.end() ? 0 : found->second[output]);
    }
    chart.series.push_back(std::move(line));
  }
  page.figure(plot::svg(chart), "This model's most important features, in the model of each size.");
}

void add_shares(const Facts& shares, const char* title, const char* caption, Page& page) {
  if (shares.empty()) return;
  plot::Bars bars{.title = title};
  for (const auto& [name, share] : shares.members()) {
    bars.labels.push_back(name);
    bars.values.push_back(share.number());
  }
  add_largest_bars(bars, caption, page);
}

void add_coefficient_table(const SparseRegression& model, const Facts& facts, Page& page) {
  const auto row_of = [](const std::string& name, const Facts& values) {
    std::vector<std::string> row = {name};
    for (const double value : values.is_list() ? values.numbers() : std::vector{values.number()})
      row.push_back(display(value));
    return row;
  };
  std::vector<std::string> header = model.output_names();
  if (header.size() == 1) header = {"coefficient"};
  header.insert(header.begin(), "feature");
  const bool has_hazards = facts.contains("hazard_ratios");
  const Facts& ratios = facts.get(has_hazards ? "hazard_ratios" : "odds_ratios");
  if (!ratios.empty()) header.emplace_back(has_hazards ? "hazard ratio" : "odds ratio");
  std::vector<std::vector<std::string>> rows = {header};
  if (!has_hazards) rows.push_back(row_of("(intercept)", facts.at("intercept")));
  rows.back().resize(header.size());
  const Facts::Object& coefficients = facts.at("coefficients").members();
  for (std::size_t j = 0; j < coefficients.size(); ++j) {
    rows.push_back(row_of(coefficients[j].first, coefficients[j].second));
    if (!ratios.empty()) rows.back().push_back(display(ratios.members()[j].second.number()));
  }
  page.table("Coefficients, in the data's units", rows, coefficients.size() <= most_open_rows);
  std::string references;
  for (const auto& [column, level] : facts.at("reference_levels").members())
    references += fmt::format("{}{}={}", references.empty() ? "" : ", ", column, level.text());
  if (!references.empty())
    page.paragraph("A level's coefficient is its difference from the reference: " + references + ".");
}

void add_features(const SparseRegression& model, const Facts& facts, Page& page) {
  page.section("Features");
  if (facts.at("coefficients").empty()) {
    page.paragraph("The model has no features.");
  } else if (facts.at("importance").empty()) {
    page.paragraph("This older model does not know its columns' importance. Train it again to see that.");
  }
  add_shares(facts.at("importance"), "Importance",
             "How much each column moves the prediction over the training rows, as a share of all. Units do "
             "not matter.",
             page);
  add_shares(facts.get("stability"), "Stability", "The share of half-samples in which a feature was chosen.",
             page);
  if (has_models_on_path(model) && !facts.at("coefficients").empty())
    add_path(model, facts.at("coefficients"), page);
  add_coefficient_table(model, facts, page);
}

void add_selection(const SparseRegression& model, const Facts& facts, Page& page) {
  const Selection& selection = model.selection();
  if (selection.path.size() < 2) return;
  plot::Series validation{.mark = plot::Mark::line_and_points};
  plot::Series ebic = validation;
  plot::Series loss = validation;
  for (const PathStep& step : selection.path) {
    for (plot::Series* series : {&validation, &ebic, &loss}) series->x.push_back(static_cast<double>(step.k));
    validation.y.push_back(step.cv_error.value_or(absent));
    validation.errors.push_back(step.cv_standard_error.value_or(absent));
    ebic.y.push_back(step.ebic.value_or(absent));
    loss.y.push_back(step.loss);
  }
  page.section("Choice of size");
  const auto draw = [&](const plot::Series& series, plot::Chart chart, const std::string& caption) {
    if (std::ranges::none_of(series.y, [](double value) { return std::isfinite(value); })) return;
    chart.series.insert(chart.series.begin(), series);
    page.figure(plot::svg(chart), caption);
  };
  plot::Chart errors = by_size(model, "Cross-validation",
                               facts.contains("cv_measure") ? facts.at("cv_measure").text() : "error");
  std::string caption = "On held-out rows, with one standard error to either side.";
  if (const std::optional<double> none = selection.null_error) {
    errors.series.push_back(
        {.x = {validation.x.front(), validation.x.back()}, .y = {*none, *none}, .mark = plot::Mark::guide});
    caption += " The level dashed line is a model without features.";
  }
  draw(validation, errors, caption);
  draw(ebic, by_size(model, "Extended BIC", "EBIC"), "Lower is better.");
  draw(loss, by_size(model, "Training loss", "loss"), "On all training rows, without the penalties.");
  if (!has_models_on_path(model))
    page.paragraph("Train with --path FILE.csv to see the coefficients at each size too.");
}

std::vector<std::string> add_errors(const SparseRegression& model, const SampleSource& data,
                                    const RegressionPredictOptions& options, Page& page) {
  ErrorPictures pictures(model.summary());
  const RegressionEvaluation evaluation =
      model.evaluate(data, options, [&](const RegressionPredictions& batch) { pictures.add(batch); });
  const auto* file = std::get_if<SampleFile>(&data);
  page.section("On " + (file != nullptr ? detail::source_name(file->path.filename()) : "the data"));
  // A report is passed on, so it does not tell where the file lay.
  RegressionEvaluation shown = evaluation;
  const std::string place = file != nullptr ? detail::source_name(file->path) : "";
  for (std::string& warning : shown.warnings) {
    if (file != nullptr && warning.starts_with(place))
      warning.replace(0, place.size(), detail::source_name(file->path.filename()));
  }
  pictures.draw(shown, page);
  return evaluation.warnings;
}

}  // namespace

std::vector<std::string> report_regression(const SparseRegression& model,
                                           const std::optional<SampleSource>& data,
                                           const RegressionPredictOptions& options, Page& page) {
  const Facts facts = model.facts();
  Facts summary = model.summary();
  for (const char* key : {"selected", "selected_columns", "no_better_than_null", "passes"})
    summary[key] = nullptr;
  page.section("Model");
  if (facts.get("no_better_than_null") == true)
    page.caution(
        "On held-out rows this model is no better than no features, within the noise. What follows may be "
        "chance.");
  page.facts(summary);
  add_features(model, facts, page);
  report_effects(model.effects(), model.output_names().size() > 1, page);
  add_selection(model, facts, page);
  report_convergence(facts, model.history(), page);
  return data ? add_errors(model, *data, options, page) : std::vector<std::string>();
}

}  // namespace foursplit::cli

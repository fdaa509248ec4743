#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "commands/regression/commands.hpp"
#include "commands/regression/evaluation.hpp"
#include "report/curves.hpp"
#include "report/sections.hpp"

namespace foursplit::cli {
namespace {

using regression::Model;

/// As many as there are colours.
constexpr std::size_t most_lines = 10;
constexpr double absent = std::numeric_limits<double>::quiet_NaN();

/// One number of the model: a feature's coefficient for one output.
struct Coefficient {
  std::string feature;
  std::size_t output = 0;
  std::string label;
  double value = 0;
};

std::vector<Coefficient> coefficients_by_size(const Model& model) {
  std::vector<Coefficient> all;
  for (std::size_t i = 0; i < model.coefficients.size(); ++i) {
    const std::string feature = feature_name(model.schema, i / model.outputs());
    const std::size_t output = i % model.outputs();
    const std::string label =
        model.outputs() == 1 ? feature : fmt::format("{} [{}]", feature, model.classes[output]);
    all.push_back({feature, output, label, model.coefficients[i]});
  }
  std::ranges::sort(all, {}, [](const Coefficient& one) {
    return std::pair(-std::abs(one.value), std::string_view(one.label));
  });
  return all;
}

/// Without --path the steps hold the criterion alone.
bool has_models_on_path(const Model& model) {
  return std::ranges::any_of(model.selection.path,
                             [](const PathStep& step) { return !step.coefficients.empty(); });
}

void add_path(const Model& model, const std::vector<Coefficient>& coefficients, Page& page) {
  plot::Chart chart{
      .title = "Coefficients along the path", .x = {.label = "k", .whole = true}, .y = {"coefficient"}};
  for (std::size_t i = 0; i < std::min(coefficients.size(), most_lines); ++i) {
    plot::Series& line = chart.series.emplace_back(plot::Series{.name = coefficients[i].label});
    for (const PathStep& step : model.selection.path) {
      const auto found = step.coefficients.find(coefficients[i].feature);
      line.x.push_back(static_cast<double>(step.k));
      line.y.push_back(found == step.coefficients.end() ? 0 : found->second[coefficients[i].output]);
    }
  }
  if (model.options.k) chart.marker = {static_cast<double>(*model.options.k), "this model"};
  page.figure(plot::svg(chart), "This model's largest coefficients, in the model of each size.");
}

void add_coefficients(const Model& model, Page& page) {
  page.section("Coefficients");
  const std::vector<Coefficient> coefficients = coefficients_by_size(model);
  if (coefficients.empty()) {
    page.paragraph("The model has no features.");
  } else {
    plot::Bars bars{.title = "Coefficients"};
    for (const Coefficient& one : coefficients) {
      bars.labels.push_back(one.label);
      bars.values.push_back(one.value);
    }
    add_largest_bars(bars, "In the data's units, so a feature with small values may have a long bar.", page);
    if (has_models_on_path(model)) add_path(model, coefficients, page);
  }
  if (!model.selection.stability.empty()) {
    plot::Bars bars{.title = "Stability"};
    for (const auto& [feature, share] : model.selection.stability) {
      bars.labels.push_back(feature);
      bars.values.push_back(share);
    }
    add_largest_bars(bars, "The share of half-samples in which a feature was chosen.", page);
  }

  std::vector<std::vector<std::string>> rows = {{"feature"}, {"(intercept)"}};
  for (std::size_t output = 0; output < model.outputs(); ++output) {
    rows[0].push_back(model.outputs() == 1 ? "coefficient" : model.classes[output]);
    rows[1].push_back(display(model.intercepts[output]));
  }
  for (std::size_t i = 0; i < model.coefficients.size(); ++i) {
    if (i % model.outputs() == 0) rows.push_back({feature_name(model.schema, i / model.outputs())});
    rows.back().push_back(display(model.coefficients[i]));
  }
  page.table("All coefficients as a table", rows);
  if (!has_models_on_path(model) && !model.options.lambda) {
    page.paragraph("Train with --path FILE.csv to see the coefficients at each size too.");
  }
}

void add_selection(const Model& model, Page& page) {
  if (model.selection.path.size() < 2) return;
  plot::Series validation{.mark = plot::Mark::line_and_points};
  plot::Series ebic = validation;
  plot::Series loss = validation;
  for (const PathStep& step : model.selection.path) {
    for (plot::Series* series : {&validation, &ebic, &loss}) series->x.push_back(static_cast<double>(step.k));
    validation.y.push_back(step.cv_error.value_or(absent));
    validation.errors.push_back(step.cv_standard_error.value_or(absent));
    ebic.y.push_back(step.ebic.value_or(absent));
    loss.y.push_back(step.loss);
  }
  page.section("Choice of size");
  const auto draw = [&](const plot::Series& series, const char* title, const char* label,
                        const char* caption) {
    if (std::ranges::none_of(series.y, [](double value) { return std::isfinite(value); })) return;
    plot::Chart chart{.title = title, .x = {.label = "k", .whole = true}, .y = {label}, .series = {series}};
    if (model.options.k) chart.marker = {static_cast<double>(*model.options.k), "this model"};
    page.figure(plot::svg(chart), caption);
  };
  draw(validation, "Cross-validation",
       model.options.loss == Loss::squared ? "mean squared error" : "mean deviance",
       "On held-out rows, with one standard error to either side.");
  draw(ebic, "Extended BIC", "EBIC", "Lower is better.");
  draw(loss, "Training loss", "loss", "On all training rows, without the penalties.");
}

/// What the pictures of one pass over the data need.
class Predictions {
 public:
  explicit Predictions(const Model& model)
      : model_(model), ranked_(model.classes.size() == 2 ? 1 : std::min(model.classes.size(), most_lines)) {}

  void add(const Batch& batch) {
    const regression::Responses responses(model_, batch);
    for (std::size_t row = 0; row < responses.rows(); ++row) {
      const double target = batch.targets[row];
      const double weight = batch.weights.empty() ? 1 : batch.weights[row];
      if (std::isnan(target) || weight == 0) continue;
      if (!model_.is_classifier()) scatter_.add(target, responses[row][0]);
      for (std::size_t line = 0; line < ranked_.size(); ++line) {
        ranked_[line].push_back(
            {responses[row][class_of(line)], weight, static_cast<std::size_t>(target) == class_of(line)});
      }
    }
  }

  void draw(Page& page) {
    if (!model_.is_classifier()) return page.figure(plot::svg(scatter_.chart()), scatter_.caption());
    plot::Chart chart{.title = "ROC curve", .x = {"false positive rate"}, .y = {"true positive rate"}};
    for (std::size_t line = 0; line < ranked_.size(); ++line) {
      plot::Series curve = roc_curve(std::move(ranked_[line]));
      curve.name = model_.classes[class_of(line)];
      if (!curve.x.empty()) chart.series.push_back(std::move(curve));
    }
    if (chart.series.empty()) return page.paragraph("A ROC curve needs rows both in and out of a class.");
    chart.series.push_back({.x = {0, 1}, .y = {0, 1}, .mark = plot::Mark::guide});
    const std::string which = model_.classes.size() > most_lines
                                  ? fmt::format("Each of the first {} classes", most_lines)
                              : model_.classes.size() > 2 ? "Each class"
                                                          : "The positive class";
    page.figure(plot::svg(chart), which + " against the rest. Guessing follows the dashed line.");
  }

 private:
  std::size_t class_of(std::size_t line) const { return model_.classes.size() == 2 ? model_.positive : line; }

  const Model& model_;
  Scatter scatter_;
  std::vector<std::vector<RankedRow>> ranked_;
};

void add_errors(const Model& model, const Query& query, Page& page) {
  Predictions predictions(model);
  regression::Metrics metrics =
      measure_errors(model, query, [&](const Batch& batch) { predictions.add(batch); });
  Facts scores = scores_of(metrics);
  if (metrics.without_target() > 0) scores["rows without a target"] = metrics.without_target();
  if (metrics.unknown_labels() > 0) scores["rows with a new label"] = metrics.unknown_labels();
  page.section(data_heading(query));
  page.facts(scores);
  predictions.draw(page);
}

}  // namespace

void report_regression(const ArchiveReader& archive, const Query& query, Page& page) {
  const Model model = regression::read_model(archive);
  Facts summary;
  describe_regression(model, summary);
  page.section("Model");
  page.facts(summary);
  add_coefficients(model, page);
  add_selection(model, page);
  if (!query.data.empty()) add_errors(model, query, page);
  report_convergence(model.record, page);
}

}  // namespace foursplit::cli

#include "report/regression_errors.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace foursplit::cli {
namespace {

/// As many as there are colours.
constexpr std::size_t most_lines = 10;

std::string as_word(std::string_view key, std::string_view /*value*/) {
  return fmt::format("the option {}", key);
}

void add_confusion(const Facts& confusion, Page& page) {
  std::vector<std::vector<std::string>> rows = {{"actual \\ predicted"}};
  for (const auto& [actual, counts] : confusion.members()) {
    rows[0].push_back(actual);
    rows.push_back({actual});
    for (const auto& [predicted, count] : counts.members())
      rows.back().push_back(count.is_integer() ? std::to_string(count.integer()) : display(count.number()));
  }
  page.table("Confusion table", rows, confusion.size() <= most_lines);
}

}  // namespace

ErrorPictures::ErrorPictures(const Facts& summary) {
  if (summary.contains("classes")) classes_ = summary.at("classes").texts();
  for (std::size_t c = 0; c < std::min(classes_.size(), most_lines); ++c) {
    if (classes_.size() > 2 || classes_[c] == summary.at("positive").text()) drawn_classes_.push_back(c);
  }
  ranked_.resize(drawn_classes_.size());
  targets_ =
      summary.contains("targets") ? summary.at("targets").texts() : std::vector{summary.at("target").text()};
  if (classes_.empty() && !summary.contains("event")) scatters_.resize(std::min(targets_.size(), most_lines));
}

void ErrorPictures::add(const RegressionPredictions& batch) {
  for (std::size_t row = 0; row < batch.rows(); ++row) {
    const double* targets = &batch.targets[row * targets_.size()];
    const double target = targets[0];
    const double weight = batch.weights.empty() ? 1 : batch.weights[row];
    if (std::isnan(target) || weight == 0) continue;
    const double* values = &batch.values[row * batch.width];
    for (std::size_t t = 0; t < scatters_.size(); ++t) scatters_[t].add(targets[t], values[t]);
    if (!batch.events.empty()) times_.push_back({values[0], target, weight, batch.events[row] == 1});
    for (std::size_t line = 0; line < ranked_.size(); ++line) {
      const std::size_t c = drawn_classes_[line];
      ranked_[line].push_back({values[c], weight, static_cast<std::size_t>(target) == c});
    }
  }
}

void ErrorPictures::draw_numbers(Page& page) const {
  for (std::size_t t = 0; t < scatters_.size(); ++t) {
    const auto draw = [&](plot::Chart chart, const std::string& caption) {
      if (targets_.size() > 1) chart.title += ": " + targets_[t];
      page.figure(plot::svg(chart), caption);
    };
    draw(scatters_[t].chart(), scatters_[t].caption());
    draw(scatters_[t].residual_chart(),
         "A bend is a shape that the model lacks, and a funnel is noise that grows with the target.");
  }
}

void ErrorPictures::draw_classifier(Page& page) {
  plot::Chart roc{.title = "ROC curve", .x = {"false positive rate"}, .y = {"true positive rate"}};
  plot::Chart calibration{.title = "Calibration", .x = {"predicted probability"}, .y = {"observed share"}};
  for (std::size_t line = 0; line < ranked_.size(); ++line) {
    plot::Series curve = roc_curve(ranked_[line]);
    if (curve.x.empty()) continue;
    plot::Series shares = calibration_curve(std::move(ranked_[line]));
    curve.name = shares.name = classes_[drawn_classes_[line]];
    roc.series.push_back(std::move(curve));
    calibration.series.push_back(std::move(shares));
  }
  if (roc.series.empty()) return page.paragraph("A ROC curve needs rows both in and out of a class.");
  for (plot::Chart* chart : {&roc, &calibration})
    chart->series.push_back({.x = {0, 1}, .y = {0, 1}, .mark = plot::Mark::guide});
  const std::string which = classes_.size() > most_lines
                                ? fmt::format("Each of the first {} classes", most_lines)
                            : classes_.size() > 2 ? "Each class"
                                                  : "The positive class";
  page.figure(plot::svg(roc), which + " against the rest. Guessing follows the dashed line.");
  page.figure(plot::svg(calibration),
              "Rows in equal groups by their probability, with one standard error to either side. True "
              "probabilities follow the dashed line.");
}

void ErrorPictures::draw(const RegressionEvaluation& evaluation, Page& page) {
  if (evaluation.is_training_data) {
    page.caution(
        "These are the training rows, so the scores and pictures flatter the model. Judge it on other rows, "
        "or by its held-out error.");
  }
  for (const std::string& warning : evaluation.warnings) page.paragraph(respell_options(warning, as_word));
  page.facts(evaluation.scores);
  if (!times_.empty()) {
    return page.figure(plot::svg(survival_chart(std::move(times_), targets_[0])),
                       "Kaplan–Meier curves of the rows in thirds by their predicted risk. The further apart "
                       "they lie, the more the model tells.");
  }
  if (classes_.empty()) return draw_numbers(page);
  draw_classifier(page);
  add_confusion(evaluation.scores.at("confusion"), page);
}

}  // namespace foursplit::cli

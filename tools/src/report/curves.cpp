#include "report/curves.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>

namespace foursplit::cli {
namespace {

constexpr std::size_t most_points = 2000;
/// Of the curve's length of 2, so under a pixel.
constexpr double least_move = 0.002;
constexpr double most_groups = 10;
constexpr double least_rows_in_group = 10;

}  // namespace

void Scatter::add(double actual, double predicted) {
  if (++count_ <= most_points) {
    points_.x.push_back(actual);
    points_.y.push_back(predicted);
  } else if (const std::size_t place = random_.below(count_); place < most_points) {
    points_.x[place] = actual;
    points_.y[place] = predicted;
  }
}

plot::Chart Scatter::chart() const {
  plot::Chart chart{
      .title = "Predicted against actual", .x = {"actual"}, .y = {"predicted"}, .series = {points_}};
  if (count_ == 0) return chart;
  const auto [least, most] = std::ranges::minmax(points_.x);
  chart.series.push_back({.x = {least, most}, .y = {least, most}, .mark = plot::Mark::guide});
  return chart;
}

plot::Chart Scatter::residual_chart() const {
  plot::Series residuals{.x = points_.y, .y = points_.x, .mark = plot::Mark::points};
  for (std::size_t i = 0; i < residuals.y.size(); ++i) residuals.y[i] -= residuals.x[i];
  plot::Chart chart{
      .title = "Residuals", .x = {"predicted"}, .y = {"actual − predicted"}, .series = {residuals}};
  if (count_ == 0) return chart;
  const auto [least, most] = std::ranges::minmax(residuals.x);
  chart.series.push_back({.x = {least, most}, .y = {0, 0}, .mark = plot::Mark::guide});
  return chart;
}

std::string Scatter::caption() const {
  const std::string sample =
      count_ > most_points ? fmt::format("A sample of {} of {}. ", most_points, count_) : "";
  return sample + "An exact prediction lies on the dashed line.";
}

plot::Series roc_curve(std::vector<RankedRow> rows) {
  double positives = 0;
  double negatives = 0;
  for (const RankedRow& row : rows) (row.is_positive ? positives : negatives) += row.weight;
  if (positives == 0 || negatives == 0) return {};

  std::ranges::sort(rows, std::greater(), &RankedRow::score);
  plot::Series curve{.x = {0}, .y = {0}};
  double x = 0;
  double y = 0;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    (rows[i].is_positive ? y : x) += rows[i].weight / (rows[i].is_positive ? positives : negatives);
    const bool is_last = i + 1 == rows.size();
    if (!is_last &&
        (rows[i + 1].score == rows[i].score || x + y - curve.x.back() - curve.y.back() < least_move))
      continue;
    curve.x.push_back(x);
    curve.y.push_back(y);
  }
  return curve;
}

plot::Series calibration_curve(std::vector<RankedRow> rows) {
  std::ranges::sort(rows, {}, &RankedRow::score);
  double total = 0;
  for (const RankedRow& row : rows) total += row.weight;
  const double groups =
      std::clamp(std::floor(static_cast<double>(rows.size()) / least_rows_in_group), 2.0, most_groups);
  plot::Series curve{.mark = plot::Mark::line_and_points};
  double below = 0;
  for (std::size_t i = 0; i < rows.size();) {
    const double end = (std::floor(below / total * groups + 1e-9) + 1) * total / groups * (1 - 1e-12);
    double weight = 0, squares = 0, score = 0, positives = 0;
    do {
      weight += rows[i].weight;
      squares += rows[i].weight * rows[i].weight;
      score += rows[i].weight * rows[i].score;
      positives += rows[i].is_positive ? rows[i].weight : 0;
      ++i;
    } while (i < rows.size() && (below + weight < end || rows[i].score == rows[i - 1].score));
    below += weight;
    const double share = std::min(positives / weight, 1.0);
    curve.x.push_back(score / weight);
    curve.y.push_back(share);
    curve.errors.push_back(std::sqrt(share * (1 - share) * squares) / weight);
  }
  return curve;
}

}  // namespace foursplit::cli

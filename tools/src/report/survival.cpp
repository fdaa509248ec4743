#include "report/survival.hpp"

#include <algorithm>
#include <array>
#include <span>

namespace foursplit::cli {
namespace {

/// Under a pixel. Smaller falls are gathered into one step.
constexpr double least_fall = 0.002;

double weight_of(std::span<const SurvivalRow> rows) {
  double weight = 0;
  for (const SurvivalRow& row : rows) weight += row.weight;
  return weight;
}

plot::Series kaplan_meier(std::span<SurvivalRow> rows) {
  std::ranges::sort(rows, {}, &SurvivalRow::time);
  plot::Series curve{.x = {0}, .y = {1}};
  double at_risk = weight_of(rows);
  double surviving = 1;
  for (std::size_t i = 0; i < rows.size();) {
    const double time = rows[i].time;
    double failing = 0;
    double leaving = 0;
    for (; i < rows.size() && rows[i].time == time; ++i) {
      failing += rows[i].is_event ? rows[i].weight : 0;
      leaving += rows[i].weight;
    }
    surviving *= 1 - failing / std::max(at_risk, leaving);
    at_risk -= leaving;
    const double drawn = curve.y.back();
    if (drawn - surviving < least_fall && i < rows.size()) continue;
    curve.x.insert(curve.x.end(), {time, time});
    curve.y.insert(curve.y.end(), {drawn, surviving});
  }
  return curve;
}

}  // namespace

plot::Chart survival_chart(std::vector<SurvivalRow> rows, const std::string& time_label) {
  constexpr std::array names = {"low risk", "middle risk", "high risk"};
  std::ranges::sort(rows, {}, &SurvivalRow::risk);
  const double total = weight_of(rows);
  std::array<std::vector<SurvivalRow>, names.size()> groups;
  double below = 0;
  for (auto first = rows.begin(); first != rows.end();) {
    const auto last =
        std::find_if(first + 1, rows.end(), [&](const SurvivalRow& row) { return row.risk != first->risk; });
    const double weight = weight_of({first, last});
    const auto third = static_cast<std::size_t>(names.size() * (below + weight / 2) / total);
    std::vector<SurvivalRow>& group = groups[std::min(third, names.size() - 1)];
    group.insert(group.end(), first, last);
    below += weight;
    first = last;
  }
  plot::Chart chart{.title = "Survival by risk group", .x = {time_label}, .y = {"share without an event"}};
  for (std::size_t third = 0; third < names.size(); ++third) {
    if (!groups[third].empty()) chart.series.emplace_back(kaplan_meier(groups[third])).name = names[third];
  }
  return chart;
}

}  // namespace foursplit::cli

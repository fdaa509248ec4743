#include "report/regression_effects.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "plot/plot.hpp"

namespace foursplit::cli {
namespace {

constexpr std::size_t most_figures = 120;

plot::Chart chart_of(const Facts& effect, bool names_output) {
  const std::string& feature = effect.at("feature").text();
  const Facts& by = effect.at("by");
  const std::vector<double> quantiles = effect.at("quantiles").numbers();
  plot::Chart chart{
      .title = by.is_null() ? feature : feature + " × " + by.text(),
      .x = {.label = feature, .whole = quantiles.empty()},
      .y = {names_output ? "added to " + effect.at("output").text() : "added to the predictor"}};
  double lowest = effect.at("lines").at(0).at("y").at(0).number();
  for (const Facts& line : effect.at("lines").items()) {
    chart.series.push_back(
        {.name = by.is_null() ? "" : fmt::format("{}: {}", by.text(), display(line.at("at").number())),
         .x = effect.at("x").numbers(),
         .y = line.at("y").numbers()});
    lowest = std::min(lowest, std::ranges::min(chart.series.back().y));
  }
  if (!quantiles.empty())
    chart.series.push_back(
        {.x = quantiles, .y = std::vector(quantiles.size(), lowest), .mark = plot::Mark::points});
  return chart;
}

}  // namespace

void report_effects(const Facts& effects, bool has_several_outputs, Page& page) {
  for (const bool of_pairs : {false, true}) {
    std::size_t count = 0;
    for (const Facts& effect : effects.items()) {
      if (effect.at("by").is_null() == of_pairs) continue;
      if (count++ == 0) {
        page.section(of_pairs ? "Interactions" : "Curves");
        page.paragraph(
            of_pairs ? "What two features add together, their own curves included. The second is held at a "
                       "low, a middle and a high value; an indicator at 0 and 1."
                     : "What a column's own terms add. The dots below show where the training data lies: "
                       "each stands for an equal share of it.");
      }
      if (count <= most_figures) page.figure(plot::svg(chart_of(effect, has_several_outputs)));
    }
    if (count > most_figures)
      page.paragraph(fmt::format("These are the first {} of {}.", most_figures, count));
  }
}

}  // namespace foursplit::cli

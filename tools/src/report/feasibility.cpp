#include <fmt/core.h>

#include <algorithm>

#include "commands/feasibility/commands.hpp"
#include "report/sections.hpp"

namespace foursplit::cli {
namespace {

using feasibility::Model;

void add_distances(const Model& model, const std::string& title, std::vector<double> distances, Page& page) {
  plot::Bars bars{.title = title, .values = std::move(distances)};
  for (const auto& set : model.problem.sets) bars.labels.push_back(set.name + (set.weight ? " (soft)" : ""));
  const std::string tolerance = display(model.options.run.tolerance.value_or(0));
  add_largest_bars(bars, "A point is feasible within " + tolerance + " of each set that is not soft.", page);
}

/// Each run of entries is drawn by its least and its greatest, so that no spike is lost.
plot::Series outline(const std::vector<double>& point) {
  const std::size_t run = 1 + point.size() / 1000;
  plot::Series line;
  for (std::size_t begin = 0; begin < point.size(); begin += run) {
    const auto [least, most] =
        std::minmax_element(&point[begin], point.data() + std::min(begin + run, point.size()));
    for (const double* entry : {std::min(least, most), std::max(least, most)}) {
      line.x.push_back(static_cast<double>(entry - point.data()));
      line.y.push_back(*entry);
      if (least == most) break;
    }
  }
  return line;
}

std::string picture_of(const Model& model) {
  constexpr std::size_t most_bars = 40;
  const auto& problem = model.problem;
  const auto [rows, columns] = problem.shape;
  if (rows > 1 && columns > 1) {
    return plot::svg(
        plot::HeatMap{fmt::format("The point, {} × {}", rows, columns), rows, columns, model.point});
  }
  if (model.point.size() > most_bars) {
    return plot::svg(plot::Chart{.title = "The point",
                                 .x = {.label = "entry", .whole = true},
                                 .y = {"value"},
                                 .series = {outline(model.point)}});
  }
  plot::Bars bars{.title = "The point", .labels = problem.entry_names, .values = model.point};
  for (std::size_t i = bars.labels.size(); i < model.point.size(); ++i)
    bars.labels.push_back(std::to_string(i));
  return plot::svg(bars);
}

}  // namespace

void report_feasibility(const ArchiveReader& archive, const Query& query, Page& page) {
  const Model model = feasibility::read_model(archive);
  Facts summary = {{"status", to_string(model.record.status)}, {"sets", model.problem.sets.size()}};
  describe_feasibility(model, summary);
  page.section("Model");
  page.facts(summary);
  page.section("Point");
  page.figure(picture_of(model));
  add_distances(model, "Distance to each set", model.distances, page);
  if (!query.data.empty()) {
    const Facts scores = open_feasibility(archive)->evaluate(query);
    std::vector<double> distances;
    for (const auto& [name, distance] : scores.at("distances").members())
      distances.push_back(number_of(distance));
    page.section(data_heading(query));
    page.facts(scores);
    add_distances(model, "Largest distance to each set", std::move(distances), page);
  }
  report_convergence(model.record, page);
}

}  // namespace foursplit::cli

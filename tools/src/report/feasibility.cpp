#include "report/feasibility.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "report/sections.hpp"

namespace foursplit::cli {
namespace {

void add_distances(const Facts& model, const std::string& title, const Facts& distances, Page& page) {
  std::set<std::string> soft;
  if (model.contains("soft_sets")) {
    for (const auto& [name, weight] : model.at("soft_sets").members()) soft.insert(name);
  }
  plot::Bars bars{.title = title};
  for (const auto& [name, distance] : distances.members()) {
    bars.labels.push_back(name + (soft.contains(name) ? " (soft)" : ""));
    bars.values.push_back(distance.number());
  }
  const std::string tolerance = display(model.at("tolerance").is_null() ? 0 : model.at("tolerance").number());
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

std::string picture_of(const Facts& model) {
  constexpr std::size_t most_bars = 40;
  const std::vector<double> point = model.at("point").numbers();
  const std::size_t rows = model.at("shape").at(0).count();
  const std::size_t columns = point.size() / rows;
  if (rows > 1 && columns > 1)
    return plot::svg(plot::HeatMap{fmt::format("The point, {} × {}", rows, columns), rows, columns, point});
  const bool is_named = model.contains("names");
  const auto nonzeros =
      static_cast<std::size_t>(std::ranges::count_if(point, [](double value) { return value != 0; }));
  if (point.size() > most_bars && (!is_named || nonzeros > most_bars || nonzeros == 0)) {
    return plot::svg(plot::Chart{.title = "The point",
                                 .x = {.label = "entry", .whole = true},
                                 .y = {"value"},
                                 .series = {outline(point)}});
  }
  plot::Bars bars{.title = point.size() > most_bars ? "The point's nonzeros" : "The point"};
  for (std::size_t i = 0; i < point.size(); ++i) {
    if (point.size() > most_bars && point[i] == 0) continue;
    bars.labels.push_back(is_named ? model.at("names").at(i).text() : std::to_string(i));
    bars.values.push_back(point[i]);
  }
  return plot::svg(bars);
}

}  // namespace

void report_feasibility(const Feasibility& model, const std::optional<FeasibilityTest>& test, Page& page) {
  const Facts facts = model.facts();
  Facts summary = {{"status", facts.at("status")}, {"sets", facts.at("distances").size()}};
  summary.update(model.summary());
  page.section("Model");
  page.facts(summary);
  page.section("Point");
  page.figure(picture_of(facts));
  add_distances(facts, "Distance to each set", facts.at("distances"), page);
  if (test) {
    const Facts scores = to_facts(test->scores);
    page.section(test->heading);
    page.facts(scores);
    add_distances(facts, "Largest distance to each set", scores.at("distances"), page);
  }
  report_convergence(facts, model.history(), page);
}

}  // namespace foursplit::cli

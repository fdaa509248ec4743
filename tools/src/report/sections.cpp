#include "report/sections.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace foursplit::cli {

void report_convergence(const Facts& model, const ResidualHistory& history, Page& page) {
  page.appendix("Convergence");
  Facts ending;
  for (const char* key : {"status", "objective", "residual", "iterations"}) ending[key] = model.at(key);
  page.facts(ending);
  if (std::ranges::none_of(history.residuals, [](double residual) { return residual > 0; })) return;
  page.figure(plot::svg(plot::Chart{.title = "Residual of the four-operator steps",
                                    .x = {.label = "iteration", .whole = true},
                                    .y = {.label = "residual", .log = true},
                                    .series = {{.x = history.iterations, .y = history.residuals}}}),
              "A fit may be many solves, and the residual jumps where one begins.");
}

void add_largest_bars(const plot::Bars& bars, const std::string& caption, Page& page) {
  constexpr std::size_t most_bars = 25;
  std::vector<std::size_t> order(bars.values.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t i) {
    return std::pair(std::isnan(bars.values[i]) ? 0 : -std::abs(bars.values[i]), i);
  });
  order.resize(std::min(order.size(), most_bars));
  plot::Bars largest{.title = bars.title};
  if (order.size() < bars.values.size())
    largest.title += fmt::format(" (top {} of {})", order.size(), bars.values.size());
  for (const std::size_t i : order) {
    largest.labels.push_back(bars.labels[i]);
    largest.values.push_back(bars.values[i]);
  }
  page.figure(plot::svg(largest), caption);
}

}  // namespace foursplit::cli

#include "figures.hpp"

#include <fmt/format.h>

#include <functional>
#include <utility>

#include "solver/step_rules.hpp"

namespace foursplit::paper {
namespace {

using detail::Constants;

plot::Series curve(std::string name, double from, double to, const std::function<double(double)>& function) {
  plot::Series series{.name = std::move(name)};
  for (int i = 0; i <= 200; ++i) {
    series.x.push_back(from + (to - from) * i / 200);
    series.y.push_back(function(series.x.back()));
  }
  return series;
}

double bound(const Constants& constants, double tau) { return detail::proven_interval(constants, tau).upper; }

plot::Chart empty_chart(std::string title, std::string x_label) {
  return {.title = std::move(title), .x = {std::move(x_label)}, .y = {"bound on α, times L_f"}};
}

plot::Chart against_bian_zhang() {
  plot::Chart chart = empty_chart("Davis–Yin splitting (τ = 1): two bounds on the step", "L_h / L_f");
  for (const double rho : {0.0, 1.0}) {
    const auto constants = [rho](double l_h) {
      return Constants{.lipschitz_f = 1, .weak_convexity_f = rho, .lipschitz_h = l_h};
    };
    const std::string of_f = rho == 0 ? "f convex" : "ρ_f = L_f";
    chart.series.push_back(
        curve("four-operator, " + of_f, 0, 5, [&](double l_h) { return bound(constants(l_h), 1); }));
    chart.series.push_back(curve("Bian and Zhang, " + of_f, 0, 5,
                                 [&](double l_h) { return detail::bian_zhang_bound(constants(l_h)); }));
  }
  return chart;
}

plot::Chart by_weak_convexity(double tau, const std::vector<std::pair<double, double>>& kinds_of_h) {
  plot::Chart chart = empty_chart(fmt::format("The bound at τ = {:g}", tau), "ρ_f / L_f");
  for (const auto& kind : kinds_of_h) {
    const std::string name = fmt::format("L_h = {:g} L_f{}", kind.first,
                                         tau <= 1          ? ""
                                         : kind.second > 0 ? ", σ_h = L_h"
                                                           : ", σ_h = −L_h");
    chart.series.push_back(curve(name, 0, 1, [&](double rho) {
      return bound({.lipschitz_f = 1,
                    .weak_convexity_f = rho,
                    .lipschitz_h = kind.first,
                    .convexity_h = kind.first * kind.second},
                   tau);
    }));
  }
  return chart;
}

plot::Chart by_strong_convexity() {
  plot::Chart chart = empty_chart("The bound at τ = 2, which needs σ_f > L_h + ρ_h", "σ_f / L_f");
  for (const double l_h : {0.1, 0.3}) {
    for (const double rho_h : {0.0, l_h}) {
      const std::string name = fmt::format("L_h = {:g} L_f, {}", l_h, rho_h == 0 ? "h convex" : "ρ_h = L_h");
      chart.series.push_back(curve(name, l_h + rho_h + 1e-6, 1, [&](double sigma) {
        return bound(
            {.lipschitz_f = 1, .strong_convexity_f = sigma, .lipschitz_h = l_h, .convexity_h = -rho_h}, 2);
      }));
    }
  }
  return chart;
}

}  // namespace

std::map<std::string, plot::Chart> step_size_figures() {
  return {{"figure-1.svg", against_bian_zhang()},
          {"figure-2a.svg", by_weak_convexity(1, {{0.1, 0}, {0.5, 0}, {1, 0}})},
          {"figure-2b.svg", by_weak_convexity(1.5, {{0.1, 1}, {0.1, -1}, {1, 1}, {1, -1}})},
          {"figure-3.svg", by_strong_convexity()}};
}

plot::Chart iterations_figure(const std::string& title, const std::vector<Experiment>& experiments) {
  plot::Chart chart{.title = title, .x = {"τ"}, .y = {.label = "iterations", .log = true}};
  for (const Experiment& experiment : experiments) {
    plot::Series series{.name = experiment.problem, .mark = plot::Mark::line_and_points};
    for (const Run& run : experiment.runs) {
      if (run.method == "adaptive") series.name += fmt::format(" (adaptive {})", run.iterations);
      if (run.tau == 0 || !run.converged) continue;
      series.x.push_back(run.tau);
      series.y.push_back(static_cast<double>(run.iterations));
    }
    chart.series.push_back(std::move(series));
  }
  return chart;
}

}  // namespace foursplit::paper

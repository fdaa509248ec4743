#include "tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "write/csv.hpp"

namespace foursplit::paper {
namespace {

const Run* find_run(const Experiment& experiment, const std::string& method) {
  const auto run = std::ranges::find(experiment.runs, method, &Run::method);
  return run == experiment.runs.end() ? nullptr : &*run;
}

std::string heading_of(const std::string& method) {
  static const std::map<std::string, std::string> headings = {{"bian-zhang", "Bian and Zhang"},
                                                              {"dao", "Dao et al."},
                                                              {"gradient", "Proximal gradient"},
                                                              {"dc", "Proximal DC"},
                                                              {"adaptive", "Adaptive"}};
  return headings.contains(method) ? headings.at(method) : "τ = " + method;
}

std::string table(const std::string& title, const std::vector<Experiment>& experiments,
                  std::vector<std::string> methods) {
  std::erase_if(methods, [&](const std::string& method) {
    return std::ranges::none_of(experiments,
                                [&](const Experiment& one) { return find_run(one, method) != nullptr; });
  });
  if (methods.empty()) return {};
  std::string text = fmt::format("## {}\n\n| Problem |", title);
  for (const std::string& method : methods) text += fmt::format(" {} |", heading_of(method));
  text += "\n|---|";
  for (std::size_t i = 0; i < methods.size(); ++i) text += "--:|";
  for (const Experiment& experiment : experiments) {
    text += fmt::format("\n| {} |", experiment.problem);
    for (const std::string& method : methods) {
      const Run* run = find_run(experiment, method);
      text += run == nullptr ? " |" : fmt::format(" {}{} |", run->converged ? "" : ">", run->iterations);
    }
  }
  return text + "\n\n";
}

}  // namespace

std::string markdown_tables(const std::vector<Experiment>& completion,
                            const std::vector<Experiment>& regression) {
  std::vector<std::string> methods = method_names();
  std::erase(methods, "bian-zhang");
  std::erase(methods, "dao");
  return "# Iterations to a residual of 1e-6\n\n" +
         table("Table 1: bounds on the step, on completion", completion,
               {"bian-zhang", "dao", "1", "adaptive"}) +
         table("Table 2: completion", completion, methods) +
         table("Table 3: sparse regression", regression, methods);
}

std::string csv_of_runs(const std::vector<Experiment>& experiments) {
  std::string text = "problem,method,alpha,iterations,converged,seconds,objective,nonzeros\n";
  for (const Experiment& experiment : experiments) {
    for (const Run& run : experiment.runs) {
      detail::append_cell(text, experiment.problem);
      text += fmt::format(",{},{:.6g},{},{},{:.3g},{:.10g},{}\n", run.method, run.alpha, run.iterations,
                          run.converged, run.seconds, run.objective, run.nonzeros);
    }
  }
  return text;
}

}  // namespace foursplit::paper

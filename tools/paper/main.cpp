#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <filesystem>
#include <system_error>

#include "archive/atomic_file.hpp"
#include "core/fail.hpp"
#include "core/parallel.hpp"
#include "core/text.hpp"
#include "experiments.hpp"
#include "figures.hpp"
#include "frame/console.hpp"
#include "frame/output.hpp"
#include "frame/program.hpp"
#include "tables.hpp"

namespace foursplit::paper {
namespace {

using namespace cli;

class Rerun final : public Command {
 public:
  OptionTable options() override {
    return OptionTable{
               {"output", &folder_, "FOLDER", "where the tables and plots go"},
               {"sizes", &sizes_, "A,B", "orders of the completion problems, or none (default: 100,300)"},
               {"methods", &settings_.methods, "A,B",
                "of bian-zhang, dao, gradient, dc, 1, 1.1, ..., 2, adaptive (default: all)"},
               {"ridge", &settings_.ridge, "X", "the regression's weight of the squared norm (default: 5)",
                at_least(0)},
               {"lambda", &settings_.lambda, "X", "the regression's weight of the penalty (default: 10)",
                at_least(0)},
               {"seed", &settings_.seed, "N", "of the completion problems (default: 0)"},
               threads_option(threads_)} +
           console::options();
  }

  Exit run(const Invocation& call) override {
    check_methods();
    const std::vector<std::size_t> sizes = parsed_sizes();
    const std::filesystem::path folder = folder_;
    std::error_code failure;
    std::filesystem::create_directories(folder, failure);
    if (failure) fail("{}: {}", folder_, failure.message());
    for (const auto& [name, chart] : step_size_figures()) write_file(folder / name, plot::svg(chart));

    const ThreadScope threads(threads_);
    std::vector<Experiment> regression(call.operands.size());
    parallel_for(regression.size(), [&](std::size_t i, std::size_t /*thread*/) {
      regression[i] = run_regression(call.operands[i], settings_);
    });
    std::vector<Experiment> completion(2 * sizes.size());
    parallel_for(completion.size(), [&](std::size_t i, std::size_t /*thread*/) {
      completion[i] = run_completion(sizes[i / 2], i % 2 == 0 ? 10 : 30, settings_);
    });

    const std::string tables = markdown_tables(completion, regression);
    write_file(folder / "tables.md", tables);
    if (!completion.empty())
      write_file(folder / "completion.svg", plot::svg(iterations_figure("Completion", completion)));
    if (!regression.empty())
      write_file(folder / "regression.svg", plot::svg(iterations_figure("Sparse regression", regression)));
    completion.insert(completion.end(), regression.begin(), regression.end());
    write_file(folder / "runs.csv", csv_of_runs(completion));
    console::clear_progress();
    print(tables);
    return Exit::done;
  }

 private:
  void check_methods() const {
    const std::vector<std::string> known = method_names();
    for (const std::string& method : settings_.methods) {
      if (std::ranges::count(known, method) == 0) {
        fail_option("--methods: {} is none of {}", quote(method), fmt::join(known, ", "));
      }
    }
  }

  std::vector<std::size_t> parsed_sizes() const {
    if (sizes_.empty()) return {100, 300};
    std::vector<std::size_t> sizes;
    for (const std::string& text : sizes_) {
      if (text == "none") continue;
      std::int64_t size = 0;
      Option{"sizes", &size, "N", "", {4, 10'000}}.parse(text);
      sizes.push_back(static_cast<std::size_t>(size));
    }
    return sizes;
  }

  std::string folder_;
  std::vector<std::string> sizes_;
  Settings settings_;
  std::optional<std::int64_t> threads_;
};

}  // namespace
}  // namespace foursplit::paper

int main(int argc, char** argv) {
  using namespace foursplit;
  const cli::CommandInfo run{
      .name = "run",
      .operands = {"[DATA]..."},
      .required = {"output"},
      .summary =
          "Rerun the experiments of Alcantara, Lee and Takeda (2025), with Table 3 on each LIBSVM file.",
      .example = "foursplit-paper run a9a heart --sizes 100 --output results",
      .make = cli::make_command<paper::Rerun>};
  return cli::run_program({.name = "foursplit-paper", .commands = {run}}, {argv + 1, argv + argc});
}

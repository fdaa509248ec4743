#include "commands/train.hpp"

#include <csignal>

#include "core/collective.hpp"
#include "core/fail.hpp"
#include "core/stopwatch.hpp"
#include "frame/console.hpp"
#include "frame/read_flags.hpp"
#include "frame/result.hpp"
#include "input/options.hpp"

namespace foursplit::cli {
namespace {

std::atomic<bool> signalled = false;

/// The first Ctrl-C or SIGTERM asks the fit to stop; a second one ends the program.
void catch_signals() {
  struct sigaction action = {};
  action.sa_handler = [](int) { signalled = true; };
  action.sa_flags = SA_RESETHAND | SA_RESTART;
  for (const int number : {SIGINT, SIGTERM}) sigaction(number, &action, nullptr);
}

std::function<bool(const Iteration&)> tracer(Output& trace) {
  trace.write("iteration,objective,merit,residual,step\n");
  return [&trace](const Iteration& step) {
    trace.write(fmt::format("{},{},{},{},{}\n", step.iteration, step.objective, step.merit, step.residual,
                            step.step));
    return true;
  };
}

std::string_view why_stopped(Status status) {
  switch (status) {
    case Status::max_iterations:
      return "a solve reached --max-iterations";
    case Status::time_limit:
      return "the time limit was reached";
    case Status::interrupted:
      return "interrupted";
    case Status::diverged:
      return "the iteration diverged";
    case Status::not_found:
      return "no feasible point was found";
    case Status::converged:
    case Status::feasible:
      break;
  }
  return {};
}

}  // namespace

OptionTable TrainCommand::options() {
  return OptionTable{{"model", &model_file_, "FILE", "where to save the model"}} + model_options() +
         read_flags(read_options_) +
         OptionTable{
             {"trace", &trace_file_, "FILE.csv", "write each step's objective, merit, residual and size"},
             json_option(as_json_)} +
         console::options();
}

Paths TrainCommand::outputs() const {
  Paths all = other_outputs();
  all.insert(all.begin(), {model_file_, trace_file_});
  return all;
}

void TrainCommand::protect(const Paths& inputs) const { check_outputs(outputs(), inputs); }

std::string TrainCommand::destination(const std::string& name) const {
  std::error_code absent;
  return interrupted_ && name != "-" && std::filesystem::is_regular_file(name, absent) ? name + ".partial"
                                                                                       : name;
}

Exit TrainCommand::run(const Invocation& call) {
  if (model_file_ == "-") fail_option("--model needs a file's name, since results go to standard output");
  const bool prints_result = !takes_standard_output(outputs(), as_json_);
  check_options(read_options_);
  check(call);
  Paths inputs = other_inputs();
  inputs.insert(inputs.end(), call.operands.begin(), call.operands.end());
  on_first_process(call.reducer, [&] { protect(inputs); });

  RunOptions& run = run_options();
  read_options_.threads = run.threads;
  read_options_.progress = run.progress = console::progress;
  const Stopwatch clock;
  read(call, read_options_);
  const double read_seconds = clock.seconds();

  // Every process must trace if one does, since tracing adds reductions.
  std::optional<Output> trace;
  if (!trace_file_.empty())
    run.callback = tracer(trace.emplace(call.reducer.rank() == 0 ? trace_file_ : "/dev/null"));
  // The limit covers reading too.
  if (run.time_limit) run.time_limit = std::max(*run.time_limit - read_seconds, 1e-9);
  run.stop = &signalled;
  catch_signals();
  const FitReport report = fit(call);
  const double fit_seconds = clock.seconds() - read_seconds;
  console::note(report.notes);
  console::warn(report.warnings);

  interrupted_ = report.status == Status::interrupted;
  const std::string saved = destination(model_file_);
  on_first_process(call.reducer, [&] {
    check_outputs({saved}, inputs);
    if (trace) trace->commit();
    save(saved);
  });

  Facts result = {{"model", kind_}, {"model_file", saved}, {"status", to_string(report.status)}};
  describe(result);
  result.update({{"objective", report.objective},
                 {"residual", report.residual},
                 {"iterations", report.iterations},
                 {"read_seconds", read_seconds},
                 {"fit_seconds", fit_seconds}});
  if (prints_result) print_result(result, as_json_);
  const std::string_view cause = why_stopped(report.status);
  if (cause.empty()) return Exit::done;
  console::warn(fmt::format("{}; the best model so far is in {}", cause, saved));
  return Exit::stopped_early;
}

}  // namespace foursplit::cli

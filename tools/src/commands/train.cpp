#include "commands/train.hpp"

#include "commands/trace.hpp"
#include "core/allowed_threads.hpp"
#include "core/collective.hpp"
#include "core/fail.hpp"
#include "core/stopwatch.hpp"
#include "frame/console.hpp"
#include "frame/process.hpp"
#include "frame/read_flags.hpp"
#include "frame/result.hpp"
#include "input/options.hpp"

namespace foursplit::cli {
namespace {

void warn_of_shared_cores(std::optional<std::int64_t> threads) {
  const auto allowed = static_cast<std::int64_t>(allowed_processors());
  if (threads <= allowed) return;
  console::warn(
      fmt::format("--threads {} is more than this process's allowed cores, {}; see its container's quota, or "
                  "how mpirun or srun binds it",
                  *threads, allowed));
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
  on_first_process(call.reducer, [&] {
    protect(inputs);
    check_outputs({trace_file_}, earlier_models());
  });

  RunOptions& run = run_options();
  warn_of_shared_cores(run.threads);
  read_options_.threads = run.threads;
  read_options_.progress = run.progress = console::progress;
  const Stopwatch clock;
  read(call, read_options_);
  const double read_seconds = clock.seconds();

  // Every process must trace if one does, since tracing adds reductions.
  std::optional<Trace> trace;
  if (!trace_file_.empty()) {
    trace.emplace(call.reducer.rank() == 0 ? trace_file_ : "/dev/null");
    run.callback = [&trace](const Iteration& step) {
      trace->add(step);
      return true;
    };
  }
  // The limit covers reading too.
  if (run.time_limit) run.time_limit = std::max(*run.time_limit - read_seconds, 1e-9);
  run.stop = &stop_on_signals();
  const FitReport report = fit(call);
  const double fit_seconds = clock.seconds() - read_seconds;
  console::note(report.notes);
  console::warn(report.warnings);

  interrupted_ = report.status == Status::interrupted;
  const std::string saved = destination(model_file_);
  on_first_process(call.reducer, [&] {
    check_outputs({saved}, inputs);
    save(saved);
    if (trace) trace->commit();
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

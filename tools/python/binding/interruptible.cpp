#include "interruptible.hpp"

#include <atomic>
#include <chrono>
#include <future>

#include "options.hpp"

namespace foursplit::python {
namespace {

constexpr std::chrono::milliseconds signal_interval(50);

Facts respelled(const std::vector<std::string>& messages) {
  Facts list = Facts::list();
  for (const std::string& message : messages) list.push_back(with_argument_names(message));
  return list;
}

}  // namespace

void run_interruptibly(RunOptions& run, const std::function<void()>& work) {
  std::atomic<bool> stop = false;
  run.stop = &stop;
  std::future<void> outcome = std::async(std::launch::async, work);
  for (bool is_over = false; !is_over;) {
    {
      const py::gil_scoped_release released;
      is_over = outcome.wait_for(signal_interval) == std::future_status::ready;
    }
    if (!stop && PyErr_CheckSignals() != 0) stop = true;
  }
  run.stop = nullptr;
  if (stop) throw py::error_already_set();
  outcome.get();
}

Facts to_facts(const FitReport& report) {
  return {{"status", to_string(report.status)}, {"objective", report.objective},
          {"residual", report.residual},        {"iterations", report.iterations},
          {"seconds", report.seconds},          {"warnings", respelled(report.warnings)},
          {"notes", respelled(report.notes)}};
}

}  // namespace foursplit::python

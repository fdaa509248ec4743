#include "commands/trace.hpp"

#include <fmt/format.h>

#include "foursplit/error.hpp"

namespace foursplit::cli {

Trace::Trace(const std::filesystem::path& path) : output_(path) {
  output_.write("iteration,objective,merit,residual,step\n");
}

void Trace::add(const Iteration& step) {
  if (failure_) return;
  try {
    output_.write(fmt::format("{},{},{},{},{}\n", step.iteration, step.objective, step.merit, step.residual,
                              step.step));
  } catch (const Error&) {
    failure_ = std::current_exception();
  }
}

void Trace::commit() {
  if (failure_) std::rethrow_exception(failure_);
  output_.commit();
}

}  // namespace foursplit::cli

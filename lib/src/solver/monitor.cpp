#include "solver/monitor.hpp"

#include <array>

namespace foursplit {

std::string_view to_string(Status status) {
  constexpr std::array names = {"converged", "max_iterations", "time_limit", "interrupted",
                                "diverged",  "feasible",       "not_found"};
  return names.at(static_cast<std::size_t>(status));
}

namespace detail {
namespace {

constexpr std::size_t history_capacity = 400;

void keep_every_other(std::vector<double>& values) {
  for (std::size_t i = 0; 2 * i < values.size(); ++i) values[i] = values[2 * i];
  values.resize((values.size() + 1) / 2);
}

}  // namespace

Monitor::Monitor(const RunOptions& options) : options_(&options) {
  history_.iterations.reserve(history_capacity);
  history_.residuals.reserve(history_capacity);
}

void Monitor::record(Iteration step) {
  step.iteration = ++iterations_;
  remember(static_cast<double>(iterations_), step.residual);
  if (tracing()) pass_on(step);
}

void Monitor::progress(std::string_view stage, double share) const {
  if (!is_branch_ && options_->progress) options_->progress(stage, share);
}

std::optional<Status> Monitor::stop_reason() const {
  if (*refused_ || (options_->stop != nullptr && *options_->stop)) return Status::interrupted;
  if (options_->time_limit && clock_.seconds() >= *options_->time_limit) return Status::time_limit;
  return std::nullopt;
}

Monitor Monitor::branch() const {
  Monitor branch(*options_);
  branch.clock_ = clock_;
  branch.refused_ = refused_;
  branch.is_branch_ = true;
  return branch;
}

void Monitor::absorb(const Monitor& branch) {
  for (std::size_t i = 0; i < branch.history_.iterations.size(); ++i) {
    remember(static_cast<double>(iterations_) + branch.history_.iterations[i], branch.history_.residuals[i]);
  }
  for (Iteration step : branch.held_) {
    step.iteration += iterations_;
    pass_on(step);
  }
  iterations_ += branch.iterations_;
}

void Monitor::pass_on(const Iteration& step) {
  if (is_branch_) {
    held_.push_back(step);
  } else if (!options_->callback(step)) {
    *refused_ = true;
  }
}

void Monitor::remember(double iteration, double residual) {
  if (!history_.iterations.empty() && iteration < history_.iterations.back() + history_stride_) return;
  if (history_.iterations.size() == history_capacity) {
    keep_every_other(history_.iterations);
    keep_every_other(history_.residuals);
    history_stride_ *= 2;
  }
  history_.iterations.push_back(iteration);
  history_.residuals.push_back(residual);
}

}  // namespace detail
}  // namespace foursplit

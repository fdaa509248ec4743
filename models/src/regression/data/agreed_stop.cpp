#include "regression/data/agreed_stop.hpp"

#include <algorithm>
#include <vector>

#include "core/parallel.hpp"
#include "regression/policy.hpp"

namespace foursplit::detail::regression {

bool AgreedStop::stopped() {
  if (reason_) return true;
  const std::optional<Status> reason = monitor_.stop_reason();
  double urgency = !reason ? 0 : *reason == Status::time_limit ? 1 : 2;
  reducer_.max({&urgency, 1});
  if (urgency > 0) reason_ = urgency == 1 ? Status::time_limit : Status::interrupted;
  return reason_.has_value();
}

void AgreedStop::note(Status status) {
  if (status == Status::max_iterations || status == Status::diverged) shortfall_ = status;
}

void AgreedStop::for_each(std::size_t count, FunctionRef<void(std::size_t, AgreedStop&)> task) {
  std::vector<Monitor> branches(count, monitor_.branch());
  std::vector<Status> statuses(count);
  const auto run = [&](std::size_t index, std::size_t /*thread*/) {
    AgreedStop stop(branches[index], reducer_);
    task(index, stop);
    statuses[index] = stop.status();
  };
  // With many more threads than fits, they do more good inside each fit's passes. So they do in a last fit
  // that would run alone.
  const std::size_t threads = thread_count();
  const bool side_by_side = reducer_.size() == 1 && threads <= 4 * count;
  const std::size_t together = !side_by_side ? 0 : count % threads == 1 ? count - 1 : count;
  parallel_for(together, run);
  for (std::size_t index = together; index < count; ++index) run(index, 0);
  for (std::size_t index = 0; index < count; ++index) {
    monitor_.absorb(branches[index]);
    note(statuses[index]);
  }
}

void AgreedStop::in_batches(std::string_view stage, std::size_t count,
                            FunctionRef<void(std::size_t, AgreedStop&)> task) {
  const std::size_t batch = std::max(policy::fits_per_batch, reducer_.size() == 1 ? thread_count() : 1);
  for (std::size_t done = 0; done < count && !stopped(); done += batch) {
    monitor_.progress(stage, static_cast<double>(done) / static_cast<double>(count));
    for_each(std::min(batch, count - done), [&](std::size_t index, AgreedStop& stop) {
      if (!stop.stopped()) task(done + index, stop);
    });
  }
}

}  // namespace foursplit::detail::regression

#include "feasibility/search/restarts.hpp"

#include <algorithm>
#include <atomic>
#include <vector>

#include "core/parallel.hpp"

namespace foursplit::detail::feasibility {

constexpr std::string_view stage = "searching";

/// Consecutive attempts that run at once. Each may use what the earlier ones have left so far, which is
/// never less than its true share; one that turns out to have used more is run again.
class RestartBatch {
 public:
  RestartBatch(std::size_t lanes, std::int64_t budget)
      : progress_(lanes), budget_(budget), last_needed_(lanes) {}

  std::size_t lanes() const { return progress_.size(); }

  /// Notes how far a lane has come, and returns how far it may go.
  std::int64_t report(std::size_t lane, std::int64_t taken) {
    progress_[lane].steps.store(taken, std::memory_order_relaxed);
    if (lane > last_needed_) return 0;
    std::int64_t left = budget_;
    for (std::size_t i = 0; i < lane; ++i) left -= progress_[i].steps.load(std::memory_order_relaxed);
    return left;
  }

  void call_off_after(std::size_t lane) {
    std::size_t last = last_needed_;
    while (lane < last && !last_needed_.compare_exchange_weak(last, lane)) {
    }
  }

 private:
  struct alignas(64) Progress {
    std::atomic<std::int64_t> steps = 0;
  };
  std::vector<Progress> progress_;
  std::int64_t budget_;
  std::atomic<std::size_t> last_needed_;
};

bool Allowance::take() {
  if (taken_ % 8 == 0) {
    allowed_ = batch_->report(lane_, taken_);
    // A lone attempt runs on the calling thread, which alone may call back.
    if (batch_->lanes() == 1) monitor_->progress(stage, std::numeric_limits<double>::quiet_NaN());
  }
  refused_ = refused_ || taken_ >= allowed_ || monitor_->stop_reason();
  if (!refused_) ++taken_;
  return !refused_;
}

namespace {

class Restarts {
 public:
  Restarts(const RestartPlan& plan, Monitor& monitor, FunctionRef<Candidate(std::size_t, Allowance&)> attempt)
      : plan_(plan), monitor_(monitor), attempt_(attempt), left_(plan.budget) {}

  Candidate run() {
    do {
      // A callback should see the first attempt as it happens, so that it can stop it.
      const bool alone = thread_count() == 1 || (next_ == 0 && monitor_.tracing());
      const std::size_t last = next_ < plan_.least_attempts && plan_.least_attempts > 1 ? plan_.least_attempts
                                                                                        : plan_.most_attempts;
      run_batch(std::min(alone ? 1 : 4 * thread_count(), last - next_));
      monitor_.progress(stage, 1 - static_cast<double>(left_) / static_cast<double>(plan_.budget));
    } while (!is_over() && !monitor_.stop_reason());
    return std::move(best_);
  }

 private:
  struct Lane {
    Monitor branch;
    Candidate candidate = {};
    std::int64_t steps = 0;
  };

  bool is_over() const {
    return left_ <= 0 || next_ >= plan_.most_attempts || (best_.feasible && next_ >= plan_.least_attempts);
  }

  void run_lane(RestartBatch& batch, std::size_t position, std::size_t index, Lane& lane) {
    if (index > 0 && batch.report(position, 0) <= 0) return;
    Allowance allowance(batch, position, index == 0 ? monitor_ : lane.branch);
    lane.candidate = attempt_(index, allowance);
    lane.steps = allowance.taken();
    batch.report(position, lane.steps);
    if (lane.candidate.feasible && index + 1 >= plan_.least_attempts) batch.call_off_after(position);
  }

  void run_batch(std::size_t width) {
    RestartBatch batch(width, left_);
    std::vector<Lane> lanes(width, Lane{monitor_.branch()});
    parallel_for(width, [&](std::size_t i, std::size_t) { run_lane(batch, i, next_ + i, lanes[i]); });
    for (Lane& lane : lanes) {
      if (lane.steps > left_) {
        RestartBatch exact(1, left_);
        lane = Lane{monitor_.branch()};
        run_lane(exact, 0, next_, lane);
      }
      monitor_.absorb(lane.branch);
      left_ -= lane.steps;
      ++next_;
      if (lane.candidate.beats(best_)) best_ = std::move(lane.candidate);
      if (is_over()) return;
    }
  }

  const RestartPlan& plan_;
  Monitor& monitor_;
  FunctionRef<Candidate(std::size_t, Allowance&)> attempt_;
  std::int64_t left_;
  std::size_t next_ = 0;
  Candidate best_;
};

}  // namespace

Candidate run_restarts(const RestartPlan& plan, Monitor& monitor,
                       FunctionRef<Candidate(std::size_t, Allowance&)> attempt) {
  return Restarts(plan, monitor, attempt).run();
}

}  // namespace foursplit::detail::feasibility

#include "core/parallel.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <exception>
#include <mutex>
#include <numeric>
#include <system_error>
#include <thread>
#include <vector>

#include "core/allowed_threads.hpp"
#include "core/blas_threads.hpp"

namespace foursplit::detail {
namespace {

using Task = FunctionRef<void(std::size_t, std::size_t)>;

thread_local Team* current_team = nullptr;
thread_local bool inside_task = false;

/// Returns once `value` is not `old`. Spins briefly first: loops follow each other faster than a wake-up.
void await_change(const std::atomic<std::uint32_t>& value, std::uint32_t old) {
  const auto give_up = std::chrono::steady_clock::now() + std::chrono::microseconds(50);
  while (value.load() == old) {
    if (std::chrono::steady_clock::now() > give_up) value.wait(old);
  }
}

/// One loop. It is shared, since a late helper may look at it after the caller has gone on.
struct Loop {
  Loop(std::size_t task_count, Task body) : count(task_count), task(body) {}

  void work(std::size_t thread) {
    for (std::size_t index = next++; index < count; index = next++) {
      try {
        if (index < failed_index) task(index, thread);
      } catch (...) {
        const std::lock_guard lock(failure_mutex);
        if (index < failed_index) {
          failed_index = index;
          failure = std::current_exception();
        }
      }
      if (++finished == count) {
        done = 1;
        done.notify_one();
      }
    }
  }

  const std::size_t count;
  const Task task;
  std::atomic<std::size_t> next = 0;
  std::atomic<std::size_t> finished = 0;
  std::atomic<std::size_t> failed_index = SIZE_MAX;
  std::atomic<std::uint32_t> done = 0;
  std::mutex failure_mutex;
  std::exception_ptr failure;
};

}  // namespace

class Team {
 public:
  explicit Team(std::size_t size) : size_(prepare_blas_for(size)) {}
  ~Team() { publish(nullptr); }
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;

  std::size_t size() const { return size_; }

  void run(std::size_t count, Task task) {
    hire(std::min(count, size_) - 1);
    const auto loop = std::make_shared<Loop>(count, task);
    publish(loop);
    inside_task = true;
    loop->work(0);
    inside_task = false;
    await_change(loop->done, 0);
    if (loop->failure) std::rethrow_exception(loop->failure);
  }

 private:
  void hire(std::size_t wanted) {
    try {
      while (helpers_.size() < wanted) {
        helpers_.emplace_back(
            [this, thread = helpers_.size() + 1, seen = generation_.load()] { help(thread, seen); });
      }
    } catch (const std::system_error&) {
      size_ = helpers_.size() + 1;  // The system has no more threads; those we have do the work.
    }
  }

  /// No loop sends the helpers home.
  void publish(std::shared_ptr<Loop> loop) {
    {
      const std::lock_guard lock(mutex_);
      loop_ = std::move(loop);
      ++generation_;
    }
    generation_.notify_all();
  }

  void help(std::size_t thread, std::uint32_t seen) {
    const SerialBlas serial_blas;
    inside_task = true;
    while (true) {
      await_change(generation_, seen);
      std::unique_lock lock(mutex_);
      seen = generation_;
      const std::shared_ptr<Loop> loop = loop_;
      lock.unlock();
      if (!loop) return;
      loop->work(thread);
    }
  }

  SerialBlas serial_blas_;
  std::size_t size_;
  std::mutex mutex_;
  std::shared_ptr<Loop> loop_;
  std::atomic<std::uint32_t> generation_ = 0;
  std::vector<std::jthread> helpers_;  // Last, so that they are joined before the rest goes.
};

ThreadScope::ThreadScope(std::optional<std::int64_t> threads) {
  if (current_team != nullptr || inside_task) return;
  team_ = std::make_unique<Team>(threads ? std::max<std::int64_t>(*threads, 1) : default_threads());
  current_team = team_.get();
}

ThreadScope::~ThreadScope() {
  if (team_) current_team = nullptr;
}

std::size_t thread_count() { return current_team == nullptr || inside_task ? 1 : current_team->size(); }

void parallel_for(std::size_t count, Task task) {
  if (count > 1 && thread_count() > 1) {
    current_team->run(count, task);
  } else {
    for (std::size_t index = 0; index < count; ++index) task(index, 0);
  }
}

void parallel_blocks(std::size_t count, std::size_t block, FunctionRef<void(std::size_t, std::size_t)> task) {
  parallel_for((count + block - 1) / block, [&](std::size_t index, std::size_t) {
    task(index * block, std::min(count, (index + 1) * block));
  });
}

double parallel_sum(std::size_t count, std::size_t block,
                    FunctionRef<double(std::size_t, std::size_t)> part) {
  if (count <= block) return part(0, count);
  std::vector<double> parts((count + block - 1) / block);
  parallel_blocks(count, block,
                  [&](std::size_t begin, std::size_t end) { parts[begin / block] = part(begin, end); });
  return std::accumulate(parts.begin(), parts.end(), 0.0);
}

}  // namespace foursplit::detail

#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>

#include "core/function_ref.hpp"

namespace foursplit::detail {

class Team;

/// Gives the calling thread helpers for the parallel loops below, and holds BLAS to one thread, until it
/// ends. Every entry point that does heavy work opens one; inside another it changes nothing. Helpers start
/// at the first loop that needs them.
///
/// These are not OpenMP loops because those end in a barrier that waits for every thread, which stalls
/// each loop for a time slice on a busy machine. Here the caller takes any task that no helper has begun.
class ThreadScope {
 public:
  /// Without a count, as many threads as the process's affinity allows.
  explicit ThreadScope(std::optional<std::int64_t> threads = std::nullopt);
  ~ThreadScope();
  ThreadScope(const ThreadScope&) = delete;
  ThreadScope& operator=(const ThreadScope&) = delete;

 private:
  std::unique_ptr<Team> team_;
};

/// How many threads a loop started here would use: 1 inside a parallel task or outside a ThreadScope.
std::size_t thread_count();

/// Runs task(index, thread) for each index below `count`, begun in order. `thread` is below
/// thread_count(), for scratch space. If tasks throw, the lowest index's exception comes out.
void parallel_for(std::size_t count, FunctionRef<void(std::size_t index, std::size_t thread)> task);

/// Runs task(begin, end) on consecutive ranges of at most `block`. The ranges do not depend on the threads.
void parallel_blocks(std::size_t count, std::size_t block,
                     FunctionRef<void(std::size_t begin, std::size_t end)> task);

/// Adds up part(begin, end) over those ranges in their order, so any thread count gives the same bits.
double parallel_sum(std::size_t count, std::size_t block,
                    FunctionRef<double(std::size_t begin, std::size_t end)> part);

}  // namespace foursplit::detail

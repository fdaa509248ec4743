#include "input/chunks.hpp"

#include <algorithm>
#include <exception>
#include <mutex>

#include "core/parallel.hpp"

namespace foursplit::detail {

std::size_t wave_size() { return thread_count() == 1 ? 1 : std::min<std::size_t>(8 * thread_count(), 128); }

void parse_in_waves(TextSource& source, FunctionRef<void(const Chunk&, std::size_t)> parse,
                    FunctionRef<void(std::size_t)> take) {
  std::vector<Chunk> chunks(thread_count());
  std::vector<std::exception_ptr> errors(wave_size());
  std::mutex mutex;
  bool ended = false;
  // Waves start small: a short file starts no thread, and later chunks find the common words known.
  for (std::size_t wave = 1; !ended; wave = source.is_drained() ? 1 : std::min(2 * wave, errors.size())) {
    std::size_t filled = 0;
    // The threads take turns to read, so that one decompresses while the others parse.
    parallel_for(wave, [&](std::size_t, std::size_t thread) {
      std::unique_lock lock(mutex);
      if (ended) return;
      const std::size_t slot = filled++;
      try {
        ended = !source.next(chunks[thread]);
        if (ended) {
          --filled;
          return;
        }
        lock.unlock();
        parse(chunks[thread], slot);
      } catch (...) {
        errors[slot] = std::current_exception();
        if (lock.owns_lock()) ended = true;
      }
    });
    for (std::size_t slot = 0; slot < filled; ++slot) {
      if (errors[slot]) std::rethrow_exception(errors[slot]);
      take(slot);
    }
    source.report_progress();
  }
}

}  // namespace foursplit::detail

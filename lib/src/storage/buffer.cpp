// The library's one memory policy. A fit makes and frees many arrays, and faulting their pages in anew can
// cost more than the arithmetic on them. So all but small buffers come from a pool of huge pages, which are
// reused. The host's malloc is left as it is.

#include "storage/buffer.hpp"

#include <pthread.h>
#include <sys/mman.h>

#include <algorithm>
#include <cstdint>
#include <mutex>

namespace foursplit::detail {
namespace {

#if defined(__SANITIZE_ADDRESS__)
#define FOURSPLIT_ADDRESS_SANITIZER
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define FOURSPLIT_ADDRESS_SANITIZER
#endif
#endif

constexpr std::size_t cache_line = 64;
constexpr std::size_t huge_page = std::size_t{2} << 20U;
/// The pool keeps this much idle memory, and half as much as is in use.
constexpr std::size_t always_kept = std::size_t{16} << 20U;
#ifdef FOURSPLIT_ADDRESS_SANITIZER
constexpr std::size_t least_pooled = SIZE_MAX;  // It sees no overrun inside the pool.
#else
constexpr std::size_t least_pooled = std::size_t{16} << 10U;
#endif

constexpr std::size_t round_up(std::size_t size, std::size_t unit) { return (size + unit - 1) / unit * unit; }

struct Range {
  std::byte* begin;
  std::byte* end;

  std::size_t size() const { return end - begin; }
  /// The whole huge pages inside.
  Range pages() const {
    const auto address = reinterpret_cast<std::uintptr_t>(begin);
    const std::size_t lead = std::min(round_up(address, huge_page) - address, size());
    return {begin + lead, begin + lead + (size() - lead) / huge_page * huge_page};
  }
};

void unmap(Range range) {
  if (range.size() > 0) munmap(range.begin, range.size());
}

Range map_pages(std::size_t bytes) {
  const std::size_t padded = bytes + huge_page - 1;  // Holds exactly `bytes` of aligned pages.
  void* memory = mmap(nullptr, padded, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) throw std::bad_alloc();
  auto* const begin = static_cast<std::byte*>(memory);
  const Range pages = Range{begin, begin + padded}.pages();
  unmap({begin, pages.begin});
  unmap({pages.end, begin + padded});
  madvise(pages.begin, pages.size(), MADV_HUGEPAGE);
  return pages;
}

class Pool {
 public:
  /// Never destroyed, since a static buffer may outlive it.
  static Pool& instance() {
    static Pool* const pool = [] {
      const auto unlock = [] { instance().mutex_.unlock(); };
      pthread_atfork([] { instance().mutex_.lock(); }, unlock, unlock);
      return new Pool;
    }();
    return *pool;
  }

  void* take(std::size_t bytes) {
    const std::lock_guard lock(mutex_);
    // Each buffer and each fragment of a page can add a range, and give() must not allocate.
    const std::size_t most_ranges = idle_.size() + 2 * buffers_ + 4;
    if (idle_.capacity() < most_ranges) idle_.reserve(2 * most_ranges);
    auto range = best_fit(bytes);
    if (range == idle_.end()) {
      // Idle pages go back before new ones come, so keeping them does not raise the peak.
      const std::size_t fresh = round_up(bytes, huge_page);
      shrink_by(fresh);
      add(map_pages(fresh));
      range = best_fit(bytes);
    }
    std::byte* const memory = std::exchange(range->begin, range->begin + bytes);
    if (range->size() == 0) idle_.erase(range);
    idle_bytes_ -= bytes;
    used_bytes_ += bytes;
    ++buffers_;
    return memory;
  }

  void give(Range range) {
    const std::lock_guard lock(mutex_);
    add(range);
    used_bytes_ -= range.size();
    --buffers_;
    const std::size_t kept = always_kept + used_bytes_ / 2;
    if (idle_bytes_ > kept) shrink_by(round_up(idle_bytes_ - kept, huge_page));
  }

 private:
  std::vector<Range>::iterator best_fit(std::size_t bytes) {
    auto best = idle_.end();
    for (auto range = idle_.begin(); range != idle_.end(); ++range) {
      if (range->size() >= bytes && (best == idle_.end() || range->size() < best->size())) best = range;
    }
    return best;
  }

  void add(Range range) {
    idle_bytes_ += range.size();
    auto next = std::ranges::lower_bound(idle_, range.begin, {}, &Range::begin);
    if (next != idle_.end() && next->begin == range.end) {
      range.end = next->end;
      next = idle_.erase(next);
    }
    if (next != idle_.begin() && (next - 1)->end == range.begin) {
      (next - 1)->end = range.end;
    } else {
      idle_.insert(next, range);
    }
  }

  /// Returns idle pages to the system: `bytes` of them, if there are so many.
  void shrink_by(std::size_t bytes) {
    for (std::size_t i = idle_.size(); i-- > 0 && bytes > 0;) {
      const Range range = idle_[i];
      Range pages = range.pages();
      const bool splits = pages.end != range.end;
      if (pages.size() == 0 || (splits && idle_.size() + buffers_ >= idle_.capacity())) continue;
      pages.begin = pages.end - std::min(pages.size(), bytes);
      unmap(pages);
      bytes -= pages.size();
      idle_bytes_ -= pages.size();
      const auto place = idle_.begin() + static_cast<std::ptrdiff_t>(i);
      place->end = pages.begin;
      const auto next = place->size() == 0 ? idle_.erase(place) : place + 1;
      if (splits) idle_.insert(next, {pages.end, range.end});
    }
  }

  std::mutex mutex_;
  std::vector<Range> idle_;  ///< By address, and none touching.
  std::size_t idle_bytes_ = 0;
  std::size_t used_bytes_ = 0;
  std::size_t buffers_ = 0;
};

}  // namespace

void* allocate_buffer(std::size_t bytes) {
  if (bytes < least_pooled) return ::operator new(bytes, std::align_val_t{cache_line});
  return Pool::instance().take(round_up(bytes, cache_line));
}

void release_buffer(void* memory, std::size_t bytes) noexcept {
  if (bytes < least_pooled) return ::operator delete(memory, std::align_val_t{cache_line});
  auto* const begin = static_cast<std::byte*>(memory);
  Pool::instance().give({begin, begin + round_up(bytes, cache_line)});
}

}  // namespace foursplit::detail

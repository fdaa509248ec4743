#include "storage/buffer.hpp"

#include <sys/mman.h>

namespace foursplit::detail {
namespace {

constexpr std::align_val_t cache_line{64};
// From here up, memory is mapped directly: it goes back to the system when freed, which bounds the peak.
constexpr std::size_t mapped_bytes = std::size_t{4} << 20U;

}  // namespace

void* allocate_buffer(std::size_t bytes) {
  if (bytes < mapped_bytes) return ::operator new(bytes, cache_line);
  void* memory = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) throw std::bad_alloc();
  madvise(memory, bytes, MADV_HUGEPAGE);
  return memory;
}

void release_buffer(void* memory, std::size_t bytes) noexcept {
  if (bytes < mapped_bytes) {
    ::operator delete(memory, cache_line);
  } else {
    munmap(memory, bytes);
  }
}

}  // namespace foursplit::detail

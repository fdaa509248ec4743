#include "frame/heap.hpp"

#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>
#include <cstdlib>

namespace foursplit::cli {

void prepare_heap() {
#ifdef __GLIBC__
  constexpr int megabyte = 1 << 20;
  constexpr int kept = 16 * megabyte;
  mallopt(M_MMAP_THRESHOLD, 4 * megabyte);
  mallopt(M_TRIM_THRESHOLD, kept + 4 * megabyte);
  char* const begin = static_cast<char*>(sbrk(0));
  mallopt(M_TOP_PAD, kept);
  // A request that the heap cannot meet makes it grow by that much.
  void* volatile growth = std::malloc(megabyte);
  std::free(growth);
  char* const end = static_cast<char*>(sbrk(0));
  char* const page = begin - reinterpret_cast<std::uintptr_t>(begin) % sysconf(_SC_PAGESIZE);
  if (end > begin) madvise(page, end - page, MADV_HUGEPAGE);
#endif
}

}  // namespace foursplit::cli

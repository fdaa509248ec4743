#include "input/pieces.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <memory>

namespace foursplit::detail {

void discard_pages(void* memory, std::size_t bytes) {
  static const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  if (bytes >= 4 * page && std::align(page, page, memory, bytes) != nullptr) {
    madvise(memory, bytes / page * page, MADV_DONTNEED);
  }
}

}  // namespace foursplit::detail

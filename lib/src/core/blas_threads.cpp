#include "core/blas_threads.hpp"

#include <dlfcn.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include <algorithm>
#include <cstdint>
#include <mutex>
#include <vector>

#include "core/fail.hpp"

namespace foursplit::detail {
namespace {

/// What OpenBLAS maps for each thread that is inside it, and a little for its bookkeeping.
constexpr std::size_t buffer_bytes = std::size_t{129} << 20U;

/// Looked up at run time, since the system may supply any BLAS.
template <class Signature>
Signature* find_symbol(const char* name) {
  return reinterpret_cast<Signature*>(dlsym(RTLD_DEFAULT, name));
}

/// A library's number of threads, where that library is loaded.
template <class Count>
class ThreadSetting {
 public:
  ThreadSetting() = default;
  ThreadSetting(const char* getter, const char* setter)
      : get_(find_symbol<Count()>(getter)), set_(find_symbol<void(Count)>(setter)) {}

  Count exchange(Count count) const {
    if (get_ == nullptr || set_ == nullptr) return 1;
    const Count earlier = get_();
    if (earlier != count) set_(count);
    return earlier;
  }

 private:
  Count (*get_)() = nullptr;
  void (*set_)(Count) = nullptr;
};

struct Blas {
  enum class Build { serial, threads, openmp };
  int (*const get_build)() = find_symbol<int()>("openblas_get_parallel");
  const Build build = get_build == nullptr ? Build::threads : static_cast<Build>(get_build());
  const ThreadSetting<int> openblas{"openblas_get_num_threads", "openblas_set_num_threads"};
  const ThreadSetting<std::int64_t> blis{"bli_thread_get_num_threads", "bli_thread_set_num_threads"};
  /// OpenBLAS's OpenMP build follows the calling thread's count, and sets it along with its own.
  const ThreadSetting<int> openmp = build == Build::openmp
                                        ? ThreadSetting<int>("omp_get_max_threads", "omp_set_num_threads")
                                        : ThreadSetting<int>();
  void* (*const take_buffer)(int) = find_symbol<void*(int)>("blas_memory_alloc");
  void (*const return_buffer)(void*) = find_symbol<void(void*)>("blas_memory_free");

  std::mutex mutex;
  int holders = 0;
  int host_openblas_threads = 1;
  std::int64_t host_blis_threads = 1;
  std::size_t buffers = 0;  ///< Known to be mapped.
};

Blas& blas() {
  static Blas only;
  return only;
}

rlim_t memory_limit() {
  rlimit address_space = {RLIM_INFINITY, RLIM_INFINITY};
  rlimit data = address_space;
  getrlimit(RLIMIT_AS, &address_space);
  getrlimit(RLIMIT_DATA, &data);
  return std::min(address_space.rlim_cur, data.rlim_cur);
}

bool has_room_for_buffer() {
  void* const trial = mmap(nullptr, buffer_bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  return trial != MAP_FAILED && munmap(trial, buffer_bytes) == 0;
}

}  // namespace

SerialBlas::SerialBlas() : host_openmp_threads_(blas().openmp.exchange(1)) {
  Blas& library = blas();
  const std::lock_guard lock(library.mutex);
  if (library.holders++ > 0) return;
  library.host_openblas_threads = library.openblas.exchange(1);
  library.host_blis_threads = library.blis.exchange(1);
}

SerialBlas::~SerialBlas() {
  Blas& library = blas();
  const std::lock_guard lock(library.mutex);
  if (--library.holders == 0) {
    library.openblas.exchange(library.host_openblas_threads);
    library.blis.exchange(library.host_blis_threads);
  }
  library.openmp.exchange(host_openmp_threads_);
}

const char* blas_kernels() {
  auto* const name = find_symbol<char*()>("openblas_get_corename");
  return name != nullptr ? name() : "";
}

// OpenBLAS tries for ever to map a buffer that does not fit, and keeps those that it has. So under a limit on
// memory they are mapped here, while a failure can be told, in a quarter of the limit at most.
std::size_t prepare_blas_for(std::size_t wanted) {
  Blas& library = blas();
  if (library.build == Blas::Build::serial) wanted = 1;  // That build has no locks.
  const rlim_t limit = memory_limit();
  if (limit == RLIM_INFINITY || library.take_buffer == nullptr || library.return_buffer == nullptr)
    return wanted;
  wanted = std::clamp<std::size_t>(limit / 4 / buffer_bytes, 1, wanted);

  const std::lock_guard lock(library.mutex);
  if (wanted <= library.buffers) return wanted;
  std::vector<void*> taken;
  taken.reserve(wanted);
  while (taken.size() < wanted && has_room_for_buffer()) taken.push_back(library.take_buffer(0));
  for (void* const buffer : taken) library.return_buffer(buffer);
  library.buffers = std::max(library.buffers, taken.size());
  if (library.buffers == 0) {
    fail(
        "out of memory: the process is limited to {} MB (ulimit), which leaves OpenBLAS less than its 128 MB",
        limit >> 20U);
  }
  return library.buffers;
}

}  // namespace foursplit::detail

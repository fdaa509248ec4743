#include "core/blas_threads.hpp"

#include <dlfcn.h>

#include <mutex>

namespace foursplit::detail {
namespace {

/// Looked up at run time, since the system may supply another BLAS.
template <class Signature>
Signature* find_symbol(const char* name) {
  return reinterpret_cast<Signature*>(dlsym(RTLD_DEFAULT, name));
}

/// Sets the count and returns the earlier one.
int exchange_blas_threads(int count) {
  static auto* const get = find_symbol<int()>("openblas_get_num_threads");
  static auto* const set = find_symbol<void(int)>("openblas_set_num_threads");
  if (get == nullptr || set == nullptr) return 1;
  const int earlier = get();
  if (earlier != count) set(count);
  return earlier;
}

std::mutex mutex;
int holders = 0;
int host_threads = 1;

}  // namespace

SerialBlas::SerialBlas() {
  const std::lock_guard lock(mutex);
  if (holders++ == 0) host_threads = exchange_blas_threads(1);
}

SerialBlas::~SerialBlas() {
  const std::lock_guard lock(mutex);
  if (--holders == 0) exchange_blas_threads(host_threads);
}

void dismiss_blas_threads() {
  exchange_blas_threads(1);
  if (auto* const shut_down = find_symbol<int()>("blas_thread_shutdown_")) shut_down();
}

}  // namespace foursplit::detail

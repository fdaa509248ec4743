#pragma once

#include <cstddef>
#include <type_traits>

namespace foursplit::detail {

/// The size of this processor's vectors: 64 with AVX-512, 32 with AVX2 and FMA, and otherwise 16. Kernels of
/// different widths round differently. The levels are those by which FOURSPLIT_VECTORIZED picks a clone.
inline std::size_t vector_bytes() {
#if defined(__x86_64__)
  if (__builtin_cpu_supports("x86-64-v4")) return 64;
  if (__builtin_cpu_supports("x86-64-v3")) return 32;
#endif
  return 16;
}

template <std::size_t Bytes>
using VectorBytes = std::integral_constant<std::size_t, Bytes>;

#if defined(__x86_64__)
template <class Kernel>
__attribute__((target("avx512f,avx512vl,avx512dq,fma"), flatten)) void run_with_avx512(const Kernel& kernel) {
  kernel(VectorBytes<64>());
}
template <class Kernel>
__attribute__((target("avx2,fma"), flatten)) void run_with_avx2(const Kernel& kernel) {
  kernel(VectorBytes<32>());
}
#endif

/// Calls kernel(VectorBytes<vector_bytes()>()), compiled for those vectors. It is for templates, and for
/// kernels whose shape depends on the registers; a plain loop takes FOURSPLIT_VECTORIZED.
template <class Kernel>
void with_widest_vectors(const Kernel& kernel) {
#if defined(__x86_64__)
  const std::size_t bytes = vector_bytes();
  if (bytes == 64) return run_with_avx512(kernel);
  if (bytes == 32) return run_with_avx2(kernel);
#endif
  kernel(VectorBytes<16>());
}

}  // namespace foursplit::detail

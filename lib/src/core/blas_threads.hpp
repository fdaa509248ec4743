#pragma once

#include <cstddef>

namespace foursplit::detail {

/// Holds BLAS to one thread while any instance lives, then restores its count. Our own threads split large
/// products, and two pools that spin at once are many times slower than one. Each thread that calls BLAS
/// needs one, since OpenMP keeps its count by thread.
class SerialBlas {
 public:
  SerialBlas();
  ~SerialBlas();
  SerialBlas(const SerialBlas&) = delete;
  SerialBlas& operator=(const SerialBlas&) = delete;

 private:
  int host_openmp_threads_;
};

/// The processor that OpenBLAS has picked its kernels for. Empty with another BLAS.
const char* blas_kernels();

/// How many of `wanted` threads can be inside BLAS at once. Throws an Error if not even one can.
std::size_t prepare_blas_for(std::size_t wanted);

}  // namespace foursplit::detail

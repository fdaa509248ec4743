#pragma once

namespace foursplit::detail {

/// Holds OpenBLAS to one thread while any instance lives, then restores its count. Our own threads split
/// large products, and two pools that spin at once are many times slower than one.
class SerialBlas {
 public:
  SerialBlas();
  ~SerialBlas();
  SerialBlas(const SerialBlas&) = delete;
  SerialBlas& operator=(const SerialBlas&) = delete;
};

/// For a program, not a library: ends the threads that OpenBLAS starts on loading, which spin for a while.
void dismiss_blas_threads();

}  // namespace foursplit::detail

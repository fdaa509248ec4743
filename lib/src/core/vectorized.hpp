#pragma once

/// Compiles a function for AVX-512, AVX2 with FMA and the baseline, and picks one when the program loads.
/// Put it on a non-template function in an anonymous namespace or its own file (Clang refuses clones of
/// templates). A sum needs `#pragma omp simd reduction` to use the vectors.
#if defined(__x86_64__) && !defined(__SANITIZE_THREAD__)
#define FOURSPLIT_VECTORIZED __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define FOURSPLIT_VECTORIZED
#endif

/// For the helpers of such a function, which are compiled for the baseline unless they are inlined into it.
#define FOURSPLIT_INLINE inline __attribute__((always_inline))

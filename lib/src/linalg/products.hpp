#pragma once

#include <cstddef>

/// Products of packed column-major matrices, by BLAS.
namespace foursplit::detail {

/// c = op(a) · op(b), where op(a) is m × k and `ops` is such as "NT". With `b_rows`, b is the top of a taller
/// matrix.
void multiply(const char* ops, std::size_t m, std::size_t n, std::size_t k, const double* a, const double* b,
              double* c, std::size_t b_rows = 0);

/// The lower triangle of c = op(a) · op(a)ᵀ + keep · c, where op(a) is n × k.
void add_gram(const char* op, std::size_t n, std::size_t k, const double* a, double keep, double* c);

}  // namespace foursplit::detail

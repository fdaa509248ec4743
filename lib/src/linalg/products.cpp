#include "linalg/products.hpp"

#include <cblas.h>

#include "linalg/lapack.hpp"

namespace foursplit::detail {
namespace {

CBLAS_TRANSPOSE operation(char letter) { return letter == 'N' ? CblasNoTrans : CblasTrans; }
lapack_int stride(std::size_t rows) { return dimension(std::max<std::size_t>(rows, 1)); }

}  // namespace

void multiply(const char* ops, std::size_t m, std::size_t n, std::size_t k, const double* a, const double* b,
              double* c, std::size_t b_rows) {
  if (b_rows == 0) b_rows = ops[1] == 'N' ? k : n;
  cblas_dgemm(CblasColMajor, operation(ops[0]), operation(ops[1]), dimension(m), dimension(n), dimension(k),
              1, a, stride(ops[0] == 'N' ? m : k), b, stride(b_rows), 0, c, stride(m));
}

void add_gram(const char* op, std::size_t n, std::size_t k, const double* a, double keep, double* c) {
  cblas_dsyrk(CblasColMajor, CblasLower, operation(op[0]), dimension(n), dimension(k), 1, a,
              stride(op[0] == 'N' ? n : k), keep, c, stride(n));
}

}  // namespace foursplit::detail

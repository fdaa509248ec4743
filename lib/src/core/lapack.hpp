#pragma once

#include <cstddef>
#include <limits>
#include <vector>

// Armadillo declares some of these in its own way, so no file may include both. The trailing sizes are the
// lengths of Fortran's character arguments.
extern "C" {
void dgemm_(const char* transpose_a, const char* transpose_b, const int* m, const int* n, const int* k,
            const double* alpha, const double* a, const int* lda, const double* b, const int* ldb,
            const double* beta, double* c, const int* ldc, std::size_t, std::size_t);
void dsyrk_(const char* triangle, const char* transpose, const int* n, const int* k, const double* alpha,
            const double* a, const int* lda, const double* beta, double* c, const int* ldc, std::size_t,
            std::size_t);
void dpotrf_(const char* triangle, const int* n, double* a, const int* lda, int* info, std::size_t);
void dpotrs_(const char* triangle, const int* n, const int* sides, const double* a, const int* lda, double* b,
             const int* ldb, int* info, std::size_t);
void dpotri_(const char* triangle, const int* n, double* a, const int* lda, int* info, std::size_t);
void dtrtri_(const char* triangle, const char* unit, const int* n, double* a, const int* lda, int* info,
             std::size_t, std::size_t);
void dsyev_(const char* job, const char* triangle, const int* n, double* a, const int* lda, double* w,
            double* work, const int* lwork, int* info, std::size_t, std::size_t);
void dsyevd_(const char* job, const char* triangle, const int* n, double* a, const int* lda, double* w,
             double* work, const int* lwork, int* iwork, const int* liwork, int* info, std::size_t,
             std::size_t);
void dsytrd_(const char* triangle, const int* n, double* a, const int* lda, double* d, double* e, double* tau,
             double* work, const int* lwork, int* info, std::size_t);
void dsterf_(const int* n, double* d, double* e, int* info);
void dstedc_(const char* job, const int* n, double* d, double* e, double* z, const int* ldz, double* work,
             const int* lwork, int* iwork, const int* liwork, int* info, std::size_t);
void dstemr_(const char* job, const char* range, const int* n, double* d, double* e, const double* lower,
             const double* upper, const int* first, const int* last, int* found, double* w, double* z,
             const int* ldz, const int* nzc, int* support, int* try_accuracy, double* work, const int* lwork,
             int* iwork, const int* liwork, int* info, std::size_t, std::size_t);
void dormtr_(const char* side, const char* triangle, const char* transpose, const int* m, const int* n,
             double* a, const int* lda, const double* tau, double* c, const int* ldc, double* work,
             const int* lwork, int* info, std::size_t, std::size_t, std::size_t);
void dgesvd_(const char* job_u, const char* job_vt, const int* m, const int* n, double* a, const int* lda,
             double* s, double* u, const int* ldu, double* vt, const int* ldvt, double* work,
             const int* lwork, int* info, std::size_t, std::size_t);
void dgesdd_(const char* job, const int* m, const int* n, double* a, const int* lda, double* s, double* u,
             const int* ldu, double* vt, const int* ldvt, double* work, const int* lwork, int* iwork,
             int* info, std::size_t);
void dgeqrf_(const int* m, const int* n, double* a, const int* lda, double* tau, double* work,
             const int* lwork, int* info);
void dgeqp3_(const int* m, const int* n, double* a, const int* lda, int* pivots, double* tau, double* work,
             const int* lwork, int* info);
void dormqr_(const char* side, const char* transpose, const int* m, const int* n, const int* k, double* a,
             const int* lda, const double* tau, double* c, const int* ldc, double* work, const int* lwork,
             int* info, std::size_t, std::size_t);
}

namespace foursplit::detail {

/// c = op(a) · op(b), for packed column-major matrices, where op(a) is m × k and `ops` is such as "NT".
/// With `b_rows`, b is the top of a taller matrix.
inline void multiply(const char* ops, int m, int n, int k, const double* a, const double* b, double* c,
                     int b_rows = 0) {
  const int lda = ops[0] == 'N' ? m : k;
  const int ldb = b_rows > 0 ? b_rows : ops[1] == 'N' ? k : n;
  const double one = 1;
  const double zero = 0;
  dgemm_(ops, ops + 1, &m, &n, &k, &one, a, &lda, b, &ldb, &zero, c, &m, 1, 1);
}

/// The lower triangle of c = op(a) · op(a)ᵀ + keep · c, where op(a) is n × k.
inline void add_gram(const char* op, int n, int k, const double* a, double keep, double* c) {
  const int lda = op[0] == 'N' ? n : k;
  const double one = 1;
  dsyrk_("L", op, &n, &k, &one, a, &lda, &keep, c, &n, 1, 1);
}

/// Of a symmetric tridiagonal matrix. NaN if its numbers have overflowed.
inline double largest_eigenvalue(std::vector<double> diagonal, std::vector<double> beside) {
  const int order = static_cast<int>(diagonal.size());
  int info = 0;
  dsterf_(&order, diagonal.data(), beside.data(), &info);
  return info == 0 ? diagonal.back() : std::numeric_limits<double>::quiet_NaN();
}

}  // namespace foursplit::detail

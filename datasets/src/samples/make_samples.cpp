#include "foursplit/make_samples.hpp"

#include "samples/training_set.hpp"

namespace foursplit {
namespace {

detail::SampleArrays arrays_of(const arma::vec& targets, const SampleDetails& details) {
  return {{targets.memptr(), targets.n_elem},
          details.labels,
          details.names,
          details.weights,
          details.offsets,
          details.folds};
}

}  // namespace

Samples make_samples(const arma::mat& features, const arma::vec& targets, const SampleDetails& details) {
  return detail::samples_from(
      detail::DenseMatrix{features.n_rows, features.n_cols, {features.begin(), features.end()}},
      arrays_of(targets, details));
}

Samples make_samples(const arma::sp_mat& features, const arma::vec& targets, const SampleDetails& details) {
  features.sync();
  return detail::samples_from(
      detail::SparseMatrix{features.n_rows,
                           features.n_cols,
                           {features.col_ptrs, features.col_ptrs + features.n_cols + 1},
                           {features.row_indices, features.row_indices + features.n_nonzero},
                           {features.values, features.values + features.n_nonzero}},
      arrays_of(targets, details));
}

}  // namespace foursplit

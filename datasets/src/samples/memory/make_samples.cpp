#include "foursplit/make_samples.hpp"

#include "core/armadillo.hpp"
#include "samples/memory/samples_from.hpp"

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
  return detail::samples_from(detail::stored_copy(features), arrays_of(targets, details));
}

Samples make_samples(const arma::sp_mat& features, const arma::vec& targets, const SampleDetails& details) {
  return detail::samples_from(detail::stored_copy(features), arrays_of(targets, details));
}

}  // namespace foursplit

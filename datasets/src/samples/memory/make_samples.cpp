#include "foursplit/make_samples.hpp"

#include "core/armadillo.hpp"
#include "samples/memory/samples_from.hpp"

namespace foursplit {

Samples make_samples(const arma::mat& features, const arma::vec& targets, const SampleDetails& details) {
  return detail::samples_from(detail::stored_copy(features),
                              detail::arrays_of({targets.memptr(), targets.n_elem}, details));
}

Samples make_samples(const arma::sp_mat& features, const arma::vec& targets, const SampleDetails& details) {
  return detail::samples_from(detail::stored_copy(features),
                              detail::arrays_of({targets.memptr(), targets.n_elem}, details));
}

}  // namespace foursplit

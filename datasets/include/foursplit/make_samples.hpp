#pragma once

#include "foursplit/armadillo.hpp"
#include "foursplit/samples.hpp"

namespace foursplit {

/// Copies the rows of a matrix. Every number must be finite. Rows to predict need no targets.
Samples make_samples(const arma::mat& features, const arma::vec& targets = {},
                     const SampleDetails& details = {});
Samples make_samples(const arma::sp_mat& features, const arma::vec& targets = {},
                     const SampleDetails& details = {});

}  // namespace foursplit

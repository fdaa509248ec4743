#pragma once

#include <armadillo>
#include <cstdint>
#include <string>
#include <vector>

#include "foursplit/samples.hpp"

namespace foursplit {

/// What may come with a matrix of features. Each is empty, or has an entry for every column or row.
struct SampleDetails {
  std::vector<std::string> names = {};   ///< Of the columns; their numbers from 1 by default.
  std::vector<std::string> labels = {};  ///< Classes as text, in place of the targets.
  std::vector<double> weights = {};
  std::vector<double> offsets = {};
  std::vector<std::int64_t> folds = {};  ///< Rows with the same number are held out together.
};

/// Copies the rows of a matrix. Every number must be finite. Rows to predict need no targets.
Samples make_samples(const arma::mat& features, const arma::vec& targets = {},
                     const SampleDetails& details = {});
Samples make_samples(const arma::sp_mat& features, const arma::vec& targets = {},
                     const SampleDetails& details = {});

}  // namespace foursplit

#pragma once

#include "cells/dictionary.hpp"
#include "completion/fit/problem.hpp"
#include "foursplit/side_features.hpp"

namespace foursplit::detail::completion {

/// The user's features of one side's lines, as a sparse matrix.
struct LineFeatures {
  std::size_t count = 0;  ///< Of the features; 0 if the user gave none.
  Lines lines;
  Buffer<float> values;
};

/// An id that the table lacks has no entries.
LineFeatures line_features(const SideFeatures& features, const Dictionary& ids);

/// The features as they are or, if there are many, their leading principal components.
Block<float> dense_features(const LineFeatures& features, std::uint64_t seed);

/// Who rated what: the leading `count` principal components of the lines' patterns, each over the root of its
/// length, and then the logarithm of that length.
Block<float> pattern_features(const Pattern& pattern, std::size_t side, std::size_t count,
                              std::uint64_t seed);

/// A column of ones, and the first `rows` rows of each part, centred, with a variance of at most 1.
Block<float> join_covariates(std::size_t rows, std::span<const Block<float>> parts);

}  // namespace foursplit::detail::completion

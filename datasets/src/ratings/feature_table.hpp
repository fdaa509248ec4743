#pragma once

#include <string>
#include <vector>

#include "cells/dictionary.hpp"
#include "foursplit/side_features.hpp"

namespace foursplit::detail {

/// Side features as sparse rows, one for each id. Numbers are standardised, so that a hole is their mean and
/// has no entry. A word or a tag is a 1.
struct FeatureTable {
  Dictionary ids;
  std::vector<std::string> names;   ///< Of the features.
  std::vector<std::size_t> starts;  ///< Of each id's entries, and then their end.
  std::vector<Index> features;      ///< Rising within a row.
  std::vector<float> values;
  std::string source;  ///< The file, for messages.
  std::vector<std::string> warnings;
};

}  // namespace foursplit::detail

#pragma once

#include <span>
#include <vector>

#include "samples/columns/schema.hpp"

namespace foursplit::detail {

/// Which level of a text column gets no indicator, since the intercept stands for it.
enum class ReferenceLevel { first, commonest, none };

/// The features of the text column at `place` in a schema, from its levels' shares of the rows. Sets its
/// reference. Of too many levels the commonest get an indicator, and the rest together are the reference.
std::vector<SchemaFeature> choose_indicators(SourceColumn& column, std::size_t place,
                                             std::span<const double> shares, ReferenceLevel rule);

}  // namespace foursplit::detail

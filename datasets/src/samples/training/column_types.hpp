#pragma once

#include <string>
#include <vector>

#include "core/reducer.hpp"
#include "samples/columns/encode.hpp"
#include "samples/columns/means.hpp"
#include "samples/training/indicators.hpp"

namespace foursplit::detail {

/// The schema's description of one of the data's inputs, without levels.
SourceColumn describe_input(const SampleData& data, std::size_t input);

/// Collective. Decides by the chosen rows which of a table's inputs hold numbers, hold levels, or are left
/// out, and adds them to the schema. Throws at a stray word.
void add_table_features(Schema& schema, const SampleData& data, const RowChoice& rows, const Means& means,
                        ReferenceLevel reference, const Reducer& reducer, std::vector<std::string>& warnings);

}  // namespace foursplit::detail

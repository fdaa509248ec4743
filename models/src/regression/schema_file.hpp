#pragma once

#include "archive/archive.hpp"
#include "samples/columns/schema.hpp"

namespace foursplit::detail::regression {

/// The part of a model file that says how to find the features in other data.
void write_schema(ArchiveWriter& archive, const Schema& schema);
Schema read_schema(const ArchiveReader& archive);

}  // namespace foursplit::detail::regression

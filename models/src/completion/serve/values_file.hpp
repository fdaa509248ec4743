#pragma once

#include "archive/archive.hpp"
#include "completion/serve/model.hpp"

namespace foursplit::detail::completion {

/// The parts of a model file that format 1 lacks: the rows' prior, the spread, the rows' sizes and the
/// features.
void write_value_parts(ArchiveWriter& archive, const Model& model);
/// After the rest of the model.
void read_value_parts(const ArchiveReader& archive, Model& model);

}  // namespace foursplit::detail::completion

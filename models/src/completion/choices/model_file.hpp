#pragma once

#include "archive/archive.hpp"
#include "completion/serve/model.hpp"

namespace foursplit::detail::completion {

void write_choices(ArchiveWriter& archive, const Model& model);

/// After the rest of the model. A file without these parts holds low rank alone.
void read_choices(const ArchiveReader& archive, Model& model);

}  // namespace foursplit::detail::completion

#pragma once

#include "archive/archive.hpp"
#include "regression/model.hpp"

/// The entries of a model file that a linear model lacks.
namespace foursplit::detail::regression {

void write_terms(ArchiveWriter& archive, const Model& model);
/// The model must have its schema.
void read_terms(const ArchiveReader& archive, Model& model);

}  // namespace foursplit::detail::regression

#pragma once

#include <memory>

#include "archive/archive.hpp"
#include "completion/serve/model.hpp"

namespace foursplit::detail::completion {

constexpr std::string_view kind = "completion";

void write_model(ArchiveWriter& archive, const Model& model);
std::shared_ptr<const Model> read_model(const ArchiveReader& archive);

}  // namespace foursplit::detail::completion

#pragma once

#include <memory>
#include <string_view>

#include "common/fit_record.hpp"
#include "core/fail.hpp"

/// What the three public classes share. A Model has `options` and `record`; option_table() and
/// write_model(archive, model) are found by their arguments.
namespace foursplit::detail {

template <class Model>
const Model& require_fitted(const std::shared_ptr<const Model>& model) {
  if (!model) fail("the model has not been fitted");
  return *model;
}

/// To a path or a stream.
template <class Model, class Destination>
void save_model(std::string_view kind, const Model& model, Destination& destination) {
  ArchiveWriter archive(kind);
  write_model(archive, model);
  archive.save(destination);
}

/// For FitRecord::requested.
template <class Options>
Facts option_values(Options options) {
  return values_of(option_table(options));
}

/// The options for another fit of a loaded model: what `auto` chose is `auto` again.
template <class Model>
auto requested_options(const Model& model) {
  auto options = model.options;
  set_values(model.record.requested, option_table(options));
  return options;
}

}  // namespace foursplit::detail

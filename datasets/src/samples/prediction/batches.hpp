#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "core/function_ref.hpp"
#include "foursplit/samples.hpp"
#include "samples/columns/schema.hpp"
#include "storage/matrix.hpp"

namespace foursplit::detail {

/// What is wanted besides the features. It is an error if the data lacks it.
struct Wanted {
  bool targets = false;
  std::span<const std::string> classes;  ///< If given, targets are places in this list.
  bool ids = false;
  std::string_view target_name = {};  ///< Its column in a sheet of targets, unless the options name another.
  std::span<const std::string> more_targets = {};  ///< The same for each further target,
  std::string_view event = {};                     ///< and for the events, if there must be any.
  bool nonnegative = false;                        ///< What a numeric target must be.
  bool positive = false;
};

/// Rows in a model's terms. None is dropped.
struct Batch {
  Matrix features;              ///< A column for each of Schema::features; all finite.
  std::vector<double> offsets;  ///< Empty unless Schema::has_offset.
  std::vector<double> targets;  ///< NaN if missing; classes.size() for a label that is not in the list.
  std::vector<double> weights;  ///< With the targets, if SampleOptions::weights was given.
  std::vector<std::string> ids;
  bool balanced = false;  ///< In place of weights, each class is to weigh the same.
  /// Where one of these is missing, so is the row's entry in `targets`.
  std::vector<std::vector<double>> more_targets;
  std::vector<double> events;
};

/// Finds a model's features in samples that were read with no knowledge of it.
Batch match_samples(const Samples& samples, const Schema& schema, const Wanted& wanted = {},
                    std::vector<std::string>* warnings = nullptr);

/// Does the same for a file, in order and a batch at a time, and returns the warnings. docs/formats.md
/// tells which files take constant memory. Columns that `options` names replace the schema's.
std::vector<std::string> stream_samples(const std::filesystem::path& path, SampleOptions options,
                                        const Schema& schema, const Wanted& wanted,
                                        FunctionRef<void(const Batch&)> consume);

}  // namespace foursplit::detail

#pragma once

#include <filesystem>
#include <span>

#include "core/reducer.hpp"
#include "foursplit/samples.hpp"

namespace foursplit::detail {

/// Reads this process's share of the files, which follow each other as one: whole files, or byte ranges of
/// plain ones. The order of the ranks is the order of the rows. Any error is thrown on every process.
Samples read_sample_shards(std::span<const std::filesystem::path> paths, const SampleOptions& options,
                           const Reducer& reducer);

}  // namespace foursplit::detail

#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>

namespace foursplit::detail {

/// The processors that this process may keep busy, by its affinity and its container's quota.
std::size_t allowed_processors();

/// As many, or fewer where OMP_NUM_THREADS says so: schedulers and process pools set it for every library.
std::size_t default_threads();

/// The least quota of the process's control group and those above it, in processors, rounded up. It reads
/// proc/ and sys/ below `root`.
std::optional<std::size_t> processor_quota(const std::filesystem::path& root = "/");

}  // namespace foursplit::detail

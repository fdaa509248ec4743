#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "archive/archive.hpp"
#include "core/options.hpp"
#include "foursplit/version.hpp"
#include "solver/monitor.hpp"

namespace foursplit::detail {

/// What every model keeps of its fit. It holds no times, so that equal fits give equal files.
struct FitRecord {
  Status status = Status::converged;
  double objective = 0;
  double residual = 0;
  std::int64_t iterations = 0;
  std::uint64_t checksum = 0;  ///< Of the training data.
  ResidualHistory history;
  Facts requested;  ///< The options as they were given, before any `auto` was resolved. Format 1 has none.
  std::string version{foursplit::version()};  ///< Of the release and the format that wrote the model.
  std::size_t format_version = archive_format_version;
};

/// Writes the record, and the options with each `auto` resolved, which `inspect` and `report` show.
void write_record(ArchiveWriter& archive, const FitRecord& record, const OptionTable& options);

/// Reads both back. Call it inside ArchiveReader::decode.
FitRecord read_record(const ArchiveReader& archive, const OptionTable& options);

/// The facts that every kind of model has. A model's facts() adds its own to them.
Facts common_facts(std::string_view kind, const FitRecord& record, const OptionTable& options);

/// The options without callbacks and the stop flag, which may not outlive the fit.
RunOptions without_hooks(RunOptions options);

}  // namespace foursplit::detail

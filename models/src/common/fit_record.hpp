#pragma once

#include <cstdint>

#include "archive/archive.hpp"
#include "common/options.hpp"
#include "solver/monitor.hpp"

namespace foursplit::detail {

/// What every model keeps of its fit. It holds no times, so that equal fits give equal files.
struct FitRecord {
  Status status = Status::converged;
  double objective = 0;
  double residual = 0;
  std::int64_t iterations = 0;
  std::uint64_t checksum = 0;  ///< Of the training data.
  History history;
};

/// Writes the record, and the options with each `auto` resolved, which `inspect` and `report` show.
void write_record(ArchiveWriter& archive, const FitRecord& record, const OptionTable& options);

/// Reads both back. Call it inside ArchiveReader::decode.
FitRecord read_record(const ArchiveReader& archive, const OptionTable& options);

/// The options without callbacks and the stop flag, which may not outlive the fit.
RunOptions without_hooks(RunOptions options);

}  // namespace foursplit::detail

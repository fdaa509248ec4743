#include "common/fit_record.hpp"

#include <charconv>
#include <nlohmann/json.hpp>

#include "core/fail.hpp"

namespace foursplit::detail {
namespace {

Status status_named(std::string_view name) {
  for (int code = 0; code <= static_cast<int>(Status::not_found); ++code) {
    if (to_string(static_cast<Status>(code)) == name) return static_cast<Status>(code);
  }
  fail("its status is unknown");
}

}  // namespace

void write_record(ArchiveWriter& archive, const FitRecord& record, const OptionTable& options) {
  Json& manifest = archive.manifest();
  manifest["options"] = to_json(options);
  manifest["checksum"] = fmt::format("{:016x}", record.checksum);
  manifest["status"] = to_string(record.status);
  manifest["objective"] = record.objective;
  manifest["residual"] = record.residual;
  manifest["iterations"] = record.iterations;
  archive.add("history_iterations", record.history.iterations);
  archive.add("history_residuals", record.history.residuals);
}

FitRecord read_record(const ArchiveReader& archive, const OptionTable& options) {
  const Json& manifest = archive.manifest();
  archive.require(manifest.at("options").is_object(), "its options are not an object");
  from_json(manifest.at("options"), options);
  FitRecord record{.status = status_named(manifest.at("status").get<std::string>()),
                   .objective = number_of(manifest.at("objective")),
                   .residual = number_of(manifest.at("residual")),
                   .iterations = static_cast<std::int64_t>(count_of(manifest.at("iterations"))),
                   .history = {archive.read<std::vector<double>>("history_iterations"),
                               archive.read<std::vector<double>>("history_residuals")}};
  const auto digits = manifest.at("checksum").get<std::string>();
  const auto parsed = std::from_chars(digits.data(), digits.data() + digits.size(), record.checksum, 16);
  archive.require(parsed.ec == std::errc(), "its checksum is not a number");
  archive.require(record.history.iterations.size() == record.history.residuals.size(),
                  "its history is inconsistent");
  return record;
}

RunOptions without_hooks(RunOptions options) {
  options.callback = nullptr;
  options.progress = nullptr;
  options.stop = nullptr;
  return options;
}

}  // namespace foursplit::detail

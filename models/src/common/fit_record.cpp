#include "common/fit_record.hpp"

#include <charconv>

#include "core/fail.hpp"

namespace foursplit::detail {
namespace {

Status status_named(std::string_view name) {
  for (int code = 0; code <= static_cast<int>(Status::not_found); ++code) {
    if (to_string(static_cast<Status>(code)) == name) return static_cast<Status>(code);
  }
  fail("its status is unknown");
}

std::string checksum_text(const FitRecord& record) { return fmt::format("{:016x}", record.checksum); }

}  // namespace

void write_record(ArchiveWriter& archive, const FitRecord& record, const OptionTable& options) {
  Facts& manifest = archive.manifest();
  manifest["options"] = values_of(options);
  if (!record.requested.is_null()) manifest["requested_options"] = record.requested;
  manifest["checksum"] = checksum_text(record);
  manifest["status"] = to_string(record.status);
  manifest["objective"] = record.objective;
  manifest["residual"] = record.residual;
  manifest["iterations"] = record.iterations;
  archive.add("history_iterations", record.history.iterations);
  archive.add("history_residuals", record.history.residuals);
}

FitRecord read_record(const ArchiveReader& archive, const OptionTable& options) {
  const Facts& manifest = archive.manifest();
  archive.require(manifest.at("options").is_object(), "its options are not an object");
  set_values(manifest.at("options"), options);
  FitRecord record{.status = status_named(manifest.at("status").text()),
                   .objective = number_of(manifest.at("objective")),
                   .residual = number_of(manifest.at("residual")),
                   .iterations = static_cast<std::int64_t>(manifest.at("iterations").count()),
                   .history = {archive.read<std::vector<double>>("history_iterations"),
                               archive.read<std::vector<double>>("history_residuals")},
                   .requested = manifest.get("requested_options"),
                   .version = manifest.at("version").text(),
                   .format_version = manifest.at("format_version").count()};
  const auto digits = manifest.at("checksum").text();
  const auto parsed = std::from_chars(digits.data(), digits.data() + digits.size(), record.checksum, 16);
  archive.require(parsed.ec == std::errc(), "its checksum is not a number");
  archive.require(record.history.iterations.size() == record.history.residuals.size(),
                  "its history is inconsistent");
  return record;
}

Facts common_facts(std::string_view kind, const FitRecord& record, const OptionTable& options) {
  return {{"model", kind},
          {"version", record.version},
          {"format_version", record.format_version},
          {"checksum", checksum_text(record)},
          {"status", to_string(record.status)},
          {"objective", record.objective},
          {"residual", record.residual},
          {"iterations", record.iterations},
          {"options", values_of(options)}};
}

RunOptions without_hooks(RunOptions options) {
  options.callback = nullptr;
  options.progress = nullptr;
  options.stop = nullptr;
  return options;
}

}  // namespace foursplit::detail

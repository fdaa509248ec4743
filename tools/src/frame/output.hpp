#pragma once

#include <filesystem>
#include <optional>
#include <ostream>
#include <streambuf>
#include <string_view>
#include <vector>

#include "archive/atomic_file.hpp"

namespace foursplit::cli {

using Paths = std::vector<std::filesystem::path>;

/// Where results go: a file that appears only when committed, or standard output for "" and "-".
/// A failed write throws an Error.
class Output : private std::streambuf {
 public:
  explicit Output(const std::filesystem::path& path = {});

  void write(std::string_view text);
  /// The same destination, for writers that take a stream.
  std::ostream& stream() { return stream_; }
  void commit();

 private:
  std::streamsize xsputn(const char* text, std::streamsize size) override;
  int_type overflow(int_type byte) override;

  std::optional<detail::AtomicFile> file_;
  std::ostream stream_{this};
};

/// An Output that is written at once.
void write_output(const std::filesystem::path& path, std::string_view text);

/// Writes to standard output, and flushes.
void print(std::string_view text);

/// Whether one of the outputs is "-", so that a summary would spoil it. Throws an OptionError if two are, or
/// if one is and `as_json` asks for the summary.
bool takes_standard_output(const Paths& outputs, bool as_json);

/// Refuses, before the work starts, an output that cannot be written, that is one of the inputs under any
/// spelling, or that is another output. Empty paths are passed over.
void check_outputs(const Paths& outputs, const Paths& inputs);

}  // namespace foursplit::cli

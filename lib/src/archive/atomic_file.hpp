#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace foursplit::detail {

/// A file that takes its name only once it is whole, so a failure or a kill leaves an older one as it was.
/// A device or a pipe is written directly. Every failure throws an Error that names the file.
class AtomicFile {
 public:
  explicit AtomicFile(const std::filesystem::path& path);
  ~AtomicFile();
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;

  /// Buffered.
  void write(std::string_view bytes);
  void commit();

 private:
  void open_temporary();
  void write_through(std::string_view bytes);
  [[noreturn]] void fail_with_errno() const;

  std::filesystem::path shown_;
  std::filesystem::path target_;  ///< With links followed. Empty when writing directly.
  std::filesystem::path temporary_;
  bool temporary_exists_ = false;
  int descriptor_ = -1;
  std::string buffer_;
};

void write_file(const std::filesystem::path& path, std::string_view bytes);

/// Throws now if writing to `path` would be refused later. Changes nothing.
void check_writable(const std::filesystem::path& path);

}  // namespace foursplit::detail

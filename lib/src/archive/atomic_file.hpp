#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace foursplit::detail {

/// A file that takes its name only once it is whole, so a failure or a kill leaves an older one as it was.
/// It keeps the older one's permissions and, as far as the process may, its owner and group.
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
  std::filesystem::path folder() const;
  void require_replaceable() const;
  void open_temporary();
  void copy_permissions() const;
  void write_through(std::string_view bytes);
  [[noreturn]] void fail_with_errno() const;

  std::filesystem::path shown_;
  std::filesystem::path target_;  ///< With links followed. Empty when writing directly.
  std::filesystem::path temporary_;
  bool temporary_exists_ = false;
  int descriptor_ = -1;
  std::string buffer_;
};

/// The open descriptor that a name such as /dev/stdout or /dev/fd/3 stands for.
std::optional<int> named_descriptor(const std::filesystem::path& path);

void write_file(const std::filesystem::path& path, std::string_view bytes);

/// Throws now if writing to `path` would be refused later. Changes nothing.
void check_writable(const std::filesystem::path& path);

}  // namespace foursplit::detail

#include "archive/atomic_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <chrono>
#include <system_error>

#include "core/fail.hpp"
#include "core/text.hpp"

namespace foursplit::detail {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t buffer_bytes = std::size_t{1} << 16U;
constexpr int most_links = 40;

/// Whether renaming onto it would be wrong: a device, a pipe, or a name for an open descriptor.
bool is_stream(const fs::path& path) {
  std::error_code absent;
  const std::string name = path.lexically_normal().string();
  return fs::is_other(path, absent) || name == "/dev/stdout" || name == "/dev/stderr" ||
         name.starts_with("/dev/fd/");
}

/// Writing through a link replaces the file that it points to, even one that does not exist yet.
fs::path follow_links(fs::path path) {
  std::error_code absent;
  for (int link = 0; link < most_links && fs::is_symlink(path, absent); ++link) {
    path = path.parent_path() / fs::read_symlink(path, absent);
  }
  return path;
}

std::string unique_name() {
  static std::atomic<unsigned> count = 0;
  return fmt::format(".foursplit-{}-{}-{:x}.tmp", getpid(), count++,
                     std::chrono::system_clock::now().time_since_epoch().count());
}

}  // namespace

AtomicFile::AtomicFile(const fs::path& path) : shown_(path) {
  if (is_stream(path)) {
    descriptor_ = open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
    if (descriptor_ < 0) fail_with_errno();
    return;
  }
  target_ = follow_links(path);
  struct stat old = {};
  const bool replaces = stat(target_.c_str(), &old) == 0;
  if (!replaces && (errno != ENOENT || !target_.has_filename())) fail_with_errno();
  if (replaces && S_ISDIR(old.st_mode)) fail("{}: cannot write: it is a folder", printable(path.string()));
  if (replaces && access(target_.c_str(), W_OK) != 0) fail_with_errno();
  open_temporary();
  if (replaces) fchmod(descriptor_, old.st_mode & ACCESSPERMS);
}

AtomicFile::~AtomicFile() {
  if (descriptor_ >= 0) close(descriptor_);
  if (temporary_exists_) unlink(temporary_.c_str());
}

void AtomicFile::open_temporary() {
  const fs::path folder = target_.has_parent_path() ? target_.parent_path() : ".";
  temporary_ = folder / unique_name();
  // A file without a name leaves nothing behind after a kill. Not every file system has them.
  if (access("/proc/self/fd", X_OK) == 0)
    descriptor_ = open(folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, DEFFILEMODE);
  if (descriptor_ >= 0) return;
  descriptor_ = open(temporary_.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, DEFFILEMODE);
  if (descriptor_ < 0) fail_with_errno();
  temporary_exists_ = true;
}

void AtomicFile::write(std::string_view bytes) {
  if (buffer_.size() + bytes.size() <= buffer_bytes) {
    buffer_ += bytes;
    return;
  }
  write_through(buffer_);
  buffer_.clear();
  write_through(bytes);
}

void AtomicFile::write_through(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) fail_with_errno();
    if (written > 0) bytes.remove_prefix(written);
  }
}

void AtomicFile::commit() {
  write_through(buffer_);
  buffer_.clear();
  if (target_.empty()) return;
  if (fdatasync(descriptor_) != 0 && errno != EINVAL) fail_with_errno();
  if (!temporary_exists_) {
    const std::string unnamed = fmt::format("/proc/self/fd/{}", descriptor_);
    if (linkat(AT_FDCWD, unnamed.c_str(), AT_FDCWD, temporary_.c_str(), AT_SYMLINK_FOLLOW) != 0)
      fail_with_errno();
    temporary_exists_ = true;
  }
  if (rename(temporary_.c_str(), target_.c_str()) != 0) fail_with_errno();
  temporary_exists_ = false;
}

void AtomicFile::fail_with_errno() const {
  const std::string cause = std::generic_category().message(errno);
  fail("{}: cannot write: {}", printable(shown_.string()), cause);
}

void write_file(const fs::path& path, std::string_view bytes) {
  AtomicFile file(path);
  file.write(bytes);
  file.commit();
}

void check_writable(const fs::path& path) {
  // Opening a pipe only to close it would end its reader.
  if (!is_stream(path)) const AtomicFile trial(path);
}

}  // namespace foursplit::detail

#include "archive/atomic_file.hpp"

#include <fcntl.h>
#include <linux/limits.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <charconv>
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
  return fs::is_other(path, absent) || named_descriptor(path);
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

/// Makes a new name survive a crash. The file is in place either way, and not every folder can be opened.
void sync_folder(const fs::path& folder) {
  const int descriptor = open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor < 0) return;
  fsync(descriptor);
  close(descriptor);
}

}  // namespace

std::optional<int> named_descriptor(const fs::path& path) {
  const fs::path name = path.lexically_normal();
  if (name == "/dev/stdout") return STDOUT_FILENO;
  if (name == "/dev/stderr") return STDERR_FILENO;
  if (name.parent_path() != "/dev/fd" && name.parent_path() != "/proc/self/fd") return std::nullopt;
  const std::string digits = name.filename().string();
  int number = -1;
  std::from_chars(digits.data(), digits.data() + digits.size(), number);
  return number;
}

AtomicFile::AtomicFile(const fs::path& path) : shown_(path) {
  if (is_stream(path)) {
    // A copy of a descriptor shares its position, so that what others write there overwrites nothing.
    const std::optional<int> named = named_descriptor(path);
    descriptor_ =
        named ? fcntl(*named, F_DUPFD_CLOEXEC, 0) : open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
    if (descriptor_ < 0) fail_with_errno();
    return;
  }
  target_ = follow_links(path);
  const bool replaces = access(target_.c_str(), F_OK) == 0;
  if (!replaces && (errno != ENOENT || !target_.has_filename())) fail_with_errno();
  if (replaces) require_replaceable();
  open_temporary();
  if (replaces) copy_permissions();
}

AtomicFile::~AtomicFile() {
  if (descriptor_ >= 0) close(descriptor_);
  if (temporary_exists_) unlink(temporary_.c_str());
}

fs::path AtomicFile::folder() const { return target_.has_parent_path() ? target_.parent_path() : "."; }

/// Whatever would make the final rename fail.
void AtomicFile::require_replaceable() const {
  const auto refuse_if = [this](bool holds, std::string_view cause) {
    if (holds) fail("{}: cannot write: {}", printable(shown_.string()), cause);
  };
  struct statx old = {};
  struct stat parent = {};
  if (statx(AT_FDCWD, target_.c_str(), 0, STATX_BASIC_STATS, &old) != 0 ||
      stat(folder().c_str(), &parent) != 0)
    fail_with_errno();
  refuse_if(S_ISDIR(old.stx_mode), "it is a folder");
  if (access(target_.c_str(), W_OK) != 0) fail_with_errno();
  refuse_if((old.stx_attributes & STATX_ATTR_MOUNT_ROOT) != 0,
            "a file that is mounted by itself cannot be replaced safely; mount its folder");
  refuse_if((old.stx_attributes & STATX_ATTR_APPEND) != 0, "it can only be appended to");
  const uid_t user = geteuid();
  refuse_if((parent.st_mode & S_ISVTX) != 0 && user != 0 && user != old.stx_uid && user != parent.st_uid,
            "in this folder only its owner may replace it");
}

void AtomicFile::copy_permissions() const {
  struct stat old = {};
  if (stat(target_.c_str(), &old) != 0) return;
  // Only root may give a file away, but its owner may give it any of their groups.
  for (const uid_t owner : {old.st_uid, geteuid()}) {
    if (fchown(descriptor_, owner, old.st_gid) == 0) break;
  }
  fchmod(descriptor_, old.st_mode & ACCESSPERMS);
  constexpr const char* access_list = "system.posix_acl_access";
  std::string list(XATTR_SIZE_MAX, '\0');
  const ssize_t size = getxattr(target_.c_str(), access_list, list.data(), list.size());
  if (size > 0) fsetxattr(descriptor_, access_list, list.data(), size, 0);
}

void AtomicFile::open_temporary() {
  temporary_ = folder() / unique_name();
  // A file without a name leaves nothing behind after a kill. Not every file system has them.
  if (access("/proc/self/fd", X_OK) == 0)
    descriptor_ = open(folder().c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, DEFFILEMODE);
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
  sync_folder(folder());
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

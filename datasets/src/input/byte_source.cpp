#include "input/byte_source.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cmath>
#include <system_error>

#include "core/fail.hpp"
#include "input/decompress.hpp"
#include "input/encoding.hpp"
#include "input/options.hpp"
#include "input_limits.hpp"

namespace foursplit::detail {
namespace {

void check_stop(const std::atomic<bool>* stop, const std::string& name) {
  if (stop != nullptr && *stop) fail("{}: reading was interrupted", name);
}

}  // namespace

class FileStream : public Stream {
 public:
  FileStream(const std::filesystem::path& path, const std::atomic<bool>* stop)
      : name_(source_name(path)),
        stop_(stop),
        descriptor_(path == "-" ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                : open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
    if (descriptor_ < 0) fail_with_errno();
    // Standard input may have been read in part, and files like those of /proc state a size of 0.
    struct stat status{};
    if (path != "-" && fstat(descriptor_, &status) == 0 && S_ISREG(status.st_mode) && status.st_size > 0) {
      size = status.st_size;
      end = *size;
    }
  }
  ~FileStream() override { close(descriptor_); }
  FileStream(const FileStream&) = delete;
  FileStream& operator=(const FileStream&) = delete;

  std::size_t read_some(char* into, std::size_t count) override {
    while (true) {
      check_stop(stop_, name_);
      if (!size && !await_input()) continue;
      const ssize_t got = size ? pread(descriptor_, into, std::min<std::uint64_t>(count, end - position),
                                       static_cast<off_t>(position))
                               : ::read(descriptor_, into, count);
      if (got >= 0) {
        position += got;
        return got;
      }
      if (errno != EINTR && errno != EAGAIN) fail_with_errno();
    }
  }

  void read_at(std::uint64_t offset, std::span<char> into) const {
    while (!into.empty()) {
      check_stop(stop_, name_);
      const ssize_t got = pread(descriptor_, into.data(), into.size(), static_cast<off_t>(offset));
      if (got == 0) fail("{}: the file shrank while it was read", name_);
      if (got < 0 && errno != EINTR) fail_with_errno();
      if (got < 0) continue;
      offset += got;
      into = into.subspan(got);
    }
  }

  /// The first offset, from this one on, at which a line starts.
  std::uint64_t line_start(std::uint64_t offset) {
    if (offset == 0) return 0;
    position = offset - 1;
    end = *size;
    std::array<char, 4096> bytes{};
    while (const std::size_t got = read_some(bytes.data(), bytes.size())) {
      const std::size_t found = std::string_view(bytes.data(), got).find('\n');
      if (found != std::string_view::npos) return position - got + found + 1;
    }
    return *size;
  }

  std::optional<std::uint64_t> size;
  std::uint64_t begin = 0;
  std::uint64_t position = 0;
  std::uint64_t end = 0;

 private:
  /// Gives up after a moment, so that a silent pipe does not hide the stop flag.
  bool await_input() const {
    pollfd request{descriptor_, POLLIN, 0};
    const int ready = poll(&request, 1, 100);
    return ready > 0 || (ready < 0 && errno != EINTR);
  }

  [[noreturn]] void fail_with_errno() const {
    fail("{}: cannot be read: {}", name_, std::generic_category().message(errno));
  }

  std::string name_;
  const std::atomic<bool>* stop_;
  int descriptor_;
};

class Lookahead : public Stream {
 public:
  explicit Lookahead(std::unique_ptr<Stream> stream, std::string held = {})
      : stream_(std::move(stream)), held_(std::move(held)), ended_(stream_ == nullptr) {}

  std::size_t read_some(char* into, std::size_t count) override {
    if (taken_ == held_.size()) return pull(into, count);
    const std::size_t given = held_.copy(into, count, taken_);
    taken_ += given;
    return given;
  }

  std::string_view peek(std::size_t count) {
    while (held_.size() - taken_ < count && !ended_) {
      const std::size_t old = held_.size();
      held_.resize(taken_ + count);
      held_.resize(old + pull(held_.data() + old, held_.size() - old));
    }
    return std::string_view(held_).substr(taken_, count);
  }

  void forget() {
    taken_ = held_.size();
    ended_ = false;
  }

 private:
  /// Remembers the end, since a terminal tells it only once.
  std::size_t pull(char* into, std::size_t count) {
    const std::size_t got = ended_ ? 0 : stream_->read_some(into, count);
    ended_ = got == 0;
    return got;
  }

  std::unique_ptr<Stream> stream_;
  std::string held_;
  std::size_t taken_ = 0;
  bool ended_;
};

ByteSource::ByteSource(const std::filesystem::path& path, const ReadOptions& options)
    : origin_{source_name(path)}, progress_(options.progress), stop_(options.stop) {
  auto file = std::make_unique<FileStream>(path, stop_);
  file_ = file.get();
  stream_ = std::make_unique<Lookahead>(std::move(file));
  for (std::size_t depth = 0;; ++depth) {
    const Packing packing = packing_of(peek(packing_bytes));
    if (packing == Packing::none) return;
    if (depth == limits::packings)
      fail("{}: it is packed more often than the limit of {} times", name(), depth);
    stream_ = std::make_unique<Lookahead>(decompress(std::move(stream_), packing, name()));
    filtered_ = true;
  }
}

ByteSource::ByteSource(Origin origin, std::unique_ptr<Stream> stream, const ReadOptions& options)
    : origin_(std::move(origin)),
      progress_(options.progress),
      stop_(options.stop),
      stream_(std::make_unique<Lookahead>(std::move(stream))) {}

ByteSource::ByteSource(Origin origin, std::string bytes, const ReadOptions& options)
    : origin_(std::move(origin)),
      stop_(options.stop),
      stream_(std::make_unique<Lookahead>(nullptr, std::move(bytes))) {}

ByteSource::ByteSource(ByteSource&&) noexcept = default;
ByteSource& ByteSource::operator=(ByteSource&&) noexcept = default;
ByteSource::~ByteSource() = default;

std::string_view ByteSource::peek(std::size_t count) { return stream_->peek(count); }

std::size_t ByteSource::read(char* into, std::size_t count) {
  check_stop(stop_, name());
  std::size_t total = 0;
  while (total < count) {
    const std::size_t got = stream_->read_some(into + total, count - total);
    if (got == 0) break;
    total += got;
  }
  return total;
}

std::string ByteSource::read_up_to(std::size_t limit) {
  std::string bytes;
  bytes.reserve(std::min<std::uint64_t>(limit, plain_size().value_or(0)));
  while (bytes.size() < limit && !peek(1).empty()) {
    const std::size_t old = bytes.size();
    const std::size_t room = std::max<std::size_t>(bytes.capacity() - old, 4096);
    bytes.resize(old + std::min({room, limit - old, std::size_t{1} << 22U}));
    bytes.resize(old + read(bytes.data() + old, bytes.size() - old));
  }
  return bytes;
}

void ByteSource::decode(const std::string& encoding) {
  stream_ = std::make_unique<Lookahead>(transcode(std::move(stream_), encoding, origin_));
  filtered_ = true;
}

std::optional<std::uint64_t> ByteSource::plain_size() const {
  return file_ != nullptr && !filtered_ ? file_->size : std::nullopt;
}

void ByteSource::select_part(std::size_t part, std::size_t parts) {
  const std::uint64_t size = *plain_size();
  const auto boundary = [&](std::size_t index) {
    return file_->line_start(size / parts * index + size % parts * index / parts);
  };
  const std::uint64_t end = boundary(part + 1);
  file_->begin = boundary(part);
  file_->position = file_->begin;
  file_->end = std::max(end, file_->begin);
  stream_->forget();
}

std::uint64_t ByteSource::part_size() const { return plain_size() ? file_->end - file_->begin : 0; }

void ByteSource::read_at(std::uint64_t offset, std::span<char> into) const {
  file_->read_at(file_->begin + offset, into);
}

void ByteSource::report_progress() const {
  if (!progress_) return;
  const bool known = file_ != nullptr && file_->end > file_->begin;
  progress_("reading", known ? static_cast<double>(file_->position - file_->begin) /
                                   static_cast<double>(file_->end - file_->begin)
                             : NAN);
}

}  // namespace foursplit::detail

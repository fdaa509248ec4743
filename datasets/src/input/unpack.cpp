#include "input/unpack.hpp"

#include <archive.h>
#include <archive_entry.h>

#include <clocale>
#include <exception>
#include <optional>

#include "core/fail.hpp"
#include "core/text.hpp"
#include "input/foreign.hpp"

namespace foursplit::detail {
namespace {

constexpr std::size_t block_bytes = std::size_t{1} << 16U;

/// Not what archivers and publishers put beside the data.
bool may_be_data(std::string_view path) {
  const std::string name = fold_case(path.substr(path.rfind('/') + 1));
  const std::string_view stem = std::string_view(name).substr(0, name.find('.'));
  const bool is_note = stem.empty() || stem == "readme" || stem == "license" || stem == "licence";
  return !is_note && !name.ends_with(".md") && !name.ends_with(".names") && !name.ends_with(".pdf");
}

/// libarchive gives members' names in the thread's locale, and drops those that it cannot spell there.
class Utf8Locale {
 public:
  Utf8Locale() : before_(uselocale(utf8())) {}
  ~Utf8Locale() { uselocale(before_); }
  Utf8Locale(const Utf8Locale&) = delete;
  Utf8Locale& operator=(const Utf8Locale&) = delete;

 private:
  static locale_t utf8() {
    static locale_t made = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
    return made;
  }
  locale_t before_;
};

/// One pass over an archive.
class Members {
 public:
  explicit Members(std::string name) : name_(std::move(name)) {
    if (!archive_) throw std::bad_alloc();
  }

  archive* handle() const { return archive_.get(); }
  const std::string& name() const { return name_; }

  void open(std::string_view bytes) { check(archive_read_open_memory(handle(), bytes.data(), bytes.size())); }
  void open(Stream& stream) {
    stream_ = &stream;
    block_.resize(block_bytes);
    check(archive_read_open(handle(), this, nullptr, pull, nullptr));
  }

  /// Goes to the next regular file that may be data, and gives its path.
  std::optional<std::string> next_data() {
    const Utf8Locale locale;
    for (archive_entry* entry = nullptr;;) {
      const int status = archive_read_next_header(handle(), &entry);
      if (status == ARCHIVE_EOF) return std::nullopt;
      if (status != ARCHIVE_WARN) check(status);
      const char* spelled = archive_entry_pathname(entry);
      std::string path = spelled != nullptr ? spelled : "?";
      refuse_foreign_member(path, name_);
      if (archive_entry_filetype(entry) != AE_IFREG || !may_be_data(path)) continue;
      if (archive_entry_is_encrypted(entry) != 0)
        fail("{}: the archive has a password; unpack it first", name_);
      return path;
    }
  }

  std::string first_data() {
    std::optional<std::string> path = next_data();
    if (!path) fail("{}: the archive holds no file of data", name_);
    return std::move(*path);
  }

  void require_no_more(const std::string& first) {
    if (const std::optional<std::string> second = next_data()) {
      fail("{}: the archive holds several files, such as {} and {}; unpack it, and name the one to read",
           name_, quote(first), quote(*second));
    }
  }

  std::size_t read(char* into, std::size_t count) {
    const la_ssize_t got = archive_read_data(handle(), into, count);
    check(got);
    return got;
  }

 private:
  /// No exception may pass through libarchive.
  static la_ssize_t pull(archive* /*archive*/, void* self, const void** bytes) {
    auto& members = *static_cast<Members*>(self);
    *bytes = members.block_.data();
    try {
      return static_cast<la_ssize_t>(
          members.stream_->read_some(members.block_.data(), members.block_.size()));
    } catch (...) {
      members.error_ = std::current_exception();
      return -1;
    }
  }

  void check(la_ssize_t status) const {
    if (error_) std::rethrow_exception(error_);
    if (status >= 0) return;
    const char* cause = archive_error_string(handle());
    fail("{}: the packed data is damaged or cut short{}", name_,
         cause != nullptr ? fmt::format(" ({})", printable(trim(cause))) : "");
  }

  std::string name_;
  Stream* stream_ = nullptr;
  std::string block_;
  std::exception_ptr error_;
  std::unique_ptr<archive, int (*)(archive*)> archive_{archive_read_new(), archive_read_free};
};

class ZipMember : public Stream {
 public:
  ZipMember(Stream& packed, std::string name) : members_(std::move(name)) {
    std::string block(block_bytes, '\0');
    while (const std::size_t got = packed.read_some(block.data(), block.size())) bytes_.append(block, 0, got);
    Members listing(members_.name());
    for (Members* pass : {&listing, &members_}) {
      archive_read_support_format_zip_seekable(pass->handle());
      pass->open(bytes_);
    }
    // The whole list is seen first, since a workbook is known by a member that may come last.
    std::size_t files = 0;
    while (listing.next_data()) ++files;
    const std::string path = members_.first_data();
    if (files > 1) members_.require_no_more(path);
  }

  std::size_t read_some(char* into, std::size_t count) override { return members_.read(into, count); }

 private:
  std::string bytes_;
  Members members_;
};

class StreamedMember : public Stream {
 public:
  StreamedMember(std::unique_ptr<Stream> packed, std::string name, void (*support)(archive*))
      : packed_(std::move(packed)), members_(std::move(name)) {
    support(members_.handle());
    members_.open(*packed_);
    path_ = members_.first_data();
  }

  std::size_t read_some(char* into, std::size_t count) override {
    if (const std::size_t got = members_.read(into, count)) return got;
    members_.require_no_more(path_);
    // A compression around the archive checks its sum only at its own end.
    for (std::string rest(block_bytes, '\0'); packed_->read_some(rest.data(), rest.size()) > 0;) continue;
    return 0;
  }

 private:
  std::unique_ptr<Stream> packed_;
  Members members_;
  std::string path_;
};

}  // namespace

std::unique_ptr<Stream> unpack_zip(std::unique_ptr<Stream> packed, std::string name) {
  return std::make_unique<ZipMember>(*packed, std::move(name));
}

std::unique_ptr<Stream> unpack_tar(std::unique_ptr<Stream> packed, std::string name) {
  return std::make_unique<StreamedMember>(std::move(packed), std::move(name),
                                          [](archive* reader) { archive_read_support_format_tar(reader); });
}

std::unique_ptr<Stream> unpack_zstandard(std::unique_ptr<Stream> packed, std::string name) {
  return std::make_unique<StreamedMember>(std::move(packed), std::move(name), [](archive* reader) {
    archive_read_support_filter_zstd(reader);
    archive_read_support_format_raw(reader);
    archive_read_support_format_empty(reader);
  });
}

}  // namespace foursplit::detail

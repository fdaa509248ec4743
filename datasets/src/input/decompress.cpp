#include "input/decompress.hpp"

#include <algorithm>
#include <boost/iostreams/filter/bzip2.hpp>
#include <boost/iostreams/filter/lzma.hpp>
#include <boost/iostreams/filter/zlib.hpp>
#include <boost/iostreams/filtering_streambuf.hpp>

#include "core/fail.hpp"
#include "input/unpack.hpp"

// libarchive is not used for these three: it checks no sum of gzip's, and ends silently at a damaged second
// member.
namespace foursplit::detail {
namespace {

namespace io = boost::iostreams;
using namespace std::string_view_literals;

constexpr std::streamsize filter_bytes = 1 << 16;

[[noreturn]] void fail_damaged(const std::string& name) {
  fail("{}: the compressed data is damaged or cut short", name);
}

struct Device {
  using char_type = char;
  using category = io::source_tag;

  std::streamsize read(char* into, std::streamsize count) const {
    const std::size_t got = stream->read_some(into, count);
    return got == 0 ? -1 : static_cast<std::streamsize>(got);
  }

  Stream* stream;
};

class Decompressor : public Stream {
 public:
  Decompressor(std::unique_ptr<Stream> packed, Packing packing, std::string name)
      : packed_(std::move(packed)), name_(std::move(name)) {
    if (packing == Packing::bzip2) {
      filters_.push(io::bzip2_decompressor(false, filter_bytes), filter_bytes);
    } else {
      filters_.push(io::lzma_decompressor(filter_bytes), filter_bytes);
    }
    filters_.push(Device{packed_.get()}, filter_bytes);
  }

  // The stream buffer is read directly, since an istream would swallow the filters' exceptions.
  std::size_t read_some(char* into, std::size_t count) override {
    try {
      return filters_.sgetn(into, static_cast<std::streamsize>(count));
    } catch (const std::ios_base::failure&) {
      fail_damaged(name_);
    }
  }

 private:
  std::unique_ptr<Stream> packed_;
  std::string name_;
  io::filtering_istreambuf filters_;
};

/// Member after member, and then any zeros that pad the file to a block, which Iostreams' gzip filter
/// refuses. zlib checks each member's header and sum.
class GzipDecompressor : public Stream {
 public:
  GzipDecompressor(std::unique_ptr<Stream> packed, std::string name)
      : packed_(std::move(packed)), name_(std::move(name)) {}

  std::size_t read_some(char* into, std::size_t count) override {
    char* to = into;
    while (to == into) {
      if (!in_member_ && !find_member()) return 0;
      const bool has_input = fill();
      try {
        in_member_ = zlib_.filter().filter(next_, end_, to, into + count, false);
      } catch (const io::zlib_error&) {
        fail_damaged(name_);
      }
      if (in_member_ && !has_input && to == into) fail_damaged(name_);
      if (!in_member_) zlib_.filter().close();
    }
    return to - into;
  }

 private:
  bool fill() {
    if (next_ != end_) return true;
    next_ = block_.data();
    end_ = next_ + packed_->read_some(block_.data(), block_.size());
    return next_ != end_;
  }

  bool find_member() {
    while (!in_member_ && fill()) {
      next_ = std::find_if(next_, end_, [](char byte) { return byte != '\0'; });
      in_member_ = next_ != end_;
    }
    return in_member_;
  }

  static constexpr int gzip_window = 16 + io::zlib::default_window_bits;  // 16 asks for gzip's wrapper.

  std::unique_ptr<Stream> packed_;
  std::string name_;
  io::zlib_decompressor zlib_{gzip_window};
  std::string block_ = std::string(filter_bytes, '\0');
  const char* next_ = nullptr;
  const char* end_ = nullptr;
  bool in_member_ = false;
};

/// By the name in the first member's header.
bool starts_with_array(std::string_view zip) {
  constexpr std::size_t length_at = 26;
  constexpr std::size_t name_at = 30;
  if (zip.size() < name_at) return false;
  return zip.substr(name_at, static_cast<unsigned char>(zip[length_at])).ends_with(".npy");
}

}  // namespace

Packing packing_of(std::string_view start) {
  const auto has = [start](std::size_t at, std::string_view mark) {
    return start.size() >= at && start.substr(at).starts_with(mark);
  };
  if (has(0, "\x1F\x8B")) return Packing::gzip;
  if (has(0, "\xFD") && has(1, "7zXZ\0"sv)) return Packing::xz;
  // "BZh" alone could begin a header, so the mark of a block or of the end must follow.
  if (has(0, "BZh") && (has(4, "1AY&SY") || has(4, "\x17rE8P\x90"))) return Packing::bzip2;
  // The second is a frame to skip, with which pzstd begins.
  if (has(0, "\x28\xB5\x2F\xFD") || has(0, "\x50\x2A\x4D\x18")) return Packing::zstandard;
  if (has(0, "PK\3\4")) return starts_with_array(start) ? Packing::none : Packing::zip;
  if (has(257, "ustar\0"sv) || has(257, "ustar  \0"sv)) return Packing::tar;
  return Packing::none;
}

std::unique_ptr<Stream> decompress(std::unique_ptr<Stream> packed, Packing packing, std::string name) {
  switch (packing) {
    case Packing::gzip:
      return std::make_unique<GzipDecompressor>(std::move(packed), std::move(name));
    case Packing::zstandard:
      return unpack_zstandard(std::move(packed), std::move(name));
    case Packing::zip:
      return unpack_zip(std::move(packed), std::move(name));
    case Packing::tar:
      return unpack_tar(std::move(packed), std::move(name));
    default:
      return std::make_unique<Decompressor>(std::move(packed), packing, std::move(name));
  }
}

}  // namespace foursplit::detail

#include "input/decompress.hpp"

#include <boost/iostreams/filter/bzip2.hpp>
#include <boost/iostreams/filter/gzip.hpp>
#include <boost/iostreams/filter/lzma.hpp>
#include <boost/iostreams/filtering_streambuf.hpp>

#include "core/fail.hpp"

namespace foursplit::detail {
namespace {

namespace io = boost::iostreams;
using namespace std::string_view_literals;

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
  Decompressor(std::unique_ptr<Stream> packed, Compression compression, std::string name)
      : packed_(std::move(packed)), name_(std::move(name)) {
    constexpr std::streamsize buffer = 1 << 16;
    if (compression == Compression::gzip) {
      filters_.push(io::gzip_decompressor(io::gzip::default_window_bits, buffer), buffer);
    } else if (compression == Compression::bzip2) {
      filters_.push(io::bzip2_decompressor(false, buffer), buffer);
    } else {
      filters_.push(io::lzma_decompressor(buffer), buffer);
    }
    filters_.push(Device{packed_.get()}, buffer);
  }

  // The stream buffer is read directly, since an istream would swallow the filters' exceptions.
  std::size_t read_some(char* into, std::size_t count) override {
    try {
      return filters_.sgetn(into, static_cast<std::streamsize>(count));
    } catch (const std::ios_base::failure&) {
      fail("{}: the compressed data is damaged or cut short", name_);
    }
  }

 private:
  std::unique_ptr<Stream> packed_;
  std::string name_;
  io::filtering_istreambuf filters_;
};

}  // namespace

Compression compression_of(std::string_view start, const std::string& name) {
  if (start.starts_with("\x1F\x8B")) return Compression::gzip;
  if (start.starts_with("\xFD"
                        "7zXZ\0"sv)) {
    return Compression::xz;
  }
  // "BZh" alone could begin a header, so the mark of a block or of the end must follow.
  if (start.starts_with("BZh") && start.size() >= 10 &&
      (start.substr(4, 6) == "1AY&SY" || start.substr(4, 6) == "\x17rE8P\x90")) {
    return Compression::bzip2;
  }
  if (start.starts_with("\x28\xB5\x2F\xFD")) {
    fail("{}: Zstandard is not read; pipe the file through 'zstd -dc' and give '-' as its name", name);
  }
  return Compression::none;
}

std::unique_ptr<Stream> decompress(std::unique_ptr<Stream> packed, Compression compression,
                                   std::string name) {
  return std::make_unique<Decompressor>(std::move(packed), compression, std::move(name));
}

}  // namespace foursplit::detail

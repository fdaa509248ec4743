#include "input/encoding.hpp"

#include <iconv.h>
#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <cstring>

#include "core/fail.hpp"
#include "core/text.hpp"

namespace foursplit::detail {
namespace {

using namespace std::string_view_literals;

struct CloseConverter {
  void operator()(void* converter) const { iconv_close(converter); }
};
using Converter = std::unique_ptr<void, CloseConverter>;

/// Null if there is none. Python's spellings of the usual names are accepted too.
Converter open_converter(const std::string& encoding) {
  std::string name = fold_case(encoding);
  std::ranges::replace(name, '_', '-');
  if (name == "latin-1") name = "latin1";
  if (name == "utf-8-sig") name = "utf-8";
  for (const std::string& spelling : {encoding, name}) {
    if (spelling.empty() || spelling.find('/') != std::string::npos) break;
    iconv_t converter = iconv_open("UTF-8", spelling.c_str());
    if (reinterpret_cast<std::intptr_t>(converter) != -1) return Converter(converter);
  }
  return nullptr;
}

class Transcoder : public Stream {
 public:
  Transcoder(std::unique_ptr<Stream> encoded, std::string encoding, Origin origin)
      : encoded_(std::move(encoded)),
        encoding_(std::move(encoding)),
        origin_(std::move(origin)),
        converter_(open_converter(encoding_)) {
    if (!converter_) fail("{}: this system cannot read {}", origin_.name, printable(encoding_));
  }

  std::size_t read_some(char* into, std::size_t count) override {
    while (taken_ == output_.size()) {
      if (!convert_more()) return 0;
    }
    const std::size_t given = output_.copy(into, count, taken_);
    taken_ += given;
    return given;
  }

 private:
  /// Some encodings hold a letter back, in case an accent follows it.
  bool flush() {
    output_.resize(input_.size());
    char* to = output_.data();
    std::size_t room = output_.size();
    iconv(converter_.get(), nullptr, nullptr, &to, &room);
    output_.resize(output_.size() - room);
    taken_ = 0;
    return !output_.empty();
  }

  bool convert_more() {
    const std::size_t got = encoded_->read_some(input_.data() + held_, input_.size() - held_);
    if (got == 0 && held_ == 0) return flush();
    held_ += got;
    output_.resize(4 * input_.size());
    char* from = input_.data();
    char* to = output_.data();
    std::size_t room = output_.size();
    const bool invalid = iconv(converter_.get(), &from, &held_, &to, &room) == SIZE_MAX && errno == EILSEQ;
    output_.resize(output_.size() - room);
    taken_ = 0;
    line_ += std::ranges::count(output_, '\n');
    if (invalid || (got == 0 && output_.empty())) {
      fail("{}: the text is not valid {}; name the encoding with `encoding`", origin_.at(line_),
           printable(encoding_));
    }
    std::memmove(input_.data(), from, held_);
    return true;
  }

  std::unique_ptr<Stream> encoded_;
  std::string encoding_;
  Origin origin_;
  Converter converter_;
  std::array<char, 1U << 14U> input_{};
  std::size_t held_ = 0;
  std::string output_;
  std::size_t taken_ = 0;
  std::size_t line_ = 1;
};

/// UTF-8 for each byte of Windows-1252. Like browsers, it takes the five that iconv refuses as Latin-1.
std::array<std::string, 256> windows_1252() {
  std::array<std::string, 256> characters;
  for (const char* encoding : {"latin1", "cp1252"}) {
    const Converter converter = open_converter(encoding);
    if (!converter) fail("this system cannot read {}", encoding);
    for (std::size_t code = 0; code < characters.size(); ++code) {
      char byte = static_cast<char>(code);
      std::array<char, 4> bytes{};
      char* from = &byte;
      char* to = bytes.data();
      std::size_t left = 1;
      std::size_t room = bytes.size();
      if (iconv(converter.get(), &from, &left, &to, &room) != SIZE_MAX)
        characters[code].assign(bytes.data(), to);
    }
  }
  return characters;
}

}  // namespace

bool is_known_encoding(const std::string& encoding) { return open_converter(encoding) != nullptr; }

std::optional<std::string> wide_encoding_of(std::string_view start) {
  if (start.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (start.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (start.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (start.starts_with("\xFE\xFF")) return "UTF-16BE";
  std::array<std::size_t, 2> zeros = {0, 0};
  for (std::size_t i = 0; i < start.size(); ++i) zeros[i % 2] += start[i] == '\0' ? 1 : 0;
  if (4 * zeros[1] > start.size() && 8 * zeros[0] < zeros[1]) return "UTF-16LE";
  if (4 * zeros[0] > start.size() && 8 * zeros[1] < zeros[0]) return "UTF-16BE";
  return std::nullopt;
}

std::unique_ptr<Stream> transcode(std::unique_ptr<Stream> encoded, const std::string& encoding,
                                  Origin origin) {
  return std::make_unique<Transcoder>(std::move(encoded), encoding, std::move(origin));
}

bool is_utf8(std::string_view text) {
  const auto* next = reinterpret_cast<const utf8proc_uint8_t*>(text.data());
  for (const auto* end = next + text.size(); next != end;) {
    utf8proc_int32_t code = 0;
    const utf8proc_ssize_t bytes = *next < 0x80 ? 1 : utf8proc_iterate(next, end - next, &code);
    if (bytes < 0) return false;
    next += bytes;
  }
  return true;
}

std::string repair_lines(std::string_view lines) {
  static const std::array<std::string, 256> characters = windows_1252();
  std::string repaired;
  while (!lines.empty()) {
    const std::string_view line = lines.substr(0, std::min(lines.find('\n'), lines.size() - 1) + 1);
    if (is_utf8(line)) {
      repaired += line;
    } else {
      for (const char byte : line) repaired += characters[static_cast<unsigned char>(byte)];
    }
    lines.remove_prefix(line.size());
  }
  return repaired;
}

}  // namespace foursplit::detail

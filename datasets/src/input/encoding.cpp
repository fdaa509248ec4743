#include "input/encoding.hpp"

#include <iconv.h>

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
  bool convert_more() {
    const std::size_t got = encoded_->read_some(input_.data() + held_, input_.size() - held_);
    if (got == 0 && held_ == 0) return false;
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

void append_windows_1252(std::string& text, unsigned char byte) {
  // Where it differs from Latin-1, from 0x80 on.
  static constexpr std::array<char16_t, 32> differing = {
      0x20AC, 0x81,   0x201A, 0x192,  0x201E, 0x2026, 0x2020, 0x2021, 0x2C6,  0x2030, 0x160,
      0x2039, 0x152,  0x8D,   0x17D,  0x8F,   0x90,   0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
      0x2013, 0x2014, 0x2DC,  0x2122, 0x161,  0x203A, 0x153,  0x9D,   0x17E,  0x178};
  const unsigned code = byte >= 0x80 && byte < 0xA0 ? differing[byte - 0x80] : byte;
  if (code < 0x80) {
    text += static_cast<char>(code);
    return;
  }
  if (code < 0x800) {
    text += static_cast<char>(0xC0U | code >> 6U);
  } else {
    text += static_cast<char>(0xE0U | code >> 12U);
    text += static_cast<char>(0x80U | (code >> 6U & 0x3FU));
  }
  text += static_cast<char>(0x80U | (code & 0x3FU));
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
  const auto byte = [text](std::size_t i) {
    return i < text.size() ? static_cast<unsigned char>(text[i]) : 0;
  };
  for (std::size_t i = 0; i < text.size();) {
    const int lead = byte(i++);
    if (lead < 0x80) continue;
    // The second byte's range rules out overlong forms, surrogates and codes past the last.
    const int least = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
    const int most = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
    if (lead < 0xC2 || lead > 0xF4 || byte(i) < least || byte(i) > most) return false;
    for (int left = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1; left > 0; --left) {
      if (byte(i++) >> 6 != 2) return false;
    }
  }
  return true;
}

std::string repair_lines(std::string_view lines) {
  std::string repaired;
  while (!lines.empty()) {
    const std::string_view line = lines.substr(0, std::min(lines.find('\n'), lines.size() - 1) + 1);
    if (is_utf8(line)) {
      repaired += line;
    } else {
      for (const char byte : line) append_windows_1252(repaired, byte);
    }
    lines.remove_prefix(line.size());
  }
  return repaired;
}

}  // namespace foursplit::detail

#include "input/text_source.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <cstring>
#include <utility>

#include "core/fail.hpp"
#include "core/parallel.hpp"
#include "core/text.hpp"
#include "core/vectorized.hpp"
#include "input/encoding.hpp"
#include "input/pieces.hpp"
#include "input_limits.hpp"

namespace foursplit::detail {
namespace {

constexpr std::size_t head_bytes = limits::unless_fuzzing(std::size_t{1} << 17U, 150);
constexpr std::size_t head_lines = 5;
/// Small enough to be parsed while it is still in the cache of the processor that read it.
constexpr std::size_t chunk_bytes = limits::unless_fuzzing(std::size_t{1} << 19U, 37);

std::string_view view(const Buffer<char>& text) { return {text.data(), text.size()}; }

FOURSPLIT_VECTORIZED std::size_t count_in(const char* text, std::size_t size, char byte) {
  constexpr std::size_t block = 192;  // So that a block's count fits in a byte.
  std::size_t total = 0;
  for (; size >= block; text += block, size -= block) {
    unsigned char count = 0;
    for (std::size_t i = 0; i < block; ++i) count += text[i] == byte ? 1 : 0;
    total += count;
  }
  for (std::size_t i = 0; i < size; ++i) total += text[i] == byte ? 1 : 0;
  return total;
}

/// Whether there is no NUL, no carriage return, and nothing but ASCII.
FOURSPLIT_VECTORIZED bool is_clean(const char* text, std::size_t size) {
  unsigned char odd = 0;
  for (std::size_t i = 0; i < size; ++i) {
    const auto byte = static_cast<signed char>(text[i]);
    odd |= (byte <= 0 ? 1U : 0U) | (byte == '\r' ? 1U : 0U);
  }
  return odd == 0;
}

/// Turns CRLF and CR into LF in place, and returns the new end.
char* unify_line_ends(char* begin, char* end) {
  char* to = begin;
  while (begin != end) {
    auto* found = static_cast<char*>(std::memchr(begin, '\r', end - begin));
    char* stop = found != nullptr ? found : end;
    std::memmove(to, begin, stop - begin);
    to += stop - begin;
    if (stop == end) break;
    begin = stop + 1;
    if (begin == end || *begin != '\n') *to++ = '\n';
  }
  return to;
}

std::size_t count_telling_lines(std::string_view text) {
  std::size_t count = 0;
  while (!text.empty() && count < head_lines) {
    const std::string_view line = trim(take_line(text));
    if (!line.empty() && std::string_view("#%!^").find(line[0]) == std::string_view::npos) ++count;
  }
  return count;
}

}  // namespace

std::size_t count_byte(std::string_view text, char byte) { return count_in(text.data(), text.size(), byte); }

std::string_view take_word(std::string_view& line) {
  line = trim(line);
  const auto end = std::ranges::find_if(line, [](char byte) { return byte == ' ' || byte == '\t'; });
  const std::string_view word(line.begin(), end);
  line.remove_prefix(word.size());
  return word;
}

TextSource::TextSource(ByteSource bytes, const ReadOptions& options) : bytes_(std::move(bytes)) {
  const auto encoding = options.encoding ? options.encoding : wide_encoding_of(bytes_.peek(1024));
  if (encoding) bytes_.decode(*encoding);
  skip_byte_order_mark();
}

void TextSource::skip_byte_order_mark() {
  std::array<char, 3> mark{};
  while (bytes_.peek(3) == "\xEF\xBB\xBF") bytes_.read(mark.data(), mark.size());
}

void TextSource::select_part(std::size_t part, std::size_t parts, std::size_t first_line) {
  bytes_.select_part(part, parts);
  lines_.clear();
  partial_.clear();
  first_line_ = first_line;
  line_ = first_line;
  ended_ = false;
  cut_short_ = false;
  if (first_line == 1) skip_byte_order_mark();
}

std::size_t TextSource::most_lines(std::size_t least_bytes) const {
  const std::uint64_t size = bytes_.part_size();
  if (size == 0) return 0;
  std::atomic<std::size_t> lines = 0;
  parallel_blocks(size, 16 * chunk_bytes, [&](std::size_t begin, std::size_t end) {
    Buffer<char> text;
    for (; begin < end; begin += text.size()) {
      text.resize(std::min(head_bytes, end - begin));
      bytes_.read_at(begin, text);
      lines += count_byte(view(text), '\n') + (begin + text.size() == size && text.back() != '\n' ? 1 : 0);
    }
  });
  const std::size_t skipped = std::max(start_line_, first_line_) - first_line_;
  return std::min<std::size_t>(std::max<std::size_t>(lines, skipped) - skipped, size / least_bytes + 1);
}

std::string_view TextSource::head(std::size_t least_bytes) {
  std::size_t telling = lines_.empty() ? 0 : head_lines;
  while (!ended_ && (telling < head_lines || lines_.size() < least_bytes) &&
         lines_.size() < limits::line_bytes) {
    const std::size_t old = lines_.size();
    read_lines(lines_, head_bytes);
    telling += count_telling_lines(view(lines_).substr(old));
  }
  return view(lines_);
}

bool TextSource::next(Chunk& chunk) {
  Buffer<char>& text = chunk.storage;
  text.clear();
  append(text, view(lines_));
  std::size_t begin = 0;
  std::size_t end = 0;
  while (true) {
    for (; line_ < start_line_ && begin < text.size(); ++line_) begin = view(text).find('\n', begin) + 1;
    const std::string_view rest = view(text).substr(begin);
    end = begin + (whole_ ? whole_(rest) : rest.size());
    if (ended_) {
      cut_short_ = cut_short_ || end < text.size();
      end = text.size();
    }
    if (ended_ || end > begin) break;
    text.erase(text.begin(), text.begin() + static_cast<std::ptrdiff_t>(std::exchange(begin, 0)));
    if (text.size() > limits::line_bytes)
      fail_at(text, 0, "a quote that opens here is not closed within 64 MB");
    read_lines(text, std::max(chunk_bytes, text.size()));
  }
  lines_.clear();
  append(lines_, view(text).substr(end));
  text.resize(end);
  text.resize(end + Chunk::padding, '\0');
  chunk.text = view(text).substr(begin, end - begin);
  chunk.first_line = line_;
  chunk.lines = count_byte(chunk.text, '\n');
  chunk.origin = &origin();
  line_ += chunk.lines;
  return end > begin;
}

void TextSource::read_lines(Buffer<char>& text, std::size_t bytes) {
  const std::size_t from = text.size();
  append(text, partial_);
  std::size_t end = from;
  while (end == from && !ended_) {
    const std::size_t old = text.size();
    if (old - from > limits::line_bytes) fail_at(text, from, "the line is longer than the limit of 64 MB");
    text.resize(old + bytes + Chunk::padding);
    const std::size_t got = bytes_.read(text.data() + old, bytes);
    text.resize(old + got);
    ended_ = got < bytes;
    // A CR at the very end may be half of a CRLF, so it waits for the next read.
    for (std::size_t i = text.size(); i > from && i >= old && end == from; --i) {
      if (text[i - 1] == '\n' || (text[i - 1] == '\r' && i < text.size())) end = i;
    }
  }
  if (ended_) {
    // Old DOS programs end a text with Ctrl-Z.
    if (text.size() == end + 1 && text.back() == '\x1A') text.pop_back();
    if (text.size() > end) text.push_back('\n');
    end = text.size();
  }
  partial_ = view(text).substr(end);
  text.resize(end);
  clean(text, from);
}

void TextSource::clean(Buffer<char>& text, std::size_t from) const {
  if (is_clean(text.data() + from, text.size() - from)) return;
  text.resize(unify_line_ends(text.data() + from, text.data() + text.size()) - text.data());
  const std::string_view fresh = view(text).substr(from);
  if (is_clean(fresh.data(), fresh.size())) return;
  if (const std::size_t nul = fresh.find('\0'); nul != std::string_view::npos) {
    fail_at(text, from + nul, "a NUL byte; the file is damaged, is not text, or needs `encoding`");
  }
  if (is_utf8(fresh)) return;
  const std::string repaired = repair_lines(fresh);
  text.resize(from);
  append(text, repaired);
}

void TextSource::fail_at(const Buffer<char>& text, std::size_t offset, std::string_view cause) const {
  fail("{}: {}", origin().at(line_ + count_byte(view(text).substr(0, offset), '\n')), cause);
}

}  // namespace foursplit::detail

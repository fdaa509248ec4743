#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "input/byte_source.hpp"
#include "input/declaration.hpp"
#include "storage/buffer.hpp"

namespace foursplit::detail {

/// Whole lines of UTF-8 without NULs. Each ends in '\n' alone, and `padding` readable bytes follow the last.
struct Chunk {
  static constexpr std::size_t padding = 64;

  std::string_view text;
  std::size_t first_line = 1;
  std::size_t lines = 0;
  const Origin* origin = nullptr;
  Buffer<char> storage;
};

/// Cuts a text into chunks that can be parsed apart. It settles the encoding and the line ends.
class TextSource {
 public:
  TextSource(ByteSource bytes, const ReadOptions& options);

  const Origin& origin() const { return bytes_.origin(); }
  const std::string& name() const { return bytes_.name(); }

  /// The first lines, enough to tell the format and dialect by. They are still to be read.
  std::string_view head(std::size_t least_bytes = 0);
  /// Lines before this one are passed over.
  void start_at(std::size_t line) { start_line_ = line; }
  /// Chunks then end only where `whole(text)`, the length of the text's complete records, allows.
  void cut_with(std::function<std::size_t(std::string_view)> whole) { whole_ = std::move(whole); }

  /// False at the end.
  bool next(Chunk& chunk);
  /// Whether at most one chunk is left.
  bool is_drained() const { return ended_; }
  /// The number of the next line to be read.
  std::size_t line() const { return line_; }
  /// Whether the text ended inside a record.
  bool was_cut_short() const { return cut_short_; }
  void report_progress() const { bytes_.report_progress(); }

  /// How many lines of at least this length the chunks can hold in all, by a pass over a plain file. Too few
  /// if lines end in CR alone, and 0 for any other source.
  std::size_t most_lines(std::size_t least_bytes) const;

  bool can_split() const { return bytes_.plain_size().has_value(); }
  /// Goes to one of `parts` consecutive ranges of lines, whose first has the given number.
  void select_part(std::size_t part, std::size_t parts, std::size_t first_line);

  std::optional<Declaration> declaration;

 private:
  void skip_byte_order_mark();
  /// Appends about `bytes` more, as clean whole lines.
  void read_lines(Buffer<char>& text, std::size_t bytes);
  void clean(Buffer<char>& text, std::size_t from) const;
  [[noreturn]] void fail_at(const Buffer<char>& text, std::size_t offset, std::string_view cause) const;

  ByteSource bytes_;
  std::function<std::size_t(std::string_view)> whole_;
  Buffer<char> lines_;   ///< Clean lines that were read but not handed out.
  std::string partial_;  ///< The start of the line after those.
  std::size_t first_line_ = 1;
  std::size_t line_ = 1;
  std::size_t start_line_ = 1;
  bool ended_ = false;
  bool cut_short_ = false;
};

std::size_t count_byte(std::string_view text, char byte);

/// Removes the first line from a text of whole lines, and returns it without its end.
inline std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(line.size() + 1);
  return line;
}

/// Removes the first run of anything but spaces and tabs from the line, and returns it.
std::string_view take_word(std::string_view& line);

}  // namespace foursplit::detail

#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "input/text_source.hpp"

/// Formats that hold a table in another spelling are turned into a plain one, line for line. So one table
/// reader serves them all, and its messages name the file's own lines.
namespace foursplit::detail {

class Translation : public Stream {
 public:
  explicit Translation(TextSource source) : source_(std::move(source)) {}
  std::size_t read_some(char* into, std::size_t count) final;

  /// Reads what stands above the rows, and gives them as a text.
  static TextSource open(std::unique_ptr<Translation> translation, const ReadOptions& options);

 protected:
  /// Gives the columns, if the format states them. It may take lines with `next_line`.
  virtual std::optional<Declaration> declare() = 0;
  /// Appends the line's row without a line end, or nothing if it holds none.
  virtual void translate(std::string_view line, std::string& text) = 0;
  /// Throws if the text may not end here.
  virtual void finish() {}

  TextSource& source() { return source_; }
  bool next_line(std::string_view& line);
  /// "FILE, line N", of the line that was taken last.
  std::string place() const { return source_.origin().at(line_); }

  /// Ends a declared row. Throws once too many cells have been left out, since each takes memory all the
  /// same.
  void end_row(std::string& text, std::size_t given, std::size_t width);

 private:
  TextSource source_;
  Chunk chunk_;
  std::size_t line_ = 0;
  std::string text_;
  std::size_t taken_ = 0;
  std::size_t given_cells_ = 0;
  std::size_t absent_cells_ = 0;
};

/// Each is asked of a text's head.
bool looks_like_arff(std::string_view head);
bool looks_like_geo(std::string_view head);
bool looks_like_json(std::string_view head);

std::unique_ptr<Translation> translate_arff(TextSource source);
std::unique_ptr<Translation> translate_geo(TextSource source);
std::unique_ptr<Translation> translate_json_lines(TextSource source);

}  // namespace foursplit::detail

#include "table/transpose.hpp"

#include <utility>

#include "table/records.hpp"

namespace foursplit::detail {
namespace {

void append_quoted(std::string& line, std::string_view cell) {
  // A bare '#' could start a comment.
  if (!cell.empty() && cell.find_first_of("\t\n\"#") == std::string_view::npos) {
    line += cell;
  } else {
    line += '"';
    for (const char byte : cell) line.append(byte == '"' ? 2 : 1, byte);
    line += '"';
  }
  line += '\t';
}

}  // namespace

TextSource transpose_table(TextSource source, ReadOptions& options) {
  const Layout layout = open_table(source, options);
  std::vector<std::string> lines(layout.width);
  for (std::size_t j = 0; j < layout.names.size(); ++j) {
    append_quoted(lines[j], j == 0 && layout.index_column ? "" : layout.names[j]);
  }
  for (Chunk chunk; source.next(chunk); source.report_progress()) {
    for (Records records(chunk, layout); records.next(); records.finish()) {
      for (std::string& line : lines) append_quoted(line, records.text());
    }
  }
  std::size_t size = 0;
  for (const std::string& line : lines) size += line.size();
  std::string text;
  text.reserve(size);
  for (std::string& line : lines) {
    if (!line.empty()) line.back() = '\n';
    text += std::exchange(line, {});
  }
  options.delimiter.emplace(1, '\t');
  options.header = layout.labelled || layout.index_column;
  options.encoding = std::nullopt;
  if (layout.dialect.decimal_known) options.decimal = layout.dialect.decimal;
  return {ByteSource({source.name(), "column"}, std::move(text), options), options};
}

}  // namespace foursplit::detail

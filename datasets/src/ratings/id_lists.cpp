#include "foursplit/id_lists.hpp"

#include "core/text.hpp"
#include "formats/detect.hpp"
#include "input/options.hpp"
#include "table/records.hpp"

namespace foursplit {
namespace {

using namespace detail;

std::string unquoted(std::string_view cell) {
  if (cell.size() < 2 || cell.front() != '"' || cell.back() != '"') return std::string(cell);
  std::string text;
  for (std::size_t at = 1; at + 1 < cell.size(); at += cell[at] == '"' ? 2 : 1) text += cell[at];
  return text;
}

}  // namespace

std::vector<std::string> read_id_list(const std::filesystem::path& path) {
  const ReadOptions options;
  return reading(path, options, [&] {
    TextSource source(ByteSource(path, options), options);
    std::vector<std::string> ids;
    for (Chunk chunk; source.next(chunk);) {
      for (std::string_view text = chunk.text; !text.empty();) {
        const std::string_view line = trim(take_line(text));
        if (!line.empty()) ids.push_back(unquoted(trim(line.substr(0, line.find('\t')))));
      }
    }
    return ids;
  });
}

Labels read_labels(const std::filesystem::path& path) {
  const ReadOptions options{.header = false};
  return reading(path, options, [&] {
    Input input = open_input(path, options);
    if (input.format != Format::table) fail("{}: labels are a table of an id and then a title", input.name());
    const Layout layout = open_table(*input.text, options, {TableKind::ids});
    if (layout.width < 2) fail("{}: the rows have one cell, but need an id and then a title", input.name());
    Labels labels;
    for (Chunk chunk; input.text->next(chunk);) {
      for (Records records(chunk, layout); records.next(); records.finish(layout.width > 2)) {
        std::string& label = labels[std::string(records.text())];
        label = records.text();
      }
    }
    return labels;
  });
}

}  // namespace foursplit

#include "commands/completion/list_writer.hpp"

#include "archive/json.hpp"
#include "cells/number_text.hpp"
#include "core/parallel.hpp"
#include "core/text.hpp"
#include "foursplit/completion.hpp"

namespace foursplit::cli {

using namespace detail;

const std::string* ListWriter::label_of(const std::string& column) const {
  if (!style_.labels) return nullptr;
  const auto found = style_.labels->find(column);
  return found == style_.labels->end() ? nullptr : &found->second;
}

/// An id stays as it was written, but for control characters.
void ListWriter::append_lines(const RankedList& list, std::string& text) const {
  const std::string prefix = style_.single ? "" : printable(list.row) + '\t';
  for (std::size_t place = 0; place < list.columns.size(); ++place) {
    const auto& [column, score] = list.columns[place];
    text += prefix;
    text += printable(column);
    text += '\t';
    append_number(text, score);
    if (style_.labels) text += '\t';
    if (const std::string* label = label_of(column)) text += printable(*label);
    if (!list.reasons.empty()) {
      for (const Recommendation& reason : list.reasons[place]) {
        const std::string* label = label_of(reason.column);
        text += '\t' + printable(label != nullptr ? *label : reason.column);
      }
    }
    text += '\n';
  }
}

Facts ListWriter::object_of(const RankedList& list) const {
  Facts object = style_.labels ? to_facts(list, *style_.labels) : to_facts(list);
  if (style_.single != "similar") return object;
  return {{"similar", list.row}, {"recommendations", object.at("recommendations")}};
}

void ListWriter::write(const std::vector<RankedList>& lists) {
  constexpr std::size_t block = 64;
  std::vector<std::string> texts(lists.size() / block + 1);
  parallel_blocks(lists.size(), block, [&](std::size_t begin, std::size_t end) {
    std::string text;
    for (std::size_t i = begin; i < end; ++i) {
      if (!style_.as_json) {
        append_lines(lists[i], text);
      } else if (style_.single) {
        text += format_json(object_of(lists[i]));
      } else {
        text += (written_ + i == 0 ? "{\"rows\": [\n" : ",\n") + compact_json(object_of(lists[i]));
      }
    }
    texts[begin / block] = std::move(text);
  });
  for (const std::string& text : texts) output_.write(text);
  written_ += lists.size();
}

void ListWriter::finish() {
  if (style_.as_json && !style_.single) output_.write(written_ == 0 ? "{\"rows\": []}\n" : "\n]}\n");
  output_.commit();
}

}  // namespace foursplit::cli

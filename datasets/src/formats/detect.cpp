#include "formats/detect.hpp"

#include <algorithm>

#include "archive/npy.hpp"
#include "archive/zip.hpp"
#include "cells/number.hpp"
#include "cells/words.hpp"
#include "core/fail.hpp"
#include "core/text.hpp"
#include "formats/translated/translation.hpp"
#include "input/foreign.hpp"

namespace foursplit::detail {
namespace {

constexpr std::size_t npos = std::string_view::npos;

/// "index:value", which a time such as 08:24:00 and a line of "::" are not.
bool is_pair(std::string_view word) {
  const std::size_t colon = word.find(':');
  if (colon == npos || word.find_first_of(":;", colon + 1) != npos || std::ranges::count(word, ',') > 1) {
    return false;
  }
  return word.starts_with("qid:") || parse_plain_number(word.substr(0, colon));
}

enum class Line { blank, number, pairs, other };

Line classify(std::string_view line) {
  line = trim(line.substr(0, line.find('#')));
  if (line.empty()) return Line::blank;
  const std::string_view first = take_word(line);
  if (line.empty() && parse_plain_number(first)) return Line::number;
  const bool unlabelled = is_pair(first) && first.find(',') == npos;
  if (!unlabelled && (first.find_first_of(":;|\"") != npos || kind_of_word(first) == WordKind::date))
    return Line::other;
  int balance = unlabelled ? 1 : 0;
  for (int words = 0; !line.empty() && words < 20; ++words) balance += is_pair(take_word(line)) ? 1 : -1;
  return balance > 0 ? Line::pairs : Line::other;
}

bool is_matrix_market(std::string_view head) {
  const std::string start = fold_case(trim(head.substr(0, 64)));
  return start.starts_with("%%matrixmarket") || start.starts_with("%matrixmarket");
}

Format format_of_text(std::string_view head, Format bare_numbers) {
  std::size_t pairs = 0;
  std::size_t others = 0;
  for (bool first = true; !head.empty() && pairs + others < 20;) {
    const std::string_view line = take_line(head);
    const Line kind = classify(line);
    // A header, above rows such as "5 12:30".
    if (first && kind == Line::other && line.find(':') == npos && std::ranges::none_of(line, is_digit)) {
      return Format::table;
    }
    first = first && kind == Line::blank;
    pairs += kind == Line::pairs ? 1 : 0;
    others += kind == Line::other ? 1 : 0;
  }
  if (pairs + others == 0) return bare_numbers;
  return pairs >= others ? Format::libsvm : Format::table;
}

/// Turns the text into a plain table, if it is one in another spelling.
bool translate(TextSource& text, const ReadOptions& options) {
  const std::string_view head = text.head();
  const auto translator = looks_like_arff(head)   ? translate_arff
                          : looks_like_json(head) ? translate_json_lines
                          : looks_like_geo(head)  ? translate_geo
                                                  : nullptr;
  if (translator != nullptr) text = Translation::open(translator(std::move(text)), options);
  return translator != nullptr;
}

}  // namespace

Input open_input(const std::filesystem::path& path, const ReadOptions& options, Format bare_numbers) {
  ByteSource bytes(path, options);
  // These two tell how to take the data, which may still come as a matrix file.
  const bool is_use = options.format == Format::triplets || options.format == Format::grid;
  std::optional<Format> format = is_use ? std::nullopt : options.format;
  if (!format) {
    const std::string_view start = bytes.peek(16);
    refuse_foreign(start, bytes.name());
    if (looks_like_npy(start)) format = Format::npy;
    if (looks_like_zip(start)) format = Format::npz;
  }
  if (format == Format::npy || format == Format::npz) return {*format, std::move(bytes), std::nullopt};
  TextSource text(std::move(bytes), options);
  if (!format && translate(text, options)) format = Format::table;
  if (!format && is_matrix_market(text.head())) format = Format::mtx;
  if (!format) format = is_use ? Format::table : format_of_text(text.head(), bare_numbers);
  return {*format, std::nullopt, std::move(text)};
}

}  // namespace foursplit::detail

#include "formats/translated/translation.hpp"

#include "cells/names.hpp"
#include "core/fail.hpp"
#include "input_limits.hpp"

namespace foursplit::detail {

TextSource Translation::open(std::unique_ptr<Translation> translation, const ReadOptions& options) {
  std::optional<Declaration> declaration = translation->declare();
  translation->text_.assign(translation->line_, '\n');
  const TextSource& inner = translation->source_;
  const ReadOptions plain{.progress = [&inner](auto&&...) { inner.report_progress(); }, .stop = options.stop};
  Origin origin = inner.origin();
  if (declaration) {
    if (const std::vector<std::string> repeated = make_unique_names(declaration->names); !repeated.empty()) {
      declaration->warning = fmt::format("{}: repeated column names get a suffix such as _2: {}", origin.name,
                                         list_names(repeated));
    }
  }
  TextSource text(ByteSource(std::move(origin), std::move(translation), plain), plain);
  text.declaration = std::move(declaration);
  return text;
}

bool Translation::next_line(std::string_view& line) {
  if (chunk_.text.empty() && !source_.next(chunk_)) return false;
  line = take_line(chunk_.text);
  ++line_;
  return true;
}

std::size_t Translation::read_some(char* into, std::size_t count) {
  if (taken_ == text_.size()) {
    text_.clear();
    taken_ = 0;
    for (std::string_view line; text_.size() < count && next_line(line); text_ += '\n')
      translate(line, text_);
    if (text_.empty()) finish();
  }
  const std::size_t given = text_.copy(into, count, taken_);
  taken_ += given;
  return given;
}

void Translation::end_row(std::string& text, std::size_t given, std::size_t width) {
  end_declared_row(text);
  given_cells_ += given;
  absent_cells_ += width - given;
  if (absent_cells_ > limits::expanded_cells + limits::absent_for_each_cell * given_cells_) {
    fail("{}: the rows leave out more cells than the limit for a full table; save sparse data as LIBSVM text",
         place());
  }
}

}  // namespace foursplit::detail

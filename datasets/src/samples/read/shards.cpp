#include "samples/read/shards.hpp"

#include <algorithm>
#include <numeric>

#include "core/collective.hpp"
#include "core/text.hpp"
#include "input/options.hpp"
#include "samples/columns/exchange.hpp"
#include "table/transpose.hpp"

namespace foursplit::detail {
namespace {

using Paths = std::span<const std::filesystem::path>;

/// Consecutive files of about equal bytes for each process, and at least one if there are enough.
Paths deal_files(Paths paths, const Reducer& reducer) {
  const std::size_t ranks = reducer.size();
  const std::size_t rank = reducer.rank();
  if (ranks == 1) return paths;
  if (paths.size() <= ranks) return rank < paths.size() ? paths.subspan(rank, 1) : Paths();
  // A process may not see the others' files, so the sizes are agreed.
  std::vector<double> sizes;
  for (const std::filesystem::path& path : paths) {
    std::error_code error;
    const std::uintmax_t size = std::filesystem::file_size(path, error);
    sizes.push_back(error ? 1 : 1 + static_cast<double>(size));
  }
  reducer.max(sizes);
  const double share = std::accumulate(sizes.begin(), sizes.end(), 0.0) / static_cast<double>(ranks);
  std::size_t begin = 0;
  std::size_t end = 0;
  double dealt = 0;
  for (std::size_t next = 1; next <= rank + 1; ++next) {
    begin = end;
    do {
      dealt += sizes[end++];
    } while (end + ranks - next < paths.size() &&
             dealt + sizes[end] / 2 <= share * static_cast<double>(next));
  }
  return paths.subspan(begin, (rank + 1 == ranks ? paths.size() : end) - begin);
}

bool has_content(std::string_view head) {
  while (!head.empty()) {
    const std::string_view line = trim(take_line(head));
    if (!line.empty() && !line.starts_with("# ")) return true;
  }
  return false;
}

/// The header's lines, as written.
std::string header_text(std::string_view head, const Layout& layout) {
  std::string text;
  for (std::size_t line = 1; layout.header_line > 0 && line < layout.body_line; ++line) {
    const std::string_view taken = take_line(head);
    if (line >= layout.header_line) (text += taken) += '\n';
  }
  return text;
}

void append_texts(std::vector<std::string>& texts, const Declaration& declaration) {
  texts.push_back(declaration.warning);
  for (std::size_t j = 0; j < declaration.names.size(); ++j)
    texts.push_back(static_cast<char>(declaration.types[j]) + declaration.names[j]);
}

Declaration declaration_in(std::span<const std::string> texts) {
  Declaration declaration{.warning = texts[0]};
  for (const std::string& text : texts.subspan(1)) {
    declaration.types.push_back(static_cast<ColumnType>(text[0]));
    declaration.names.push_back(text.substr(1));
  }
  return declaration;
}

}  // namespace

Shards::Shards(Paths paths, const SampleOptions& options, const Reducer& reducer)
    : reducer_(reducer),
      paths_(paths),
      options_(options.read),
      transpose_(options.transpose),
      name_(source_name(paths[0])) {
  if (paths.size() > 1) name_ += " and " + counted(paths.size() - 1, "more file");
  if (paths.size() > 1 && transpose_) fail_option("`transpose` takes one file, not {}", paths.size());
  unopened_ = deal_files(paths, reducer);
  together([this] { open_first(); });
  agree_on_format();
}

void Shards::together(FunctionRef<void()> work) const {
  on_every_process(reducer_, [&] { reading(paths_[0], options_, work); });
}

void Shards::open_first() {
  while (!first_ && !unopened_.empty()) {
    first_ = open_input(unopened_[0], options_);
    unopened_ = unopened_.subspan(1);
    if (paths_.size() > 1 && first_->text && !has_content(first_->text->head())) first_.reset();
  }
  if (!first_) return;
  if (paths_.size() > 1 && first_->format != Format::table && first_->format != Format::libsvm) {
    fail("{}: only LIBSVM text and tables can be read as several files", first_->name());
  }
  if (transpose_ && first_->format == Format::libsvm) fail("{}: `transpose` is not for LIBSVM text", name_);
  if (transpose_ && first_->format == Format::table)
    first_->text = transpose_table(std::move(*first_->text), options_);
}

void Shards::agree_on_format() {
  // The format, whether the file can be split, the decimal mark, the header's presence, the name, the head,
  // and any declaration.
  std::vector<std::string> lead;
  leads_ = total_before(reducer_, first_ ? 1 : 0) == 0 && first_;
  if (leads_) {
    const bool is_table = first_->format == Format::table;
    const char header = !options_.header ? '?' : *options_.header ? 'y' : 'n';
    lead = {{static_cast<char>(first_->format), first_->text && first_->text->can_split() ? 'y' : 'n',
             options_.decimal.value_or('?'), header},
            first_->name(),
            std::string(is_table ? first_->text->head() : "")};
    if (is_table && first_->text->declaration) append_texts(lead, *first_->text->declaration);
  }
  lead = gather_texts(reducer_, std::move(lead));
  if (lead.empty()) fail("{}: all the files are empty", name_);
  const std::string& facts = lead[0];
  format_ = static_cast<Format>(facts[0]);
  can_split_ = facts[1] == 'y' && paths_.size() == 1 && reducer_.size() > 1;
  if (format_ != Format::table) return;
  if (transpose_) options_.delimiter.emplace(1, '\t');
  if (facts[2] != '?') options_.decimal = facts[2];
  if (facts[3] != '?') options_.header = facts[3] == 'y';
  if (lead.size() > 3) {
    layout_ = declared_layout(declaration_in(std::span(lead).subspan(3)), lead[2], {lead[1]}, options_, {});
    return;
  }
  layout_ = find_layout(lead[2], {lead[1], transpose_ ? "column" : "line"}, options_, {});
  if (paths_.size() > 1) header_text_ = header_text(lead[2], layout_);
}

/// Counting the lines of each range first gives every process its true line numbers, and shows whether a
/// cut has fallen inside quotes. Then the first process reads the whole file.
void Shards::split_single_file() {
  const std::size_t rank = reducer_.rank();
  std::size_t lines = 0;
  bool cut_in_quotes = false;
  together([&] {
    if (!first_) first_ = Input{format_, std::nullopt, TextSource(ByteSource(paths_[0], options_), options_)};
    if (!first_->text->can_split()) fail("{}: the processes do not see the same file", name_);
    if (rank + 1 == reducer_.size()) return;
    TextSource counter(ByteSource(paths_[0], options_), options_);
    counter.select_part(rank, reducer_.size(), 1);
    if (format_ == Format::table) go_to_body(counter, {.dialect = layout_.dialect});
    try {
      for (Chunk chunk; counter.next(chunk);) lines += chunk.lines;
      cut_in_quotes = counter.was_cut_short();
    } catch (const Error&) {
      lines = counter.line();  // The real read meets the same error, and knows its line.
    }
  });
  const std::size_t first_line = 1 + total_before(reducer_, lines);
  if (total(reducer_, cut_in_quotes ? 1 : 0) == 0) {
    together([&] { first_->text->select_part(rank, reducer_.size(), first_line); });
    leads_ = true;
  } else if (rank > 0) {
    first_.reset();
  }
}

/// A later file may repeat the first one's header, below a title of its own, or begin with its rows.
void Shards::skip_repeated_header(TextSource& source) const {
  if (source.declaration.has_value() != layout_.is_declared ||
      (source.declaration && source.declaration->names != layout_.names)) {
    fail("{}: its format or its columns differ from the first file's", source.name());
  }
  Layout own{.dialect = layout_.dialect};
  std::string_view head = source.head();
  for (std::size_t line = 1; !header_text_.empty() && !head.empty() && line < layout_.body_line + 5; ++line) {
    if (head.starts_with(header_text_)) {
      own.body_line = line + count_byte(header_text_, '\n');
      break;
    }
    take_line(head);
  }
  go_to_body(source, own);
}

void Shards::read_text(FunctionRef<void(TextSource&)> read) {
  if (can_split_) split_single_file();
  together([&] {
    for (; first_; leads_ = false) {
      if (format_ == Format::table && leads_) go_to_body(*first_->text, layout_);
      if (format_ == Format::table && !leads_) skip_repeated_header(*first_->text);
      read(*first_->text);
      first_.reset();
      open_first();
    }
  });
}

}  // namespace foursplit::detail

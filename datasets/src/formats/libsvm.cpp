#include "formats/libsvm.hpp"

#include <algorithm>
#include <atomic>

#include "cells/number.hpp"
#include "cells/words.hpp"
#include "core/fail.hpp"
#include "core/parallel.hpp"
#include "core/text.hpp"
#include "formats/assemble.hpp"
#include "input/chunks.hpp"

namespace foursplit::detail {
namespace {

/// An index below this is its own code. A larger one's code follows on, by its number in a dictionary.
constexpr auto direct_indices = static_cast<Index>(limits::unless_fuzzing(Index{1} << 21U, 100));

std::string_view bytes_of(const std::uint64_t& index) {
  return {reinterpret_cast<const char*>(&index), sizeof index};
}

bool ends_word(char byte) { return byte == ' ' || byte == '\n' || byte == '\t' || byte == '#'; }

std::string_view word_at(const char* text) {
  const char* end = text;
  while (!ends_word(*end)) ++end;
  return {text, end};
}

}  // namespace

struct LibsvmCollector::Block {
  Interner large_indices;
  RowBlock rows;  ///< With codes for columns, until it is renumbered.
  std::vector<double> labels;
  Spellings spellings;
  Places places;
  std::uint64_t least = UINT64_MAX;
  std::uint64_t greatest = 0;
};

class LibsvmCollector::Parser {
 public:
  Parser(const Chunk& chunk, Block& block, bool spell)
      : chunk_(chunk), block_(block), end_(chunk.text.data() + chunk.text.size()), spell_(spell) {}

  void run() {
    RowBlock& rows = block_.rows;
    rows.columns.resize(count_byte(chunk_.text, ':'));
    rows.values.resize(rows.columns.size());
    line_ = chunk_.first_line;
    for (const char* at = chunk_.text.data(); at != end_; ++at, ++line_) {
      at = skip_blanks(at);
      if (*at != '\n' && *at != '#') {
        block_.places.add(rows.ends.size(), line_);
        at = read_pairs(read_label(at));
        rows.ends.push_back(static_cast<Index>(count_));
      }
      while (*at != '\n') ++at;
    }
    rows.columns.resize(count_);
    rows.values.resize(count_);
  }

 private:
  const char* read_label(const char* at) {
    double label = 0;
    const char* after = scan_number(at, end_, '.', label);
    if (after != nullptr && ends_word(*after)) {
      if (spell_) block_.spellings.note(label, {at, after});
      block_.labels.push_back(label);
      return after;
    }
    const std::string_view word = word_at(at);
    if (word.find(':') == std::string_view::npos) {
      if (after != nullptr && *after == ',') reject(quote(word) + " is several labels, and only one is read");
      reject("the label " + not_a_number(word));
    }
    block_.labels.push_back(missing_cell);
    return at;
  }

  const char* read_pairs(const char* at) {
    Index* codes = block_.rows.columns.data();
    double* values = block_.rows.values.data();
    std::size_t count = count_;
    std::uint64_t least = block_.least;
    std::uint64_t past = 0;  // Above all of the row's indices so far.
    bool regular = true;
    while (true) {
      at = skip_blanks(at + (*at == ' ' ? 1 : 0));
      const Digits digits = scan_digits(at);
      std::uint64_t index = digits.value;
      const char* colon = at + digits.count;
      if (*colon != ':' || colon == at) {
        if (*at == '\n' || *at == '#') break;
        const std::string_view word = word_at(at);
        if (word.starts_with("qid:")) {
          at += word.size();
          continue;
        }
        index = long_index(word);
        colon = at + word.find(':');
      }
      const char* after = read_value(colon + 1, index, values[count]);
      regular = regular && index >= past && values[count] != 0;
      least = std::min(least, index);
      past = std::max(past, index + 1);
      codes[count++] = index < direct_indices ? static_cast<Index>(index) : code_of_large(index);
      at = after;
    }
    block_.least = least;
    block_.greatest = std::max(block_.greatest + 1, past) - 1;
    count_ = regular ? count : tidy_row(count);
    return at;
  }

  FOURSPLIT_INLINE const char* read_value(const char* at, std::uint64_t index, double& value) const {
    // Indicators and counts are most of many files.
    if (at[1] == ' ' && is_digit(at[0])) {
      value = at[0] - '0';
      return at + 1;
    }
    const char* after = scan_number(at, end_, '.', value);
    if (after == nullptr || !ends_word(*after)) reject_value(index, word_at(at));
    return after;
  }

  Index code_of_large(std::uint64_t index) {
    return direct_indices + block_.large_indices.number(bytes_of(index));
  }

  std::uint64_t long_index(std::string_view word) const {
    const std::string_view text = word.substr(0, word.find(':'));
    if (text.size() == word.size()) reject(fmt::format("{} is not of the form index:value", quote(word)));
    const std::optional<std::uint64_t> index = parse_unsigned(text);
    if (!index || *index > limits::libsvm_index) {
      reject(fmt::format("the index in {} is not a whole number from 0 to 2^63", quote(word)));
    }
    return *index;
  }

  /// Checks the row that ends at `end` for a repeated index, drops its zeros, and returns its new end.
  std::size_t tidy_row(std::size_t end) {
    Index* codes = block_.rows.columns.data();
    double* values = block_.rows.values.data();
    if (std::adjacent_find(codes + count_, codes + end, std::greater_equal()) != codes + end) {
      sorted_.assign(codes + count_, codes + end);
      std::ranges::sort(sorted_);
      if (const auto twice = std::ranges::adjacent_find(sorted_); twice != sorted_.end()) {
        reject(*twice < direct_indices ? fmt::format("index {} occurs twice", *twice)
                                       : "an index occurs twice");
      }
    }
    std::size_t kept = count_;
    for (std::size_t k = count_; k < end; ++k) {
      codes[kept] = codes[k];
      values[kept] = values[k];
      kept += values[k] != 0 ? 1 : 0;
    }
    return kept;
  }

  [[noreturn]] void reject_value(std::uint64_t index, std::string_view value) const {
    reject(fmt::format(
        "at index {}, {}", index,
        value.find(',') == std::string_view::npos ? not_a_number(value) : quote(value) + " is not a number"));
  }
  [[noreturn]] void reject(const std::string& cause) const {
    fail("{}: {}", chunk_.origin->at(line_), cause);
  }

  const Chunk& chunk_;
  Block& block_;
  const char* end_;
  bool spell_;
  std::size_t line_ = 0;
  std::size_t count_ = 0;
  std::vector<Index> sorted_;
};

LibsvmCollector::LibsvmCollector() = default;
LibsvmCollector::~LibsvmCollector() = default;

LibsvmCollector::Block LibsvmCollector::parse(const Chunk& chunk) const {
  Block block{Interner(large_indices_)};
  Parser(chunk, block, !rows_.spellings.is_full()).run();
  return block;
}

void LibsvmCollector::read(TextSource& source) {
  rows_.places.begin_file(rows(), source.origin());
  const auto take = [&](Block& block) {
    if (block.large_indices.commit(large_indices_)) {
      for (Index& code : block.rows.columns) {
        if (code >= direct_indices)
          code = direct_indices + block.large_indices.settled(code - direct_indices);
      }
    }
    rows_.places.append(block.places, rows());
    rows_.labels.insert(rows_.labels.end(), block.labels.begin(), block.labels.end());
    rows_.spellings.merge(block.spellings);
    entries_ += block.rows.values.size();
    least_ = std::min(least_, block.least);
    greatest_ = std::max(greatest_, block.greatest);
    if (rows() > limits::count) fail("{}: more rows than the limit of {}", source.name(), limits::count);
    blocks_.push_back({Interner(large_indices_), std::move(block.rows)});
  };
  parse_chunks(source, [this](const Chunk& chunk) { return parse(chunk); }, take);
}

std::vector<std::uint64_t> LibsvmCollector::indices_in_use() const {
  std::vector<unsigned char> used(greatest_ < direct_indices ? greatest_ + 1
                                                             : direct_indices + large_indices_.size());
  parallel_blocks(blocks_.size(), 4, [&](std::size_t begin, std::size_t end) {
    for (const Block& block : std::span(blocks_).subspan(begin, end - begin)) {
      for (const Index code : block.rows.columns) {
        const std::atomic_ref<unsigned char> flag(used[code]);
        if (flag.load(std::memory_order_relaxed) == 0) flag.store(1, std::memory_order_relaxed);
      }
    }
  });
  std::vector<std::uint64_t> indices;
  for (std::size_t code = 0; code < used.size(); ++code) {
    if (used[code] == 0) continue;
    std::uint64_t& index = indices.emplace_back(code);
    if (code >= direct_indices)
      std::memcpy(&index, large_indices_[code - direct_indices].data(), sizeof index);
  }
  std::sort(std::ranges::partition_point(indices, [](std::uint64_t index) { return index < direct_indices; }),
            indices.end());
  return indices;
}

void LibsvmCollector::choose_columns(std::span<const std::uint64_t> indices) {
  column_count_ = indices.size();
  for (Index column = 0; column < indices.size(); ++column) {
    const std::uint64_t& index = indices[column];
    const std::size_t code =
        index < direct_indices ? index : direct_indices + large_indices_.add(bytes_of(index));
    if (code >= columns_.size()) columns_.resize(code + 1, no_index);
    columns_[code] = column;
  }
}

void LibsvmCollector::renumber(Block& block) const {
  RowBlock& rows = block.rows;
  std::size_t kept = 0;
  std::size_t k = 0;
  for (Index& end : rows.ends) {
    for (const std::size_t old_end = end; k < old_end; ++k) {
      const Index column = rows.columns[k] < columns_.size() ? columns_[rows.columns[k]] : no_index;
      if (column == no_index) continue;
      if (kept < k) rows.values[kept] = rows.values[k];
      rows.columns[kept++] = column;
    }
    end = static_cast<Index>(kept);
  }
  rows.columns.resize(kept);
  rows.values.resize(kept);
}

LibsvmRows LibsvmCollector::finish(bool dense) {
  std::vector<RowBlock> rows(blocks_.size());
  parallel_blocks(blocks_.size(), 4, [&](std::size_t begin, std::size_t end) {
    for (std::size_t b = begin; b < end; ++b) {
      renumber(blocks_[b]);
      rows[b] = std::move(blocks_[b].rows);
    }
  });
  rows_.features = dense ? Matrix(to_dense(rows, column_count_)) : Matrix(to_columns(rows, column_count_));
  return std::move(rows_);
}

LibsvmRows LibsvmCollector::parse_alone(const Chunk& chunk) const {
  Block block = parse(chunk);
  renumber(block);
  std::vector<RowBlock> rows;
  rows.push_back(std::move(block.rows));
  block.places.begin_file(0, *chunk.origin);
  return {to_columns(rows, column_count_), std::move(block.labels), std::move(block.spellings),
          std::move(block.places)};
}

}  // namespace foursplit::detail

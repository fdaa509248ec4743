#include "formats/libsvm.hpp"

#include <algorithm>
#include <boost/sort/spreadsort/integer_sort.hpp>

#include "core/fail.hpp"
#include "core/parallel.hpp"
#include "formats/libsvm_parser.hpp"
#include "input/chunks.hpp"

namespace foursplit::detail {
namespace {

/// Makes the codes of large indices follow on by these numbers, in place of their places in the chunk's list.
void recode(RowBlock& rows, std::span<const Index> numbers) {
  if (numbers.empty()) return;
  for (Index& code : rows.columns) {
    if (code < direct_indices) continue;
    const Index number = numbers[code - direct_indices];
    code = number == no_index ? no_index : direct_indices + number;
  }
}

}  // namespace

void LibsvmCollector::read(TextSource& source) {
  rows_.places.begin_file(rows(), source.origin());
  struct Part {
    LibsvmChunk chunk;
    Buffer<Index> numbers;  ///< Of its large indices, where they were known.
  };
  const auto parse = [this](const Chunk& chunk) {
    Part part{parse_libsvm(chunk, !rows_.spellings.is_full())};
    part.numbers = large_indices_.find(part.chunk.large_indices);
    return part;
  };
  const auto take = [&](Part& part) {
    LibsvmChunk& chunk = part.chunk;
    large_indices_.add(chunk.large_indices, part.numbers);
    recode(chunk.rows, part.numbers);
    rows_.places.append(chunk.places, rows());
    rows_.labels.insert(rows_.labels.end(), chunk.labels.begin(), chunk.labels.end());
    rows_.spellings.merge(chunk.spellings);
    entries_ += chunk.rows.values.size();
    rows_.least_index = std::min(rows_.least_index, chunk.least);
    greatest_ = std::max(greatest_, chunk.greatest);
    used_.resize(std::min<std::uint64_t>(greatest_ + 1, direct_indices) + large_indices_.size());
    for (unsigned char* used = used_.data(); const Index code : chunk.rows.columns) used[code] = 1;
    if (rows() > limits::count) fail("{}: more rows than the limit of {}", source.name(), limits::count);
    append_rows(blocks_, std::move(chunk.rows));
  };
  parse_chunks(source, parse, take);
}

std::vector<std::uint64_t> LibsvmCollector::indices_in_use() const {
  const std::size_t direct = std::min<std::size_t>(used_.size(), direct_indices);
  std::vector<std::uint64_t> indices;
  indices.reserve(std::ranges::count(used_, 1));
  for (std::size_t code = 0; code < direct; ++code) {
    if (used_[code] != 0) indices.push_back(code);
  }
  const std::ptrdiff_t small = std::ssize(indices);
  large_indices_.for_each([&](std::uint64_t index, Index number) {
    if (used_[direct + number] != 0) indices.push_back(index);
  });
  boost::sort::spreadsort::integer_sort(indices.begin() + small, indices.end());
  return indices;
}

void LibsvmCollector::choose_columns(std::span<const std::uint64_t> indices) {
  column_count_ = indices.size();
  const std::size_t small = std::ranges::lower_bound(indices, direct_indices) - indices.begin();
  Buffer<Index> numbers(indices.size() - small, no_index);
  large_indices_.add(indices.subspan(small), numbers);
  const std::size_t direct = small == 0 ? 0 : indices[small - 1] + 1;
  columns_.assign(numbers.empty() ? direct : direct_indices + large_indices_.size(), no_index);
  for (Index column = 0; column < indices.size(); ++column)
    columns_[column < small ? indices[column] : direct_indices + numbers[column - small]] = column;
}

void LibsvmCollector::renumber(RowBlock& rows) const {
  bool drops = false;
  for (Index& code : rows.columns) {
    code = code < columns_.size() ? columns_[code] : no_index;
    drops |= code == no_index;
  }
  if (!drops) return;
  std::size_t kept = 0;
  std::size_t k = 0;
  for (Index& end : rows.ends) {
    for (const std::size_t old_end = end; k < old_end; ++k) {
      if (rows.columns[k] == no_index) continue;
      rows.values[kept] = rows.values[k];
      rows.columns[kept++] = rows.columns[k];
    }
    end = static_cast<Index>(kept);
  }
  rows.columns.resize(kept);
  rows.values.resize(kept);
}

LibsvmRows LibsvmCollector::finish(bool dense) {
  large_indices_ = {};
  parallel_blocks(blocks_.size(), 2, [&](std::size_t begin, std::size_t end) {
    for (std::size_t b = begin; b < end; ++b) renumber(blocks_[b]);
  });
  columns_ = Buffer<Index>();
  rows_.features =
      dense ? Matrix(to_dense(blocks_, column_count_)) : Matrix(to_columns(blocks_, column_count_));
  return std::move(rows_);
}

LibsvmRows LibsvmCollector::parse_alone(const Chunk& text) const {
  LibsvmChunk chunk = parse_libsvm(text, false);
  recode(chunk.rows, large_indices_.find(chunk.large_indices));
  renumber(chunk.rows);
  std::vector<RowBlock> blocks;
  blocks.push_back(std::move(chunk.rows));
  chunk.places.begin_file(0, *text.origin);
  return {
      to_columns(blocks, column_count_), std::move(chunk.labels), {}, std::move(chunk.places), chunk.least};
}

}  // namespace foursplit::detail

#include "samples/columns/encode.hpp"

#include <algorithm>
#include <numeric>

#include "cells/words.hpp"
#include "core/fail.hpp"
#include "core/parallel.hpp"

namespace foursplit::detail {

std::vector<double> RowChoice::of(std::span<const double> cells) const {
  std::vector<double> chosen(size_);
  for (std::size_t i = 0; i < size_; ++i) chosen[i] = cells[(*this)[i]];
  return chosen;
}

Matrix choose_rows(const MatrixView& matrix, const RowChoice& rows) {
  if (const auto* dense = std::get_if<DenseView>(&matrix)) {
    DenseMatrix chosen{rows.size(), dense->columns, Buffer<double>(rows.size() * dense->columns)};
    for (std::size_t j = 0; j < dense->columns; ++j) {
      for (std::size_t i = 0; i < rows.size(); ++i)
        chosen.values[j * rows.size() + i] = dense->column(j)[rows[i]];
    }
    return chosen;
  }
  const auto& sparse = std::get<SparseView>(matrix);
  std::vector<Index> new_rows(sparse.rows, no_index);
  for (Index i = 0; i < rows.size(); ++i) new_rows[rows[i]] = i;
  SparseMatrix chosen{rows.size(), sparse.columns};
  chosen.indices.reserve(sparse.starts[sparse.columns]);
  chosen.values.reserve(sparse.starts[sparse.columns]);
  for (std::size_t j = 0; j < sparse.columns; ++j) {
    for (std::size_t k = sparse.starts[j]; k < sparse.starts[j + 1]; ++k) {
      if (new_rows[sparse.indices[k]] == no_index) continue;
      chosen.indices.push_back(new_rows[sparse.indices[k]]);
      chosen.values.push_back(sparse.values[k]);
    }
    chosen.starts.push_back(chosen.values.size());
  }
  return chosen;
}

SparseMatrix pick_columns(const SparseView& from, const Schema& schema, std::span<const Index> stored) {
  SparseMatrix matrix{from.rows, schema.features.size()};
  for (const SchemaFeature& feature : schema.features) {
    if (const Index j = stored[feature.column]; j != no_index && !feature.marks_missing) {
      matrix.indices.insert(matrix.indices.end(), from.indices + from.starts[j],
                            from.indices + from.starts[j + 1]);
      matrix.values.insert(matrix.values.end(), from.values + from.starts[j],
                           from.values + from.starts[j + 1]);
    }
    matrix.starts.push_back(matrix.values.size());
  }
  return matrix;
}

Encoder::Encoder(const Schema& schema) : schema_(schema), columns_(schema.columns.size()) {
  for (std::size_t c = 0; c < columns_.size(); ++c) {
    const std::vector<std::string>& levels = schema.columns[c].levels;
    columns_[c].by_level.assign(levels.size(), no_index);
    if (!levels.empty()) columns_[c].levels = std::make_unique<LevelIndex>(levels);
  }
  for (Index f = 0; f < schema.features.size(); ++f) {
    const SchemaFeature& feature = schema.features[f];
    Column& column = columns_[feature.column];
    column.features.push_back(f);
    if (feature.fill != 0) column.filled.push_back(f);
    if (feature.level) column.by_level[*feature.level] = f;
  }
  // A source column gives about one entry a row, so many levels make the matrix sparse.
  sparse_ = schema.features.size() > 2 * columns_.size() + 8;
}

template <class Put>
void Encoder::visit_column(std::size_t c, std::span<const double> cells, const SampleRows& source,
                           const RowChoice& rows, Encoded* counts, const Put& put) const {
  const Column& column = columns_[c];
  if (column.features.empty()) return;
  if (!column.levels) {
    for (const Index feature : column.features) {
      const bool marks_missing = schema_.features[feature].marks_missing;
      for (std::size_t i = 0; i < rows.size(); ++i) {
        const double cell = cells[rows[i]];
        if (is_number(cell)) {
          put(feature, i, marks_missing ? 0.0 : cell);
          continue;
        }
        if (is_word(cell) && !is_null_word(source.words[word_of(cell)])) {
          fail("{}: {}", source.describe(rows[i], schema_.columns[c].name),
               not_a_number(source.words[word_of(cell)]));
        }
        if (counts != nullptr && !marks_missing) ++counts->missing;
        put(feature, i, marks_missing ? 1.0 : schema_.features[feature].fill);
      }
    }
    return;
  }
  const std::vector<Index> levels = column.levels->find(cells, source.words);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const Index level = levels[rows[i]];
    if (level < column.by_level.size()) {
      if (column.by_level[level] != no_index) put(column.by_level[level], i, 1.0);
      continue;
    }
    if (counts != nullptr) ++(level == LevelIndex::missing ? counts->missing : counts->unseen);
    for (const Index feature : column.filled) put(feature, i, schema_.features[feature].fill);
  }
}

Encoded Encoder::encode(std::span<const std::span<const double>> columns, const SampleRows& source,
                        const RowChoice& rows) const {
  const std::size_t width = schema_.features.size();
  const std::size_t block = 1 + 100'000 / (rows.size() + 1);
  std::vector<Encoded> counts((columns.size() + block - 1) / block);
  const auto visit_all = [&](bool count, const auto& put) {
    parallel_blocks(columns.size(), block, [&](std::size_t begin, std::size_t end) {
      for (std::size_t c = begin; c < end; ++c)
        visit_column(c, columns[c], source, rows, count ? &counts[begin / block] : nullptr, put);
    });
  };
  Encoded encoded;
  if (sparse_) {
    SparseMatrix matrix{rows.size(), width, Buffer<std::size_t>(width + 2, 0)};
    visit_all(true, [&](Index feature, std::size_t, double value) {
      matrix.starts[feature + 2] += value != 0 ? 1 : 0;
    });
    std::partial_sum(matrix.starts.begin(), matrix.starts.end(), matrix.starts.begin());
    matrix.indices.resize(matrix.starts.back());
    matrix.values.resize(matrix.starts.back());
    visit_all(false, [&](Index feature, std::size_t row, double value) {
      if (value == 0) return;
      const std::size_t k = matrix.starts[feature + 1]++;
      matrix.indices[k] = static_cast<Index>(row);
      matrix.values[k] = value;
    });
    matrix.starts.pop_back();
    encoded.features = std::move(matrix);
  } else {
    DenseMatrix matrix{rows.size(), width, Buffer<double>(rows.size() * width)};
    for (std::size_t f = 0; f < width; ++f) {
      if (schema_.features[f].level) std::fill_n(matrix.values.data() + f * rows.size(), rows.size(), 0.0);
    }
    visit_all(true, [&](Index feature, std::size_t row, double value) {
      matrix.values[feature * rows.size() + row] = value;
    });
    encoded.features = std::move(matrix);
  }
  for (const Encoded& part : counts) {
    encoded.missing += part.missing;
    encoded.unseen += part.unseen;
  }
  return encoded;
}

}  // namespace foursplit::detail

#include "samples/columns/totals_watch.hpp"

#include <algorithm>

#include "cells/words.hpp"
#include "core/vectorized.hpp"
#include "samples/columns/exchange.hpp"

namespace foursplit::detail {
namespace {

FOURSPLIT_VECTORIZED ColumnTotal total_of(const double* cells, std::size_t count) {
  double sum = 0;
  double largest = 0;
  double addends = 0;
#pragma omp simd reduction(+ : sum, addends) reduction(max : largest)
  for (std::size_t i = 0; i < count - 1; ++i) {
    const double number = std::isnan(cells[i]) ? 0 : cells[i];
    sum += number;
    addends += number != 0 ? 1 : 0;
    largest = std::abs(number) > largest ? std::abs(number) : largest;
  }
  return {sum, largest, addends, cells[count - 1]};
}

void append(ColumnTotal& column, const ColumnTotal& below) {
  column.push(below.last);
  column.sum += below.sum;
  column.addends += below.addends;
  column.largest = std::max(column.largest, below.largest);
}

}  // namespace

void TotalsWatch::see(const SampleRows& rows, std::span<const double> targets) {
  if (targets.empty()) return;
  const auto& cells = std::get<DenseView>(rows.matrix);
  std::vector<std::span<const double>> watched = {targets};
  for (std::size_t j = 0; j < std::min(cells.columns, totalled_columns); ++j) {
    // An index counts on through a row of totals, and the targets count once.
    const bool is_target = rows.target && rows.target->position == rows.position_of(j);
    if (!is_target && (j == 0 || rows.position_of(j) != 0)) watched.push_back(cells.column(j));
  }
  columns_.resize(watched.size());
  for (std::size_t j = 0; j < watched.size(); ++j)
    append(columns_[j], total_of(watched[j].data(), targets.size()));
  rows_ += targets.size();
  last_is_labelled_ = false;
  if (rows.words.size() == 0 || std::ranges::count(rows.positions, 0) == 0) return;
  std::vector<bool> is_label(rows.words.size());
  for (std::size_t word = 0; word < is_label.size(); ++word)
    is_label[word] = is_totals_word(rows.words[word]);
  for (const double cell : rows.cells_at(0)) {
    last_is_labelled_ = is_word(cell) && is_label[word_of(cell)];
    labels_ += last_is_labelled_ ? 1 : 0;
  }
}

bool TotalsWatch::ends_with_totals(const Reducer& reducer) const {
  const std::vector<char> labelled =
      gather_items(reducer, std::vector<char>(rows_ > 0 ? 1 : 0, last_is_labelled_ ? 1 : 0));
  const std::vector<ColumnTotal> parts = gather_items(reducer, columns_);
  const std::size_t labels = total(reducer, labels_);
  const std::size_t rows = total(reducer, rows_);
  if (rows < 3) return false;
  std::vector<ColumnTotal> columns(parts.size() / labelled.size());
  for (std::size_t k = 0; k < parts.size(); ++k) append(columns[k % columns.size()], parts[k]);
  return (labelled.back() != 0 && labels == 1) || is_sum_of_rows(columns);
}

}  // namespace foursplit::detail

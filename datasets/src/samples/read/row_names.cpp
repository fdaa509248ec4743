#include "samples/read/row_names.hpp"

#include <algorithm>
#include <unordered_set>

#include "cells/names.hpp"
#include "core/fail.hpp"
#include "core/text.hpp"
#include "samples/columns/levels.hpp"

namespace foursplit::detail {
namespace {

/// A sheet names its samples among its first columns, however wide it is.
constexpr std::size_t columns_searched = 32;

}  // namespace

RowNameCheck::RowNameCheck(const Layout& sheet, std::span<const std::size_t> taken, const SourceShape& shape)
    : has_index_(shape.index_column || (shape.transposed && shape.naming == Naming::header)) {
  if (!shape.is_table || sheet.width < 2) return;
  const NameIndex own_names(shape.names);
  for (std::size_t place = 0; place < std::min(sheet.width, columns_searched); ++place) {
    if (std::ranges::count(taken, place) > 0) continue;
    const bool is_named = !sheet.names.empty() && (place > 0 || !sheet.index_column);
    const std::optional<std::size_t> shared = is_named ? own_names.find(sheet.names[place]) : std::nullopt;
    pairs_.push_back({place, shared.value_or(0),
                      sheet.names.empty() ? std::to_string(place + 1) : sheet.names[place],
                      shared.has_value()});
  }
  std::ranges::stable_partition(pairs_, &Pair::same_header);
}

std::vector<std::size_t> RowNameCheck::sheet_places() const {
  std::vector<std::size_t> places(pairs_.size());
  std::ranges::transform(pairs_, places.begin(), &Pair::sheet_place);
  return places;
}

std::vector<std::size_t> RowNameCheck::own_places() const {
  std::vector<std::size_t> places(pairs_.size());
  std::ranges::transform(pairs_, places.begin(), &Pair::own_place);
  return places;
}

void RowNameCheck::learn(const CellTable& sheet, std::span<const std::size_t> places) {
  sheet_ = &sheet;
  for (Pair& pair : pairs_)
    pair.cells = sheet.cells.view().column(std::ranges::find(places, pair.sheet_place) - places.begin());
  std::erase_if(pairs_,
                [](const Pair& pair) { return distinct_cells(pair.cells).size() < pair.cells.size(); });
}

bool RowNameCheck::holds_names(const Pair& pair, const SampleRows& rows) const {
  const std::span<const double> own = rows.cells_at(pair.own_place);
  if (distinct_cells(own).size() < own.size()) return false;
  const bool are_words = is_word(own[0]) && is_word(pair.cells[0]);
  if (are_words && (pair.same_header || has_index_)) return true;
  // Numbers may be measurements or a mere count of lines, so they must be the sheet's own in another order.
  if (!are_words && !pair.same_header && !has_index_) return false;
  std::unordered_set<std::string> known;
  for (const double cell : pair.cells) known.insert(text_of(cell, sheet_->words));
  const auto found = static_cast<std::size_t>(
      std::ranges::count_if(own, [&](double cell) { return known.contains(text_of(cell, rows.words)); }));
  return are_words || pair.same_header ? 2 * found > own.size() : found == own.size();
}

void RowNameCheck::check(const SampleRows& rows, std::size_t first_row) const {
  const auto own_name = [&](const Pair& pair, std::size_t row) {
    return text_of(rows.cells_at(pair.own_place)[row], rows.words);
  };
  const auto sheet_name = [&](const Pair& pair, std::size_t row) {
    return text_of(pair.cells[first_row + row], sheet_->words);
  };
  std::vector<std::size_t> mismatches;
  for (const Pair& pair : pairs_) {
    std::size_t row = 0;
    while (row < rows.count() && fold_case(own_name(pair, row)) == fold_case(sheet_name(pair, row))) ++row;
    // Two counts of lines agree whatever the order of the samples.
    if (row == rows.count() && (row == 0 || is_word(pair.cells[0]))) return;
    mismatches.push_back(row);
  }
  for (std::size_t p = 0; p < pairs_.size(); ++p) {
    const std::size_t row = mismatches[p];
    if (row == rows.count() || !holds_names(pairs_[p], rows)) continue;
    fail("{}: the sample is {}, but {} has {} in that place; join the files by name with `id` {}",
         sheet_->places.describe(first_row + row), quote(sheet_name(pairs_[p], row)),
         rows.places.describe(row), quote(own_name(pairs_[p], row)), quote(pairs_[p].header));
  }
}

}  // namespace foursplit::detail

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/fail.hpp"
#include "core/text.hpp"
#include "formats/triplets.hpp"

namespace foursplit::detail {
namespace {

struct Repeat {
  Index first;
  Index later;

  auto operator<=>(const Repeat&) const = default;
};

/// Goes through the entries row by row, noting each column's first entry in the row.
std::vector<Repeat> find_repeats(const Triplets& triplets) {
  struct Seen {
    Index row = no_index;
    Index entry = 0;
  };
  std::vector<Seen> seen(triplets.column_ids.size());
  std::vector<Repeat> repeats;
  const auto visit = [&](Index row, Index column, Index entry) {
    if (seen[column].row == row) {
      repeats.push_back({seen[column].entry, entry});
    } else {
      seen[column] = {row, entry};
    }
  };
  const auto count = static_cast<Index>(triplets.rows.size());
  if (std::ranges::is_sorted(triplets.rows)) {
    for (Index k = 0; k < count; ++k) visit(triplets.rows[k], triplets.columns[k], k);
    return repeats;
  }
  std::vector<Index> ends(triplets.row_ids.size() + 1);
  for (const Index row : triplets.rows) ++ends[row + 1];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  struct Item {
    Index column;
    Index entry;
  };
  Buffer<Item> by_row(count);
  for (Index k = 0; k < count; ++k) by_row[ends[triplets.rows[k]]++] = {triplets.columns[k], k};
  for (Index row = 0, k = 0; k < count; ++row) {
    for (; k < ends[row]; ++k) visit(row, by_row[k].column, by_row[k].entry);
  }
  return repeats;
}

std::string describe(const Triplets& triplets, const Repeat& repeat) {
  const std::size_t line = triplets.places.line(repeat.first);
  return fmt::format(
      "{}: the pair {}, {} has the value {}, but {} {}", triplets.places.describe(repeat.later),
      quote(triplets.row_ids[triplets.rows[repeat.first]]),
      quote(triplets.column_ids[triplets.columns[repeat.first]]), triplets.values[repeat.later],
      triplets.values[repeat.first], line > 0 ? fmt::format("on line {}", line) : "before");
}

void remove_later(Triplets& triplets, const std::vector<Repeat>& repeats) {
  for (const Repeat& repeat : repeats) triplets.rows[repeat.later] = no_index;
  Places places;
  places.begin_file(0, {triplets.source});
  const bool has_lines = triplets.places.line(0) > 0;
  std::size_t kept = 0;
  for (std::size_t k = 0; k < triplets.rows.size(); ++k) {
    if (triplets.rows[k] == no_index) continue;
    triplets.rows[kept] = triplets.rows[k];
    triplets.columns[kept] = triplets.columns[k];
    triplets.values[kept] = triplets.values[k];
    if (has_lines) places.add(kept, triplets.places.line(k));
    ++kept;
  }
  triplets.rows.resize(kept);
  triplets.columns.resize(kept);
  triplets.values.resize(kept);
  triplets.places = std::move(places);
}

}  // namespace

void merge_repeats(Triplets& triplets, Repeats rule) {
  std::vector<Repeat> repeats = find_repeats(triplets);
  if (repeats.empty()) return;
  std::ranges::sort(repeats);
  Buffer<double>& values = triplets.values;
  const Repeat* earliest = nullptr;
  std::size_t conflicts = 0;
  for (Index counted_pair = no_index; const Repeat& repeat : repeats) {
    if (values[repeat.first] == values[repeat.later]) continue;
    if (earliest == nullptr || repeat.later < earliest->later) earliest = &repeat;
    conflicts += std::exchange(counted_pair, repeat.first) != repeat.first ? 1 : 0;
  }
  if (earliest != nullptr) {
    const std::string example = describe(triplets, *earliest);
    if (rule == Repeats::error) fail("{}; --duplicates mean or last settles it", example);
    triplets.warnings.push_back(fmt::format("{}; {} with several values took {} (see --duplicates)", example,
                                            counted(conflicts, "pair"),
                                            rule == Repeats::mean ? "their mean" : "the last"));
  }
  double seen = 1;
  for (std::size_t i = 0; i < repeats.size(); ++i) {
    const auto [first, later] = repeats[i];
    seen = i > 0 && repeats[i - 1].first == first ? seen + 1 : 2;
    values[first] =
        rule == Repeats::last ? values[later] : values[first] + (values[later] / seen - values[first] / seen);
  }
  remove_later(triplets, repeats);
}

}  // namespace foursplit::detail

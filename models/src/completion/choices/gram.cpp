#include "completion/choices/gram.hpp"

#include <cmath>
#include <numeric>
#include <optional>

#include "completion/choices/policy.hpp"
#include "core/parallel.hpp"
#include "core/random.hpp"

namespace foursplit::detail::completion {
namespace {

/// A row adds the square of its length to the work, so a huge one keeps only its strongest choices.
void keep_strongest(std::vector<std::size_t>& entries, std::span<const float> strengths) {
  const std::size_t most = policy::choices::longest_history;
  if (entries.size() <= most) return;
  std::ranges::nth_element(entries, entries.begin() + static_cast<std::ptrdiff_t>(most), std::greater(),
                           [&](std::size_t e) { return std::pair(strengths[e], mix(0, e)); });
  entries.resize(most);
}

Pattern choices_by_place(const Lines& rows, std::span<const float> strengths,
                         const std::vector<Index>& places) {
  Lines kept;
  kept.others.reserve(rows.entries() + 3);

  std::vector<std::size_t> entries;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    entries.clear();
    for (std::size_t e = rows.starts[i]; e < rows.starts[i + 1]; ++e) {
      if (strengths[e] > 0) entries.push_back(e);
    }
    keep_strongest(entries, strengths);
    for (const std::size_t e : entries) kept.others.push_back(places[rows.others[e]]);
    kept.starts.push_back(kept.others.size());
  }
  return {std::move(kept), places.size()};
}

}  // namespace

/// Computes one row of G at a time, and keeps what is needed of it.
class Gram::RowBuilder {
 public:
  RowBuilder(Gram& gram, const Pattern& choices, const std::vector<float>& inverse_lengths)
      : gram_(gram), choices_(choices), inverse_lengths_(inverse_lengths), products_(gram.size()) {}

  void build(Index place) {
    const Lines& rows = choices_[by_row];
    const Lines& columns = choices_[by_column];
    std::size_t work = 0;
    for (const Index row : columns[place]) {
      for (const Index other : rows[row]) ++products_[other];
      work += rows.count(row);
    }
    const std::size_t dense = gram_.dense_size_;
    if (place < dense) std::copy_n(products_.data(), dense, &gram_.dense_[place * dense]);

    // With room for all columns, those with no row in common are neighbours too: they get negative weights.
    const bool takes_all = products_.size() <= gram_.neighbours_ + 1;
    const std::size_t affordable = policy::choices::neighbours_a_choice * columns.count(place);
    const std::size_t count = takes_all ? gram_.neighbours_ : std::min(gram_.neighbours_, affordable);
    wanted_ = count * (place < dense ? 1 : 2);
    best_.clear();
    least_ = takes_all ? -1 : 0;
    if (takes_all || work > products_.size() / 2) {
      for (Index other = 0; other < products_.size(); ++other) offer(other, place);
    } else {
      for (const Index row : columns[place]) {
        for (const Index other : rows[row]) offer(other, place);
      }
    }
    keep(count, gram_.similar_[place]);
  }

 private:
  struct Candidate {
    float similarity;
    Entry entry;
  };

  /// Clears the product, so that a column is offered once and the next row starts from zeros.
  void offer(Index other, Index own) {
    const auto product = static_cast<float>(std::exchange(products_[other], 0));
    const float similarity = product * inverse_lengths_[other];
    if (!(similarity > least_) || other == own) return;
    best_.push_back({similarity, {other, product}});
    if (best_.size() < 3 * wanted_) return;
    move_best_first(wanted_);
    least_ = best_[wanted_ - 1].similarity;
    best_.resize(wanted_);
  }

  void move_best_first(std::size_t count) {
    if (count >= best_.size()) return;
    std::ranges::nth_element(best_, best_.begin() + static_cast<std::ptrdiff_t>(count - 1), std::greater(),
                             &Candidate::similarity);
  }

  void keep(std::size_t count, Similar& kept) {
    move_best_first(wanted_);
    best_.resize(std::min(wanted_, best_.size()));
    move_best_first(count);
    kept.neighbours = std::min(count, best_.size());
    kept.entries.reserve(best_.size());
    for (const Candidate& candidate : best_) kept.entries.push_back(candidate.entry);
    std::ranges::sort(std::span(kept.entries).first(kept.neighbours), {}, &Entry::place);
  }

  Gram& gram_;
  const Pattern& choices_;
  const std::vector<float>& inverse_lengths_;
  std::vector<Index> products_;
  std::vector<Candidate> best_;
  std::size_t wanted_ = 0;
  float least_ = 0;
};

Gram::Gram(const Lines& rows, std::span<const float> strengths, std::size_t columns, std::size_t neighbours,
           const Monitor& monitor)
    : neighbours_(std::min(neighbours, columns)), columns_(columns), diagonal_(columns), similar_(columns) {
  std::vector<Index> counts(columns);
  for (std::size_t e = 0; e < rows.entries(); ++e) counts[rows.others[e]] += strengths[e] > 0 ? 1 : 0;
  std::iota(columns_.begin(), columns_.end(), 0);
  std::ranges::stable_sort(columns_, std::greater(), [&](Index column) { return counts[column]; });
  std::vector<Index> places(columns);
  for (Index place = 0; place < columns; ++place) places[columns_[place]] = place;

  const Pattern choices = choices_by_place(rows, strengths, places);
  std::vector<float> inverse_lengths(columns);
  for (std::size_t place = 0; place < columns; ++place) {
    diagonal_[place] = static_cast<float>(choices[by_column].count(place));
    inverse_lengths[place] =
        static_cast<float>(1 / std::sqrt(diagonal_[place] + policy::choices::similarity_shrinkage));
  }
  dense_size_ = std::min(columns, policy::choices::dense_columns);
  dense_.resize(dense_size_ * dense_size_);
  std::vector<std::optional<RowBuilder>> builders(thread_count());
  constexpr std::size_t block = 16;
  parallel_for((columns + block - 1) / block, [&](std::size_t task, std::size_t thread) {
    if (monitor.stop_reason()) return;
    if (!builders[thread]) builders[thread].emplace(*this, choices, inverse_lengths);
    for (std::size_t place = task * block; place < std::min(columns, (task + 1) * block); ++place)
      builders[thread]->build(static_cast<Index>(place));
  });
}

void Gram::gather(std::span<const Entry> neighbours, Block<float>& system, std::vector<Index>& slots) const {
  const std::size_t count = neighbours.size();
  const std::size_t dense =
      std::ranges::lower_bound(neighbours, dense_size_, {}, &Entry::place) - neighbours.begin();
  for (std::size_t r = 0; r < round_up(count, 4); ++r)
    std::fill_n(system[r], round_up(count + 1, Block<float>::line), 0.0F);
  for (std::size_t r = 0; r < dense; ++r) {
    const float* products = &dense_[neighbours[r].place * dense_size_];
    float* row = system[r];
    for (std::size_t c = r; c < dense; ++c) row[c] = products[neighbours[c].place];
  }
  if (dense == count) return;
  for (Index r = 0; r < count; ++r) slots[neighbours[r].place] = r + 1;
  for (std::size_t r = dense; r < count; ++r) {
    system[r][r] = diagonal_[neighbours[r].place];
    for (const auto& [place, value] : similar_[neighbours[r].place].entries) {
      if (slots[place] == 0) continue;
      const std::size_t c = slots[place] - 1;
      system[std::min(r, c)][std::max(r, c)] = value;
    }
  }
  for (const Entry& neighbour : neighbours) slots[neighbour.place] = 0;
}

}  // namespace foursplit::detail::completion

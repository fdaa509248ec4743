#include "completion/serve/model.hpp"

#include <bit>

#include "completion/averaging/line_vectors.hpp"
#include "core/fail.hpp"
#include "core/random.hpp"
#include "core/text.hpp"

namespace foursplit::detail::completion {
namespace {

/// A name that matches none exactly matches one that differs only in letter case or outer spaces.
Index match_grid_column(const Dictionary& known, std::string_view name, const std::string& source) {
  if (const Known exact = known.find(name)) return *exact;
  const std::vector<std::string> names = strings_of(known);
  for (std::size_t j = 0; j < names.size(); ++j) {
    if (fold_case(trim(names[j])) == fold_case(trim(name))) return static_cast<Index>(j);
  }
  fail("{}: the model has no column {}{}", source, quote(name), suggest(name, names));
}

}  // namespace

RowView Model::row(Known index) const {
  if (!index) return {};
  RowView view{solution.factors[by_row][*index], solution.offsets[by_row][*index], seen[*index]};
  if (!row_sizes.sizes.empty()) view.size = row_sizes.sizes[*index];
  if (!form.implicit) return view;
  view.strengths = choices.strengths_of(seen, *index);
  view.activity = choices.activities[*index];
  return view;
}

double Model::score(const RowView& of, Known column) const {
  if (!column) return mean + unit * of.offset;
  if (form.implicit) return choice_scorer().score(of, *column);
  const std::size_t rank = solution.rank();
  double entry = static_cast<double>(of.offset) + solution.offsets[by_column][*column];
  if (of.factor != nullptr) entry += precise_dot(of.factor, solution.factors[by_column][*column], rank);
  return size_in(of, *column) * units.to_data(entry, *column);
}

std::vector<Known> Model::match(const RatingData& data, std::size_t side) const {
  const Dictionary& theirs = side == by_row ? data.entries.row_ids : data.entries.column_ids;
  const bool grid_columns = side == by_column && layout.is_grid && data.layout.is_grid;
  const bool by_position = grid_columns && (layout.numbered_columns || data.layout.numbered_columns);
  if (by_position && theirs.size() != size(by_column)) {
    fail("{}: the grid has {} columns, and the model's has {}", data.entries.source, theirs.size(),
         size(by_column));
  }
  std::vector<Known> numbers(theirs.size());
  for (Index i = 0; i < numbers.size(); ++i) {
    numbers[i] = by_position    ? i
                 : grid_columns ? match_grid_column(ids[side], theirs[i], data.entries.source)
                                : ids[side].find(theirs[i]);
  }
  return numbers;
}

const Ranker& Model::ranker() const {
  std::call_once(ranker_once_, [this] {
    // Scores on one scale near 1, which single precision holds whatever the data's units.
    const double largest = std::ranges::max(units.scales);
    std::vector<float> bases;
    std::vector<float> scales;
    for (std::size_t j = 0; j < size(by_column); ++j) {
      bases.push_back(
          static_cast<float>((units.to_data(solution.offsets[by_column][j], j) - mean) / largest));
      scales.push_back(static_cast<float>(units.scales[j] / largest));
    }
    ranker_.emplace(solution.factors[by_column], std::move(bases), std::move(scales));
  });
  return *ranker_;
}

const ChoiceScorer& Model::choice_scorer() const {
  std::call_once(scorer_once_,
                 [this] { scorer_.emplace(solution.factors[by_column], choices.parts, blend_of(options)); });
  return *scorer_;
}

const Small& Model::column_gram() const {
  std::call_once(gram_once_, [this] {
    // A column without entries was no part of the fit, whatever its factor is now.
    Block<float> factors = solution.factors[by_column];
    for (std::size_t j = 0; j < factors.rows(); ++j) {
      if (column_counts[j] == 0) std::fill_n(factors[j], factors.columns(), 0.0F);
    }
    gram_ = cross(factors, factors);
  });
  return gram_;
}

const Block<float>& Model::prior_columns() const {
  std::call_once(prior_once_, [this] {
    const std::size_t rank = solution.rank();
    prior_columns_ = line_vectors(solution, by_column, rank);
    if (prior.basis.empty()) return;
    Small basis(rank + 1, rank + 1);
    for (std::size_t k = 0; k < rank; ++k) std::copy_n(&prior.basis[k * rank], rank, basis[k]);
    basis[rank][rank] = 1;
    prior_columns_ = multiply(prior_columns_, basis);
  });
  return prior_columns_;
}

std::vector<Index> count_columns(const Lines& rows, std::size_t columns) {
  std::vector<Index> counts(columns);
  for (std::size_t e = 0; e < rows.entries(); ++e) ++counts[rows.others[e]];
  return counts;
}

std::vector<std::string> strings_of(const Dictionary& ids) {
  std::vector<std::string> strings;
  strings.reserve(ids.size());
  for (std::size_t i = 0; i < ids.size(); ++i) strings.emplace_back(ids[i]);
  return strings;
}

std::uint64_t digest(Index column, double value) {
  const auto bits = std::bit_cast<std::uint64_t>(value);
  return mix(bits ^ (bits >> 32U), column);
}

}  // namespace foursplit::detail::completion

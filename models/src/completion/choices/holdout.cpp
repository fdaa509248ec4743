#include "completion/choices/holdout.hpp"

#include <cmath>
#include <numeric>

#include "completion/choices/policy.hpp"
#include "core/parallel.hpp"
#include "core/random.hpp"

namespace foursplit::detail::completion {
namespace {

/// For each pair.
using HeldOut = std::vector<bool>;

/// The pairs that are kept. One that is chosen again after the cut, an age, keeps the date of its first
/// choice.
ChoiceLog without(const ChoiceLog& log, const HeldOut& held, float cut) {
  const Observations& all = log.pairs;
  ChoiceLog kept{{.columns = all.columns}};
  kept.pairs.rows.others.reserve(all.rows.entries());
  kept.pairs.values.reserve(all.rows.entries());
  for (std::size_t i = 0; i < all.rows.size(); ++i) {
    for (std::size_t e = all.rows.starts[i]; e < all.rows.starts[i + 1]; ++e) {
      if (held[e]) continue;
      kept.pairs.rows.others.push_back(all.rows.others[e]);
      kept.pairs.values.push_back(all.values[e]);
      if (!all.weights.empty()) kept.pairs.weights.push_back(all.weights[e]);
      if (log.has_times()) kept.ages.push_back((log.ages[e] >= cut ? log.ages[e] : log.first_ages[e]) - cut);
    }
    kept.pairs.rows.starts.push_back(kept.pairs.values.size());
  }
  return kept;
}

ChoiceFold make_fold(const ChoiceLog& log, const HeldOut& held, float cut, std::uint64_t seed) {
  const Observations& all = log.pairs;
  ChoiceFold fold{.log = without(log, held, cut),
                  .solution = Solution<float>({all.rows.size(), all.columns})};
  // No model can rank a column that it has never seen.
  std::vector<bool> is_known(all.columns);
  for (const Index column : fold.log.pairs.rows.others) is_known[column] = true;
  const auto is_wanted = [&](std::size_t e) {
    return held[e] && is_chosen(all, e) && is_known[all.rows.others[e]];
  };
  for (Index i = 0; i < all.rows.size(); ++i) {
    bool wants = false;
    bool has_history = false;
    for (std::size_t e = all.rows.starts[i]; e < all.rows.starts[i + 1]; ++e) {
      wants = wants || is_wanted(e);
      has_history = has_history || (!held[e] && is_chosen(all, e));
    }
    if (wants && has_history) fold.rows.push_back(i);
  }
  Random(seed).shuffle(fold.rows);
  fold.rows.resize(std::min(fold.rows.size(), policy::choices::most_ranked_rows));
  for (const Index i : fold.rows) {
    for (std::size_t e = all.rows.starts[i]; e < all.rows.starts[i + 1]; ++e) {
      if (is_wanted(e)) fold.wanted.others.push_back(all.rows.others[e]);
    }
    fold.wanted.starts.push_back(fold.wanted.others.size());
  }
  return fold;
}

ChoiceFold hold_out_part(const ChoiceLog& log, std::size_t part, std::uint64_t seed) {
  const Lines& rows = log.pairs.rows;
  HeldOut held(rows.entries());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (std::size_t e = rows.starts[i]; e < rows.starts[i + 1]; ++e)
      held[e] = mix(seed, (std::uint64_t{i} << 32U) + rows.others[e]) % policy::choices::parts == part;
  }
  return make_fold(log, held, 0, seed);
}

ChoiceFold hold_out_latest(const ChoiceLog& log, std::uint64_t seed) {
  Buffer<float> ages = log.first_ages;
  const auto at = ages.begin() + static_cast<std::ptrdiff_t>(policy::choices::latest_share *
                                                             static_cast<double>(ages.size()));
  std::ranges::nth_element(ages, at);
  const float cut = *at;
  HeldOut held(ages.size());
  for (std::size_t e = 0; e < ages.size(); ++e) held[e] = log.first_ages[e] < cut;
  ages = Buffer<float>();
  return make_fold(log, held, cut, seed);
}

ChoiceFold hold_out_latest_of_each_row(const ChoiceLog& log, std::uint64_t seed) {
  const Lines& rows = log.pairs.rows;
  HeldOut held(rows.entries());
  std::vector<std::size_t> order;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (rows.count(i) < 2) continue;
    order.resize(rows.count(i));
    std::iota(order.begin(), order.end(), rows.starts[i]);
    std::ranges::sort(order, {}, [&](std::size_t e) { return std::pair(log.first_ages[e], mix(seed, e)); });
    order.resize((order.size() + policy::choices::parts - 1) / policy::choices::parts);
    for (const std::size_t e : order) held[e] = true;
  }
  return make_fold(log, held, 0, seed);
}

/// Where few rows come back after the cut, each row gets a cut of its own.
ChoiceFold hold_out_by_time(const ChoiceLog& log, std::uint64_t seed) {
  const std::size_t enough = std::min(policy::choices::least_ranked_rows, log.pairs.rows.size() / 4 + 1);
  ChoiceFold fold = hold_out_latest(log, seed);
  if (fold.rows.size() >= enough) return fold;
  fold = {};
  return hold_out_latest_of_each_row(log, seed);
}

}  // namespace

RowView ChoiceFold::view(std::size_t place) const {
  const Lines& lines = log.pairs.rows;
  const Index row = rows[place];
  const std::span<const float> own = std::span(strengths).subspan(lines.starts[row], lines.count(row));
  return {.factor = solution.factors[by_row][row],
          .seen = lines[row],
          .strengths = own,
          .activity = activity_of(own)};
}

std::vector<ChoiceFold> hold_out_choices(const ChoiceLog& log, std::uint64_t seed) {
  std::vector<ChoiceFold> folds;
  if (log.has_times()) {
    folds.push_back(hold_out_by_time(log, seed));
    return folds;
  }
  const std::size_t parts = policy::choices::parts;
  const auto count =
      std::clamp<std::size_t>(parts * policy::choices::enough_held_out / log.pairs.rows.entries(), 1, parts);
  for (std::size_t part = 0; part < count; ++part) folds.push_back(hold_out_part(log, part, seed));
  return folds;
}

void rank_fewer_if_stopped(std::vector<ChoiceFold>& folds, const Monitor& monitor) {
  if (!monitor.stop_reason()) return;
  for (ChoiceFold& fold : folds)
    fold.rows.resize(std::min(fold.rows.size(), policy::choices::ranked_rows_after_stop));
}

double RowScores::mean() const {
  return values.empty()
             ? 0
             : std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

double RowScores::standard_error() const {
  if (values.size() < 2) return 0;
  const double center = mean();
  double squares = 0;
  for (const double value : values) squares += (value - center) * (value - center);
  const auto count = static_cast<double>(values.size());
  return std::sqrt(squares / count / (count - 1));
}

RowScores RowScores::operator-(const RowScores& other) const {
  RowScores difference = *this;
  for (std::size_t r = 0; r < values.size(); ++r) difference.values[r] -= other.values[r];
  return difference;
}

RowScores rank_held_out(const std::vector<ChoiceFold>& folds, const Blend& blend, std::size_t top) {
  RowScores scores;
  for (const ChoiceFold& fold : folds) {
    const std::size_t before = scores.values.size();
    scores.values.resize(before + fold.rows.size());
    const ChoiceScorer scorer(fold.solution.factors[by_column], fold.parts, blend);
    parallel_blocks(fold.rows.size(), 64, [&](std::size_t begin, std::size_t end) {
      std::vector<RowView> views;
      for (std::size_t r = begin; r < end; ++r) views.push_back(fold.view(r));
      const auto lists = scorer.rank(views, top);
      for (std::size_t r = begin; r < end; ++r)
        scores.values[before + r] = ranking_quality(lists[r - begin], fold.wanted[r], top).ndcg;
    });
  }
  return scores;
}

}  // namespace foursplit::detail::completion

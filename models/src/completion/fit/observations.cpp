#include "completion/fit/observations.hpp"

#include <cmath>
#include <limits>
#include <numeric>

#include "core/fail.hpp"
#include "core/text.hpp"

namespace foursplit::detail::completion {
namespace {

/// Beyond this, sums of squares leave the range of a double.
constexpr double largest_value = 1e140;

/// The entries source(0), source(1), … in a stable order of their keys.
template <class Source>
Buffer<Index> sort_by(const Buffer<Index>& keys, std::size_t key_count, const Source& source) {
  std::vector<Index> next(key_count + 1);
  for (const Index key : keys) ++next[key + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  Buffer<Index> order(keys.size());
  for (std::size_t at = 0; at < keys.size(); ++at) order[next[keys[source(at)]]++] = source(at);
  return order;
}

/// By row, then by column, then as in the file.
Buffer<Index> sorted_order(const Triplets& entries) {
  const Buffer<Index> by_columns = sort_by(entries.columns, entries.column_ids.size(),
                                           [](std::size_t at) { return static_cast<Index>(at); });
  return sort_by(entries.rows, entries.row_ids.size(), [&](std::size_t at) { return by_columns[at]; });
}

/// At these places. Weights that are absent, or all 0, count alike.
template <class Values, class Weights>
double mean_of(std::span<const Index> places, const Values& values, const Weights& weights) {
  const bool weighted =
      !weights.empty() && std::ranges::any_of(places, [&](Index place) { return weights[place] > 0; });
  double sum = 0;
  double total = 0;
  for (const Index place : places) {
    const double weight = weighted ? weights[place] : 1;
    sum += weight * values[place];
    total += weight;
  }
  return sum / total;
}

/// Merges the values of one pair, and remembers the first in the file that contradicts an earlier one.
class Merger {
 public:
  Merger(const Triplets& entries, const CompletionOptions& options) : entries_(entries), options_(options) {}

  /// The mean weight, in which a choice has the share of its count.
  float merge_weights(std::span<const Index> places) const {
    if (!options_.implicit && options_.duplicates == Duplicates::last) return entries_.weights[places.back()];
    const std::span<const double> counts(entries_.values.data(),
                                         options_.implicit ? entries_.values.size() : 0);
    return static_cast<float>(mean_of(places, entries_.weights, counts));
  }

  double merge(std::span<const Index> places) {
    const Buffer<double>& values = entries_.values;
    if (options_.implicit) {
      return std::accumulate(places.begin(), places.end(), 0.0,
                             [&](double sum, Index place) { return sum + values[place]; });
    }
    const auto odd =
        std::ranges::find_if(places, [&](Index place) { return values[place] != values[places[0]]; });
    if (odd == places.end()) return values[places[0]];
    if (conflicts_++ == 0 || *odd < later_) std::tie(earlier_, later_) = std::pair(places[0], *odd);
    return options_.duplicates == Duplicates::last ? values[places.back()]
                                                   : mean_of(places, values, entries_.weights);
  }

  void report(std::vector<std::string>& warnings) const {
    if (conflicts_ == 0 || options_.duplicates == Duplicates::last) return;
    const std::string conflict = fmt::format(
        "{}: the pair {}, {} has the value {} here, and {} earlier ({})", entries_.places.describe(later_),
        quote(entries_.row_ids[entries_.rows[later_]]), quote(entries_.column_ids[entries_.columns[later_]]),
        entries_.values[later_], entries_.values[earlier_], entries_.places.describe(earlier_));
    if (options_.duplicates == Duplicates::error)
      fail("{}; `duplicates` mean or last accepts that", conflict);
    warnings.push_back(
        fmt::format("{}; each such pair ({} in all) gets its mean, unless `duplicates` says otherwise",
                    conflict, conflicts_));
  }

 private:
  const Triplets& entries_;
  const CompletionOptions& options_;
  std::size_t conflicts_ = 0;
  Index earlier_ = 0;
  Index later_ = 0;
};

}  // namespace

void check_values(const Triplets& entries, const CompletionOptions& options,
                  std::span<const Bounds> column_bounds) {
  if (!entries.has_values && !options.implicit) {
    fail("{}: there are pairs but no values; `implicit` fits who chose what", entries.source);
  }
  const Bounds common = options.implicit ? Bounds{.lower = 0} : options.bounds;
  for (std::size_t e = 0; e < entries.values.size(); ++e) {
    const double value = entries.values[e];
    const Bounds& bounds =
        options.implicit || column_bounds.empty() ? common : column_bounds[entries.columns[e]];
    if (value >= bounds.lower && value <= bounds.upper && std::abs(value) <= largest_value) continue;
    const std::string place = entries.places.describe(e);
    if (!(std::abs(value) <= largest_value))
      fail("{}: the value {} is beyond ±{}", place, value, largest_value);
    if (options.implicit) fail("{}: the count {} is negative", place, value);
    fail("{}: the value {} is {} the bound {}; give the range with `bounds` LO:HI, or use `bounds=none`",
         place, value, value < bounds.lower ? "below" : "above",
         value < bounds.lower ? bounds.lower : bounds.upper);
  }
}

Observations observe(const Triplets& entries, const CompletionOptions& options,
                     std::vector<std::string>& warnings) {
  const std::size_t count = entries.values.size();
  if (count >= std::numeric_limits<Index>::max() - 3)
    fail("{}: there are more than 4 billion entries", entries.source);
  const Buffer<Index> order = sorted_order(entries);
  Observations data{.columns = entries.column_ids.size()};
  data.rows.starts.assign(entries.row_ids.size() + 1, 0);
  data.rows.others.reserve(count);
  data.values.reserve(count);
  Merger merger(entries, options);
  for (std::size_t begin = 0, end = 0; begin < count; begin = end) {
    const Index row = entries.rows[order[begin]];
    const Index column = entries.columns[order[begin]];
    for (++end; end < count && entries.columns[order[end]] == column && entries.rows[order[end]] == row;)
      ++end;
    ++data.rows.starts[row + 1];
    data.rows.others.push_back(column);
    data.values.push_back(end == begin + 1 ? entries.values[order[begin]]
                                           : merger.merge({&order[begin], end - begin}));
    if (!entries.weights.empty()) data.weights.push_back(merger.merge_weights({&order[begin], end - begin}));
  }
  std::partial_sum(data.rows.starts.begin(), data.rows.starts.end(), data.rows.starts.begin());
  merger.report(warnings);
  return data;
}

}  // namespace foursplit::detail::completion

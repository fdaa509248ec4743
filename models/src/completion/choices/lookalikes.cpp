#include "completion/choices/lookalikes.hpp"

#include <cmath>
#include <map>
#include <numeric>

#include "completion/choices/policy.hpp"
#include "core/parallel.hpp"
#include "core/random.hpp"
#include "core/top_k.hpp"

namespace foursplit::detail::completion {
namespace {

/// Finds the columns with entries that are nearest to another in their features. Safe from many threads.
class LookalikeIndex {
 public:
  LookalikeIndex(const LineFeatures& features, const Model& model)
      : features_(features), holders_(features.count), squares_(features.lines.size()) {
    std::vector<Index> order(features.lines.size());
    std::iota(order.begin(), order.end(), 0);
    Random(static_cast<std::uint64_t>(model.options.run.seed)).shuffle(order);
    for (const Index column : order) {
      if (model.column_counts[column] == 0) continue;
      for (std::size_t e = features.lines.starts[column]; e < features.lines.starts[column + 1]; ++e) {
        squares_[column] += features.values[e] * features.values[e];
        std::vector<Index>& holders = holders_[features.lines.others[e]];
        if (holders.size() < policy::choices::most_holders) holders.push_back(column);
      }
    }
  }

  /// Room for one thread's work. It is all zeros between calls.
  struct Scratch {
    std::vector<float> own;
    std::vector<bool> is_listed;
  };
  Scratch scratch() const {
    return {std::vector<float>(features_.count), std::vector<bool>(squares_.size())};
  }

  /// With weights whose sum is 1. None if no column with entries shares a feature.
  std::vector<Scored> find(Index column, Scratch& scratch) const {
    const Lines& lines = features_.lines;
    std::vector<Index> candidates;
    double own_squares = 0;
    for (std::size_t e = lines.starts[column]; e < lines.starts[column + 1]; ++e) {
      scratch.own[lines.others[e]] = features_.values[e];
      own_squares += features_.values[e] * features_.values[e];
      for (const Index holder : holders_[lines.others[e]]) {
        if (!scratch.is_listed[holder]) candidates.push_back(holder);
        scratch.is_listed[holder] = true;
      }
    }
    // By their places among the candidates, so that ties are broken by chance and not by the file's order.
    TopK<Scored, decltype(&better)> nearest(policy::choices::lookalikes, better);
    for (Index place = 0; place < candidates.size(); ++place) {
      const Index other = candidates[place];
      double product = 0;
      for (std::size_t e = lines.starts[other]; e < lines.starts[other + 1]; ++e)
        product += scratch.own[lines.others[e]] * features_.values[e];
      const double closeness = 1 / (1 + std::max(0.0, own_squares + squares_[other] - 2 * product));
      nearest.offer({place, closeness * closeness});
      scratch.is_listed[other] = false;
    }
    for (const Index feature : lines[column]) scratch.own[feature] = 0;

    std::vector<Scored> lookalikes = nearest.take();
    double total = 0;
    for (const Scored& lookalike : lookalikes) total += lookalike.score;
    for (Scored& lookalike : lookalikes) lookalike = {candidates[lookalike.column], lookalike.score / total};
    return lookalikes;
  }

 private:
  const LineFeatures& features_;
  std::vector<std::vector<Index>> holders_;  ///< For each feature, a sample of the columns with entries.
  std::vector<double> squares_;
};

/// Takes the lookalikes' popularity and factors, and returns their largest weights of neighbours. The trends
/// go into both, since the column's own is 1.
SourceWeights take_means(Index column, const std::vector<Scored>& lookalikes, Model& model) {
  ChoiceParts& parts = model.choices.parts;
  Block<float>& factors = model.solution.factors[by_column];
  std::fill_n(factors[column], factors.columns(), 0.0F);
  std::map<Index, float> sums;
  for (const auto& [other, share] : lookalikes) {
    parts.popularity[column] += share * parts.popularity[other];
    const float scale = static_cast<float>(share) * parts.trends[other];
    for (std::size_t k = 0; k < factors.columns(); ++k) factors[column][k] += scale * factors[other][k];
    for (const auto& [source, weight] : parts.neighbours.sources_of(other)) sums[source] += scale * weight;
  }
  SourceWeights weights(sums.begin(), sums.end());
  std::ranges::stable_sort(weights, std::greater(), [](const auto& entry) { return std::abs(entry.second); });
  weights.resize(std::min<std::size_t>(weights.size(), *model.options.neighbours));
  std::ranges::sort(weights);
  return weights;
}

}  // namespace

void score_by_lookalikes(const LineFeatures& features, Model& model) {
  const std::size_t columns = model.size(by_column);
  ChoiceParts& parts = model.choices.parts;
  parts.popularity.resize(columns, 0);
  parts.trends.resize(columns, 1);
  const LookalikeIndex index(features, model);
  std::vector<SourceWeights> weights(columns);
  parallel_blocks(columns, 1024, [&](std::size_t begin, std::size_t end) {
    LookalikeIndex::Scratch scratch = index.scratch();
    for (auto column = static_cast<Index>(begin); column < end; ++column) {
      weights[column] = model.column_counts[column] > 0
                            ? parts.neighbours.sources_of(column)
                            : take_means(column, index.find(column, scratch), model);
    }
  });
  parts.neighbours = Neighbours(std::move(weights));
}

}  // namespace foursplit::detail::completion

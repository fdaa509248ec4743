#include "completion/choices/neighbours.hpp"

#include <cmath>
#include <optional>

#include "completion/algebra/simd.hpp"
#include "completion/choices/gram.hpp"
#include "completion/choices/policy.hpp"
#include "core/parallel.hpp"

namespace foursplit::detail::completion {
namespace {

/// Solves one column's normal equations by an LDLᵀ factorisation that takes four rows at a time. At a hundred
/// unknowns that is several times faster than LAPACK's, and it can drop a neighbour where LAPACK would give
/// up.
class NeighbourRegression {
 public:
  NeighbourRegression(const Gram& gram, double ridge)
      : gram_(gram),
        ridge_(static_cast<float>(ridge)),
        system_(gram.most_neighbours(), gram.most_neighbours() + 4),
        multipliers_(gram.most_neighbours(), gram.most_neighbours() + 4),
        weights_(gram.most_neighbours()),
        slots_(gram.size()) {}

  SourceWeights fit(std::size_t place) {
    const std::span<const Gram::Entry> neighbours = gram_.neighbours_of(place);
    const std::size_t count = neighbours.size();
    gram_.gather(neighbours, system_, slots_);
    for (std::size_t r = 0; r < count; ++r) {
      system_[r][r] += ridge_;
      system_[r][count] = neighbours[r].value;
    }
    vectorized<float>([&]<class S>(S) {
      eliminate<S>(neighbours);
      substitute(count);
    });
    SourceWeights kept;
    for (std::size_t r = 0; r < count; ++r) {
      if (weights_[r] != 0) kept.emplace_back(gram_.column_at(neighbours[r].place), weights_[r]);
    }
    std::ranges::sort(kept);
    return kept;
  }

 private:
  /// The right-hand side is the column after the matrix. What lies left of the diagonal is never read.
  template <class S>
  FOURSPLIT_INLINE void eliminate(std::span<const Gram::Entry> neighbours) {
    constexpr std::size_t line = Block<float>::line;
    const std::size_t count = neighbours.size();
    const std::size_t stride = system_.stride();
    const std::size_t end = round_up(count + 1, line);
    for (std::size_t first = 0; first < count; first += 4) {
      const std::size_t from = first / line * line;
      S::template multiply_rows<4>(system_[first] + from, stride, multipliers_[0] + first, 1, stride,
                                   system_[0] + from, stride, first, end - from);
      for (std::size_t k = first; k < std::min(first + 4, count); ++k) {
        S::template multiply_rows<1>(system_[k] + from, stride, multipliers_[first] + k, 1, stride,
                                     system_[first] + from, stride, k - first, end - from);
        // An exact pivot is at least the ridge. A smaller one comes from entries of G that were not kept, or
        // from rounding, and its neighbour is left out.
        const float pivot = system_[k][k];
        const bool is_sound = pivot > std::max(ridge_ / 2, 1e-5F * gram_.diagonal(neighbours[k].place));
        const float factor = is_sound ? -1 / pivot : 0;
        for (std::size_t p = from / S::lanes; p < end / S::lanes; ++p) {
          S::packs(multipliers_[k])[p] = factor * S::packs(system_[k])[p];
        }
        std::fill(system_[k] + from, system_[k] + k, 0.0F);
      }
    }
  }

  FOURSPLIT_INLINE void substitute(std::size_t count) {
    for (std::size_t k = count; k-- > 0;) {
      const float* row = multipliers_[k];
      float sum = -row[count];
#pragma omp simd reduction(+ : sum)
      for (std::size_t c = k + 1; c < count; ++c) sum += row[c] * weights_[c];
      weights_[k] = sum;
    }
  }

  const Gram& gram_;
  float ridge_;
  Block<float> system_;
  Block<float> multipliers_;  ///< −D⁻¹ times the eliminated rows.
  std::vector<float> weights_;
  std::vector<Index> slots_;
};

}  // namespace

Neighbours::Neighbours(Lines sources, Buffer<float> weights) {
  const std::size_t columns = sources.size();
  pattern_ = Pattern(std::move(sources), columns);
  weights_[by_target] = std::move(weights);
  pattern_.transpose(weights_[by_target], weights_[by_source]);
}

Neighbours::Neighbours(std::vector<SourceWeights> columns) {
  Lines sources;
  Buffer<float> weights;
  for (SourceWeights& column : columns) {
    for (const auto& [source, weight] : std::exchange(column, {})) {
      sources.others.push_back(source);
      weights.push_back(weight);
    }
    sources.starts.push_back(weights.size());
  }
  *this = {std::move(sources), std::move(weights)};
}

SourceWeights Neighbours::sources_of(Index target) const {
  SourceWeights sources;
  if (empty()) return sources;
  const Lines& targets = lines(by_target);
  for (std::size_t e = targets.starts[target]; e < targets.starts[target + 1]; ++e)
    sources.emplace_back(targets.others[e], weights_[by_target][e]);
  return sources;
}

float Neighbours::weight(Index source, Index target) const {
  if (empty()) return 0;
  const std::span<const Index> sources = lines(by_target)[target];
  const auto found = std::ranges::lower_bound(sources, source);
  return found != sources.end() && *found == source ? weights(by_target, target)[found - sources.begin()] : 0;
}

Neighbours regress_on_neighbours(const Gram& gram, double ridge, const Monitor& monitor) {
  constexpr std::size_t block = 32;
  std::vector<SourceWeights> fitted(gram.size());
  std::vector<std::optional<NeighbourRegression>> regressions(thread_count());
  parallel_for((gram.size() + block - 1) / block, [&](std::size_t task, std::size_t thread) {
    if (monitor.stop_reason()) return;
    if (!regressions[thread]) regressions[thread].emplace(gram, ridge);
    for (std::size_t place = task * block; place < std::min(gram.size(), (task + 1) * block); ++place)
      fitted[gram.column_at(place)] = regressions[thread]->fit(place);
  });
  return Neighbours(std::move(fitted));
}

}  // namespace foursplit::detail::completion

#include "completion/averaging/row_prior.hpp"

#include <optional>

#include "completion/averaging/line_batch.hpp"

namespace foursplit::detail::completion {
namespace {

/// Follows the components of a mixture for one row.
struct Responsibility {
  double largest = -std::numeric_limits<double>::infinity();
  double total = 0;

  /// The share of this component among those so far.
  double add(double log_weight) {
    if (!(log_weight > largest)) {
      const double weight = std::exp(log_weight - largest);
      return weight > 0 ? weight / (total += weight) : 0;
    }
    total = total * std::exp(std::exchange(largest, log_weight) - log_weight) + 1;
    return 1 / total;
  }
};

/// With a seed, each result gets the draws of a mixture, from the `first` on. Without, the one result gets
/// the mean over all mixtures.
void infer(const RowPrior& prior, const Block<float>& columns, const SortedLines& rows,
           std::optional<std::uint64_t> seed, std::size_t first, std::span<RowDraws> results) {
  const std::size_t end = seed ? first + results.size() : prior.mixture_ends.size();
  const OtherSide other{columns, prior.column_precisions};
  const std::size_t order = prior.order();
  const float mixture_share = 1 / static_cast<float>(prior.mixture_ends.size());
  rows.for_runs([&](std::span<const Index> run) {
    vectorized<float>([&]<class S>(S) {
      using Pack = typename S::Pack;
      LineBatch<S> batch(rows, other, order);
      Block<float> work = batch.make_work(4);
      Pack *pull = S::packs(work[0]), *candidate = S::packs(work[1]), *kept = S::packs(work[2]);
      float* shares = work[3];
      while (!run.empty()) {
        run = batch.take(run);
        const std::span<const Index> taken = batch.lines();
        for (std::size_t mixture = first, c = first > 0 ? prior.mixture_ends[first - 1] : 0; mixture < end;
             ++mixture) {
          Responsibility responsibilities[S::lanes];
          std::fill_n(kept, order, Pack{});
          for (; c < prior.mixture_ends[mixture]; ++c) {
            for (std::size_t k = 0; k < order; ++k) pull[k] = Pack{} + prior.pulls[c * order + k];
            batch.factorize(Pack{} + 1, &prior.precisions[c * order * order], order, pull);
            double evidence[S::lanes];
            batch.log_evidence(evidence);
            bool is_wanted = false;
            for (std::size_t l = 0; l < taken.size(); ++l) {
              shares[l] = static_cast<float>(responsibilities[l].add(evidence[l] + prior.constants[c]));
              if (seed) {
                // Taking each with its share so far picks one with its share of all.
                shares[l] =
                    static_cast<double>(mix(mix(*seed, 2 * c), taken[l])) * 0x1p-64 < shares[l] ? 1 : 0;
                if (shares[l] > 0) results[mixture - first].components[taken[l]] = static_cast<Index>(c);
              }
              is_wanted = is_wanted || shares[l] > 0;
            }
            if (!is_wanted) continue;
            if (seed) {
              batch.fill_normal(mix(*seed, 2 * c + 1), work[1], order);
              batch.draw(candidate);
            } else {
              batch.solve(candidate);
            }
            const Pack share = *S::packs(shares);
            for (std::size_t k = 0; k < order; ++k) kept[k] = (1 - share) * kept[k] + share * candidate[k];
          }
          for (std::size_t k = 0; !seed && k < order; ++k) kept[k] *= mixture_share;
          batch.store(kept, 1, results[seed ? mixture - first : 0].vectors);
        }
      }
    });
  });
}

}  // namespace

Block<float> expect_rows(const RowPrior& prior, const Block<float>& columns, const SortedLines& rows) {
  RowDraws result{Block<float>(rows.lines.size(), columns.columns()), {}};
  infer(prior, columns, rows, std::nullopt, 0, {&result, 1});
  return std::move(result.vectors);
}

std::vector<RowDraws> draw_rows(const RowPrior& prior, const Block<float>& columns, const SortedLines& rows,
                                std::uint64_t seed) {
  const std::size_t count = rows.lines.size();
  std::vector<RowDraws> results(prior.mixture_ends.size(),
                                {Block<float>(count, columns.columns()), std::vector<Index>(count)});
  infer(prior, columns, rows, seed, 0, results);
  return results;
}

Block<float> draw_rows_once(const RowPrior& prior, const Block<float>& columns, const SortedLines& rows,
                            std::uint64_t seed) {
  RowDraws result{Block<float>(rows.lines.size(), columns.columns()), std::vector<Index>(rows.lines.size())};
  infer(prior, columns, rows, mix(seed, 0), mix(seed, 1) % prior.mixture_ends.size(), {&result, 1});
  return std::move(result.vectors);
}

}  // namespace foursplit::detail::completion

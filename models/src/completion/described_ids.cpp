#include "completion/described_ids.hpp"

#include <cmath>
#include <numeric>

#include "completion/algebra/small.hpp"
#include "completion/averaging/line_vectors.hpp"
#include "completion/choices/lookalikes.hpp"
#include "core/fail.hpp"
#include "core/text.hpp"
#include "ratings/feature_table.hpp"

namespace foursplit::detail::completion {
namespace {

const std::optional<SideFeatures>& side_features(const CompletionOptions& options, std::size_t side) {
  return side == by_row ? options.row_features : options.column_features;
}

/// Lines with no entries, and so far with a factor of 0.
void add_lines(Model& model, std::size_t side, const Dictionary& ids) {
  for (std::size_t i = 0; i < ids.size(); ++i) model.ids[side].add(ids[i]);
  const std::size_t count = model.size(side);
  const Block<float>& known = model.solution.factors[side];
  Block<float> factors(count, known.columns());
  std::copy_n(known[0], known.rows() * known.stride(), factors[0]);
  model.solution.factors[side] = std::move(factors);
  model.solution.offsets[side].resize(count);
  if (std::vector<float>& scales = model.spread.scales[side]; !scales.empty())
    scales.resize(count + 1, float{scales.back()});
  if (side == by_row) {
    model.seen.starts.resize(count + 1, model.seen.entries());
    model.row_digests.resize(count);
    if (!model.row_sizes.sizes.empty()) model.row_sizes.sizes.resize(count, 1);
    return;
  }
  model.column_counts.resize(count);
  std::vector<double>& scales = model.units.scales;
  model.units.centers.resize(count, model.mean);
  scales.resize(count,
                model.options.column_scaling == true
                    ? std::accumulate(scales.begin(), scales.end(), 0.0) / static_cast<double>(scales.size())
                    : model.unit);
  if (std::vector<float>& precisions = model.prior.column_precisions; !precisions.empty())
    precisions.resize(count, std::ranges::min(precisions));
}

/// Subtracts the weighted mean from each row, and returns it.
Block<float> center(Block<float>& block, std::span<const float> shares) {
  Block<float> mean = sum_rows(block, shares);
  for (std::size_t i = 0; i < block.rows(); ++i) {
    for (std::size_t k = 0; k < block.columns(); ++k) block[i][k] -= mean[0][k];
  }
  return mean;
}

/// The ridge of largest evidence (MacKay, 1992) for one target, from its products with the features'
/// principal directions, its own square and the number of lines that it is worth.
double likeliest_ridge(const std::vector<double>& eigenvalues, const Small& products, std::size_t target,
                       double squares, double lines) {
  constexpr int rounds = 20;
  const double least = 1e-6 * eigenvalues[0] + std::numeric_limits<float>::min();
  double ridge = eigenvalues[0] + least;
  for (int round = 0; round < rounds; ++round) {
    double freedom = 0;
    double length = 0;
    double errors = squares;
    for (std::size_t p = 0; p < eigenvalues.size(); ++p) {
      const double value = std::max(eigenvalues[p], 0.0);
      const double slope = products[p][target] / (value + ridge);
      freedom += value / (value + ridge);
      length += slope * slope;
      errors -= slope * slope * (value + 2 * ridge);
    }
    if (!(length > 0)) break;
    ridge = std::clamp(freedom * errors / std::max(lines - freedom, 1.0) / length, least, 1e12 * least);
  }
  return ridge;
}

/// A ridge regression of the vectors on the features. Each line weighs as much as it has entries, as will the
/// questions about it. Returns the fitted vectors.
Block<float> regress(Block<float> vectors, Block<float> features, std::vector<float> shares) {
  const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
  for (float& share : shares) share = static_cast<float>(share / total);
  const double lines = 1 / precise_dot(shares.data(), shares.data(), shares.size());
  const Block<float> mean = center(vectors, shares);
  center(features, shares);
  for (float& share : shares) share = std::sqrt(share);
  Block<float> weighted = features;
  scale_rows<float>(weighted, shares);
  scale_rows<float>(vectors, shares);
  const Eigensystem gram = eigensystem(cross(weighted, weighted));
  Small slopes = cross(gram.vectors, cross(weighted, vectors));
  const std::vector<double> squares = column_products(vectors, vectors);
  for (std::size_t k = 0; k < slopes.columns(); ++k) {
    const double ridge = likeliest_ridge(gram.values, slopes, k, squares[k], lines);
    for (std::size_t p = 0; p < slopes.rows(); ++p) slopes[p][k] /= std::max(gram.values[p], 0.0) + ridge;
  }
  Block<float> fitted = multiply(features, multiply(gram.vectors, slopes));
  for (std::size_t i = 0; i < fitted.rows(); ++i) {
    for (std::size_t k = 0; k < fitted.columns(); ++k) fitted[i][k] += mean[0][k];
  }
  return fitted;
}

/// Who rates a column is no matter of chance, so its mean vector misses its likely raters' values. This is
/// the one change to all `fitted` vectors that best predicts the entries of the lines with a count.
std::vector<double> shared_shift(const Model& model, const Observations& data, std::size_t side,
                                 const Block<float>& fitted, const std::vector<float>& counts) {
  const Solution<float>& solution = model.solution;
  const std::size_t rank = solution.rank();
  Block<float> others = line_vectors(solution, 1 - side, rank);
  std::vector<float> misses(others.rows());
  std::vector<float> entries(others.rows());
  for (std::size_t i = 0; i < data.rows.size(); ++i) {
    for (std::size_t e = data.rows.starts[i]; e < data.rows.starts[i + 1]; ++e) {
      const Both<std::size_t> lines = {i, data.rows.others[e]};
      if (counts[lines[side]] == 0) continue;
      const float* own = fitted[lines[side]];
      const float* other = others[lines[1 - side]];
      misses[lines[1 - side]] += static_cast<float>(model.units.to_fit(data.values[e], lines[by_column]) -
                                                    precise_dot(own, other, rank) - own[rank] - other[rank]);
      ++entries[lines[1 - side]];
    }
  }
  for (std::size_t i = 0; i < others.rows(); ++i) others[i][rank] = model.form.offsets ? 1 : 0;
  const Block<float> products = sum_rows<float>(others, misses);
  std::vector<double> shift(products[0], products[0] + rank + 1);
  for (float& count : entries) count = std::sqrt(count);
  scale_rows<float>(others, entries);
  Small system = cross(others, others);
  for (std::size_t k = 0; k <= rank; ++k) system[k][k] += 1 + 1e-4 * system[k][k];
  solve_positive(std::move(system), shift);
  return shift;
}

}  // namespace

Both<LineFeatures> features_of(const CompletionOptions& options, const Both<Dictionary>& ids,
                               std::vector<std::string>& notes) {
  Both<LineFeatures> features;
  for (const std::size_t side : {by_row, by_column}) {
    const std::optional<SideFeatures>& given = side_features(options, side);
    if (!given) continue;
    const FeatureTable& table = data_of(*given);
    const char* const noun = side == by_row ? "row" : "column";
    std::size_t lacking = 0;
    for (std::size_t i = 0; i < ids[side].size(); ++i) lacking += table.ids.find(ids[side][i]) ? 0 : 1;
    if (lacking == ids[side].size()) {
      fail("{}: none of its ids, such as {}, is that of a {} of the data, such as {}", table.source,
           quote(table.ids[0]), noun, quote(ids[side][0]));
    }
    if (lacking > 0)
      notes.push_back(fmt::format("{}: {} of the data's {} {} ids have no features", table.source, lacking,
                                  ids[side].size(), noun));
    features[side] = line_features(*given, ids[side]);
  }
  return features;
}

void place_described_ids(Model& model, const Observations& data) {
  for (const std::size_t side : {by_row, by_column}) {
    const std::optional<SideFeatures>& given = side_features(model.options, side);
    if (!given) continue;
    const Dictionary& described = data_of(*given).ids;
    if (side == by_row || !model.layout.is_grid) add_lines(model, side, described);
    if (model.form.implicit) return score_by_lookalikes(line_features(*given, model.ids[side]), model);
    std::vector<float> counts(model.size(side));
    std::vector<std::size_t> empty;
    for (std::size_t i = 0; i < counts.size(); ++i) {
      if (!described.find(model.ids[side][i])) continue;
      counts[i] = static_cast<float>(side == by_row ? model.seen.count(i) : model.column_counts[i]);
      if (counts[i] == 0) empty.push_back(i);
    }
    if (empty.empty() || std::ranges::max(counts) == 0) continue;
    Solution<float>& solution = model.solution;
    const Block<float> fitted = regress(line_vectors(solution, side, solution.rank()),
                                        dense_features(line_features(*given, model.ids[side]),
                                                       static_cast<std::uint64_t>(model.options.run.seed)),
                                        counts);
    const std::vector<double> shift = shared_shift(model, data, side, fitted, counts);
    const std::size_t rank = solution.rank();
    for (const std::size_t i : empty) {
      for (std::size_t k = 0; k < rank; ++k)
        solution.factors[side][i][k] = fitted[i][k] + static_cast<float>(shift[k]);
      solution.offsets[side][i] = fitted[i][rank] + static_cast<float>(shift[rank]);
    }
  }
}

}  // namespace foursplit::detail::completion

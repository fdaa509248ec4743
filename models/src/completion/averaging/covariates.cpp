#include "completion/averaging/covariates.hpp"

#include <cmath>

#include "completion/algebra/small.hpp"
#include "completion/averaging/policy.hpp"
#include "ratings/feature_table.hpp"

namespace foursplit::detail::completion {
namespace {

/// Each line of one side on the leading singular vectors, by subspace iteration. Any basis near them serves.
Block<float> principal_components(const Pattern& pattern, std::size_t side, Buffer<float> values_by_row,
                                  std::size_t count, std::uint64_t seed) {
  Sparse<float> matrix{&pattern, {std::move(values_by_row), {}}};
  pattern.transpose(matrix.values[by_row], matrix.values[by_column]);
  const Point<float> point{{{1, &matrix}}};
  const std::size_t own = pattern[side].size();
  const std::size_t others = pattern[1 - side].size();
  Block<float> scores(own, std::min({count, own, others}));
  if (scores.columns() == 0) return scores;
  randomize(scores, 0, 1, seed);
  for (int pass = 0; pass < policy::factors::pattern_passes; ++pass) {
    Block<float> basis = multiply(point, 1 - side, others, scores);
    orthonormalize(basis);
    scores = multiply(point, side, own, basis);
  }
  return multiply(scores, eigensystem(cross(scores, scores)).vectors);
}

}  // namespace

LineFeatures line_features(const SideFeatures& features, const Dictionary& ids) {
  const FeatureTable& table = data_of(features);
  LineFeatures result;
  result.count = table.names.size();
  for (std::size_t i = 0; i < ids.size(); ++i) {
    if (const std::optional<Index> row = table.ids.find(ids[i])) {
      for (std::size_t e = table.starts[*row]; e < table.starts[*row + 1]; ++e) {
        result.lines.others.push_back(table.features[e]);
        result.values.push_back(table.values[e]);
      }
    }
    result.lines.starts.push_back(result.values.size());
  }
  return result;
}

Block<float> dense_features(const LineFeatures& features, std::uint64_t seed) {
  const Lines& lines = features.lines;
  const std::size_t most = policy::factors::most_features;
  if (features.count > most)
    return principal_components(Pattern(lines, features.count), by_row, features.values, most, seed);
  Block<float> dense(lines.size(), features.count);
  for (std::size_t i = 0; i < lines.size(); ++i) {
    for (std::size_t e = lines.starts[i]; e < lines.starts[i + 1]; ++e)
      dense[i][lines.others[e]] = features.values[e];
  }
  return dense;
}

Block<float> pattern_features(const Pattern& pattern, std::size_t side, std::size_t count,
                              std::uint64_t seed) {
  const Lines& rows = pattern[by_row];
  Buffer<float> values(rows.entries());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (std::size_t e = rows.starts[i]; e < rows.starts[i + 1]; ++e) {
      values[e] = 1 / std::sqrt(static_cast<float>(pattern[side].count(side == by_row ? i : rows.others[e])));
    }
  }
  const Block<float> components = principal_components(pattern, side, std::move(values), count, seed);
  Block<float> result(components, components.columns() + 1);
  for (std::size_t i = 0; i < result.rows(); ++i)
    result[i][components.columns()] = std::log(std::max(1.0F, static_cast<float>(pattern[side].count(i))));
  return result;
}

Block<float> join_covariates(std::size_t rows, std::span<const Block<float>> parts) {
  std::size_t width = 1;
  for (const Block<float>& part : parts) width += part.columns();
  Block<float> joined(rows, width);
  std::vector<double> means(width);
  for (std::size_t i = 0; i < rows; ++i) {
    float* place = joined[i] + 1;
    for (const Block<float>& part : parts) place = std::copy_n(part[i], part.columns(), place);
    for (std::size_t k = 0; k < width; ++k) means[k] += joined[i][k];
  }
  for (double& mean : means) mean /= static_cast<double>(rows);
  for (std::size_t i = 0; i < rows; ++i) {
    for (std::size_t k = 0; k < width; ++k) joined[i][k] -= static_cast<float>(means[k]);
    joined[i][0] = 1;
  }
  std::vector<float> scales;
  // The floor keeps the rounding errors of a constant from being blown up.
  for (const double squares : column_products(joined, joined))
    scales.push_back(static_cast<float>(1 / std::sqrt(std::max(squares / static_cast<double>(rows), 1e-4))));
  scale_columns<float>(joined, scales);
  return joined;
}

}  // namespace foursplit::detail::completion

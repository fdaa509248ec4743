#include "regression/terms/term_file.hpp"

#include <cmath>

namespace foursplit::detail::regression {
namespace {

/// Whether some finite number lies between them.
bool is_interval(double lower, double upper) {
  return lower <= upper && (lower < upper || std::isfinite(lower));
}

void read_quantiles(const ArchiveReader& archive, Model& model) {
  const auto features = archive.read<std::vector<std::uint64_t>>("quantile_features");
  const auto values = archive.read<std::vector<double>>("quantiles");
  if (features.empty()) return;
  const std::size_t count = values.size() / features.size();
  archive.require(count > 0 && std::ranges::max(features) < model.schema.features.size() &&
                      std::ranges::all_of(values, [](double value) { return std::isfinite(value); }),
                  "its quantiles are inconsistent");
  for (std::size_t at = 0; at < features.size(); ++at)
    model.quantiles[static_cast<Index>(features[at])].assign(values.data() + at * count,
                                                             values.data() + (at + 1) * count);
}

}  // namespace

void write_terms(ArchiveWriter& archive, const Model& model) {
  if (model.terms.empty()) return;
  std::vector<std::string> names;
  std::vector<std::int64_t> features;
  std::vector<double> knots;
  std::vector<double> ranges;
  for (const FormulaTerm& term : model.terms) {
    names.push_back(model.coefficient_name(names.size()));
    for (std::size_t at = 0; at < 2; ++at) {
      const bool is_there = at < term.factors.size();
      const Factor factor = is_there ? term.factors[at] : Factor();
      features.push_back(is_there ? std::int64_t{factor.feature} : -1);
      knots.insert(knots.end(), {factor.lower, factor.upper});
    }
    ranges.insert(ranges.end(), {term.range.lower, term.range.upper});
  }
  archive.add_strings("term_names", names);  // For readers in other languages.
  archive.add("term_features", features, {names.size(), 2});
  archive.add("term_knots", knots, {names.size(), 4});
  archive.add("term_ranges", ranges, {names.size(), 2});

  std::vector<std::uint64_t> drawn;
  std::vector<double> quantiles;
  for (const auto& [feature, values] : model.quantiles) {
    drawn.push_back(feature);
    quantiles.insert(quantiles.end(), values.begin(), values.end());
  }
  archive.add("quantile_features", drawn);
  archive.add("quantiles", quantiles, {drawn.size(), drawn.empty() ? 0 : quantiles.size() / drawn.size()});
}

void read_terms(const ArchiveReader& archive, Model& model) {
  if (!archive.has("term_features")) return;
  const auto features = archive.read<std::vector<std::int64_t>>("term_features");
  const auto knots = archive.read<std::vector<double>>("term_knots");
  const auto ranges = archive.read<std::vector<double>>("term_ranges");
  const auto require = [&archive](bool holds) { archive.require(holds, "its terms are inconsistent"); };
  require(features.size() % 2 == 0 && knots.size() == 2 * features.size() &&
          ranges.size() == features.size());
  for (std::size_t at = 0; at < features.size(); ++at) {
    if (at % 2 == 0) {
      require(is_interval(ranges[at], ranges[at + 1]));
      model.terms.push_back({.range = {ranges[at], ranges[at + 1]}});
    } else if (features[at] == -1) {
      continue;
    }
    require(features[at] >= 0 && features[at] < std::ssize(model.schema.features) &&
            is_interval(knots[2 * at], knots[2 * at + 1]));
    model.terms.back().factors.push_back(
        {static_cast<Index>(features[at]), knots[2 * at], knots[2 * at + 1]});
  }
  read_quantiles(archive, model);
}

}  // namespace foursplit::detail::regression

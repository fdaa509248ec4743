#include "completion/serve/values_file.hpp"

#include <cmath>

#include "completion/fit/policy.hpp"
#include "ratings/feature_table.hpp"

namespace foursplit::detail::completion {
namespace {

const Both<std::string> feature_prefixes = {"row_feature_", "column_feature_"};

/// Calls visit(name, member) for each array. An empty one is not stored.
template <class AnyModel, class Visit>
void for_arrays(AnyModel& model, const Visit& visit) {
  visit("prior_mixture_ends", model.prior.mixture_ends);
  visit("prior_precisions", model.prior.precisions);
  visit("prior_pulls", model.prior.pulls);
  visit("prior_constants", model.prior.constants);
  visit("prior_basis", model.prior.basis);
  visit("noise_precisions", model.prior.column_precisions);
  visit("row_spreads", model.spread.scales[by_row]);
  visit("column_spreads", model.spread.scales[by_column]);
  visit("spread_quantiles", model.spread.quantiles);
  visit("row_sizes", model.row_sizes.sizes);
  visit("size_levels", model.row_sizes.levels);
}

template <class Numbers>
bool all_between(const Numbers& numbers, double least, double most = std::numeric_limits<double>::max()) {
  return std::ranges::all_of(numbers, [&](auto number) {
    return static_cast<double>(number) >= least && static_cast<double>(number) <= most;
  });
}

void check_prior(const ArchiveReader& archive, const Model& model) {
  const RowPrior& prior = model.prior;
  if (prior.empty()) return;
  const std::size_t rank = model.solution.rank();
  const std::size_t order = rank + (model.form.offsets && prior.basis.empty() ? 1 : 0);
  const std::size_t components = prior.constants.size();
  archive.require(
      order > 0 && prior.mixture_ends[0] > 0 && prior.mixture_ends.back() == components &&
          std::ranges::adjacent_find(prior.mixture_ends, std::greater_equal()) == prior.mixture_ends.end() &&
          prior.pulls.size() == components * order && prior.precisions.size() == components * order * order &&
          (prior.basis.empty() || prior.basis.size() == rank * rank) &&
          prior.column_precisions.size() == model.size(by_column) &&
          all_between(prior.column_precisions, std::numeric_limits<float>::min()),
      "its prior does not fit its factors");
}

void check_scales(const ArchiveReader& archive, const Model& model) {
  for (const std::size_t side : {by_row, by_column}) {
    const std::vector<float>& scales = model.spread.scales[side];
    archive.require(scales.size() == (model.spread.empty() ? 0 : model.size(side) + 1) &&
                        all_between(scales, 0) && all_between(model.spread.quantiles, 0),
                    "its spread does not fit its ids");
  }
  const bool sized = model.options.row_scaling == true;
  archive.require(model.row_sizes.sizes.size() == (sized ? model.size(by_row) : 0) &&
                      model.row_sizes.levels.size() == (sized ? model.size(by_column) : 0) &&
                      all_between(model.row_sizes.sizes, 0) && model.weight_unit > 0 &&
                      model.mean_row_count > 0,
                  "its rows' sizes or its weights do not fit its ids");
}

void write_features(ArchiveWriter& archive, const std::string& prefix, const FeatureTable& table) {
  archive.add_strings(prefix + "ids", strings_of(table.ids));
  archive.add_strings(prefix + "names", table.names);
  archive.add(prefix + "starts", table.starts);
  archive.add(prefix + "numbers", table.features);
  archive.add(prefix + "values", table.values);
}

std::optional<SideFeatures> read_features(const ArchiveReader& archive, const std::string& prefix) {
  if (!archive.has(prefix + "starts")) return std::nullopt;
  const auto table = std::make_shared<FeatureTable>();
  table->source = archive.name();
  for (const std::string& id : archive.read_strings(prefix + "ids")) table->ids.add(id);
  table->names = archive.read_strings(prefix + "names");
  table->starts = archive.read<std::vector<std::size_t>>(prefix + "starts");
  table->features = archive.read<std::vector<Index>>(prefix + "numbers");
  table->values = archive.read<std::vector<float>>(prefix + "values");
  constexpr double largest = 1e6;  // They are standardised.
  archive.require(
      table->ids.size() > 0 && !table->names.empty() && table->starts.size() == table->ids.size() + 1 &&
          std::ranges::is_sorted(table->starts) && table->starts.back() == table->features.size() &&
          table->values.size() == table->features.size() &&
          all_between(table->features, 0, static_cast<double>(table->names.size() - 1)) &&
          all_between(table->values, -largest, largest),
      "its features do not fit their ids");
  return SideFeatures(table);
}

void read_numbers(const Facts& manifest, Model& model) {
  const auto number = [&](const char* key) {
    return manifest.contains(key) ? std::optional(manifest.at(key).number()) : std::nullopt;
  };
  model.weight_unit = number("weight_unit").value_or(1);
  model.mean_row_count =
      number("mean_row_count")
          .value_or(static_cast<double>(model.seen.entries()) / static_cast<double>(model.size(by_row)));
  model.convex_error = number("convex_error");
  model.average_error = number("average_error");
  const std::size_t rank = model.solution.rank();
  model.convex_rank = manifest.contains("convex_rank") ? manifest.at("convex_rank").count() : rank;
  // Format 1 does not say, but only a chosen rank closes the gap at the limit.
  model.rank_is_chosen =
      manifest.contains("rank_is_chosen")
          ? manifest.at("rank_is_chosen").boolean()
          : !model.form.implicit && !model.curve.lambdas.empty() &&
                std::cmp_equal(rank, model.options.max_rank.value_or(0)) &&
                model.gap <= model.options.run.tolerance.value_or(policy::solve::default_tolerance);
}

}  // namespace

void write_value_parts(ArchiveWriter& archive, const Model& model) {
  Facts& manifest = archive.manifest();
  manifest["weight_unit"] = model.weight_unit;
  manifest["mean_row_count"] = model.mean_row_count;
  manifest["convex_rank"] = model.convex_rank;
  manifest["rank_is_chosen"] = model.rank_is_chosen;
  if (model.convex_error) manifest["convex_error"] = *model.convex_error;
  if (model.average_error) manifest["average_error"] = *model.average_error;
  for_arrays(model, [&](const char* name, const auto& values) {
    if (!values.empty()) archive.add(name, values);
  });
  if (model.options.row_features)
    write_features(archive, feature_prefixes[by_row], data_of(*model.options.row_features));
  if (model.options.column_features)
    write_features(archive, feature_prefixes[by_column], data_of(*model.options.column_features));
}

void read_value_parts(const ArchiveReader& archive, Model& model) {
  CompletionOptions& options = model.options;
  options.average = options.average.value_or(0);
  options.row_scaling = options.row_scaling.value_or(false);
  read_numbers(archive.manifest(), model);
  for_arrays(model, [&]<class Numbers>(const char* name, Numbers& values) {
    if (archive.has(name)) values = archive.read<Numbers>(name);
    archive.require(all_between(values, std::numeric_limits<double>::lowest()), "a number is not finite");
  });
  check_prior(archive, model);
  check_scales(archive, model);
  options.row_features = read_features(archive, feature_prefixes[by_row]);
  options.column_features = read_features(archive, feature_prefixes[by_column]);
}

}  // namespace foursplit::detail::completion

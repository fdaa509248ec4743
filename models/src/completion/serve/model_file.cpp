#include "completion/serve/model_file.hpp"

#include <cmath>

#include "common/facade.hpp"
#include "completion/choices/model_file.hpp"
#include "completion/grid/model_file.hpp"
#include "completion/options.hpp"
#include "completion/serve/values_file.hpp"

namespace foursplit::detail::completion {
namespace {

const Both<std::string> side_names = {"row", "column"};

/// Calls visit(key, member) for each number of the manifest.
template <class AnyModel, class Visit>
void for_numbers(AnyModel& model, const Visit& visit) {
  visit("gap", model.gap);
  visit("mean", model.mean);
  visit("unit", model.unit);
  visit("row_exponent", model.form.exponents[by_row]);
  visit("column_exponent", model.form.exponents[by_column]);
  visit("scaled_lambda", model.penalties.lambda);
  visit("offset_ridge", model.penalties.offset_ridge);
  visit("unobserved_weight", model.penalties.unobserved_weight);
}

template <class AnyModel, class Visit>
void for_flags(AnyModel& model, const Visit& visit) {
  visit("grid", model.layout.is_grid);
  visit("numbered_rows", model.layout.numbered_rows);
  visit("numbered_columns", model.layout.numbered_columns);
}

/// Calls visit(name, member) for each array that is stored as it is held.
template <class AnyModel, class Visit>
void for_vectors(AnyModel& model, const Visit& visit) {
  visit("row_offsets", model.solution.offsets[by_row]);
  visit("column_offsets", model.solution.offsets[by_column]);
  visit("column_centers", model.units.centers);
  visit("column_scales", model.units.scales);
  visit("singular_values", model.singular_values);
  visit("seen_starts", model.seen.starts);
  visit("seen_columns", model.seen.others);
  visit("row_digests", model.row_digests);
  visit("curve_lambdas", model.curve.lambdas);
  visit("curve_unobserved_weights", model.curve.unobserved_weights);
  visit("curve_scores", model.curve.scores);
  visit("curve_standard_errors", model.curve.standard_errors);
  visit("curve_ranks", model.curve.ranks);
}

template <class Numbers>
bool all_finite(const Numbers& numbers) {
  return std::ranges::all_of(numbers, [](auto number) { return std::isfinite(number); });
}

void read_side(const ArchiveReader& archive, std::size_t side, Model& model) {
  const std::vector<std::string> ids = archive.read_strings(side_names[side] + "_ids");
  for (const std::string& id : ids) model.ids[side].add(id);
  archive.require(!ids.empty() && model.size(side) == ids.size(), "its ids are missing or repeat");
  const std::size_t rank = model.singular_values.size();
  const auto packed = archive.read<Buffer<float>>(side_names[side] + "_factors");
  archive.require(rank <= ids.size() && packed.size() == ids.size() * rank && all_finite(packed) &&
                      model.solution.offsets[side].size() == ids.size(),
                  "its factors do not fit its ids");
  Block<float>& factors = model.solution.factors[side] = Block<float>(ids.size(), rank);
  for (std::size_t i = 0; i < ids.size(); ++i) std::copy_n(packed.data() + i * rank, rank, factors[i]);
}

void read_input_options(const Facts& manifest, Model& model) {
  // Format 1 has the first key alone, if any.
  if (manifest.contains("input_columns")) model.reading.columns = manifest.at("input_columns").texts();
  if (manifest.contains("reading")) set_values(manifest.at("reading"), option_table(model.reading));
  if (manifest.contains("used_columns")) model.used_columns = manifest.at("used_columns").texts();
}

void check_sizes(const ArchiveReader& archive, const Model& model) {
  const std::size_t columns = model.size(by_column);
  const Lines& seen = model.seen;
  archive.require(seen.starts.size() == model.size(by_row) + 1 && std::ranges::is_sorted(seen.starts) &&
                      seen.starts[0] == 0 && seen.entries() == seen.others.size() && seen.entries() > 0 &&
                      model.row_digests.size() == seen.size(),
                  "its observed entries do not fit its rows");
  for (std::size_t i = 0; i < seen.size(); ++i) {
    archive.require(std::ranges::is_sorted(seen[i]) && (seen[i].empty() || seen[i].back() < columns),
                    "its observed entries do not fit its columns");
  }
  archive.require(model.units.centers.size() == columns && model.units.scales.size() == columns &&
                      std::ranges::min(model.units.scales) > 0 && model.unit > 0,
                  "its units do not fit its columns");
  const Penalties& penalties = model.penalties;
  archive.require(penalties.lambda > 0 && penalties.offset_ridge >= 0 && penalties.unobserved_weight >= 0,
                  "a penalty is negative");
  const Curve& curve = model.curve;
  for (const auto* values :
       {&curve.unobserved_weights, &curve.scores, &curve.standard_errors, &curve.ranks}) {
    archive.require(values->size() == curve.lambdas.size(), "its curve is inconsistent");
  }
}

}  // namespace

void write_model(ArchiveWriter& archive, const Model& model) {
  CompletionOptions options = model.options;
  write_record(archive, model.record, option_table(options));
  const auto put = [&](const char* key, const auto& value) { archive.manifest()[key] = value; };
  for_numbers(model, put);
  for_flags(model, put);
  put("reading", option_values(model.reading));
  put("used_columns", model.used_columns);
  for_vectors(model, [&](const char* name, const auto& values) { archive.add(name, values); });
  archive.add_strings("header", model.header);
  archive.add_strings("missing", model.reading.read.missing);
  write_grid_columns(archive, model.grid);
  write_value_parts(archive, model);
  if (model.form.implicit) write_choices(archive, model);
  const std::size_t rank = model.solution.rank();
  for (const std::size_t side : {by_row, by_column}) {
    archive.add_strings(side_names[side] + "_ids", strings_of(model.ids[side]));
    Buffer<float> packed(model.size(side) * rank);
    for (std::size_t i = 0; i < model.size(side); ++i) {
      std::copy_n(model.solution.factors[side][i], rank, packed.data() + i * rank);
    }
    archive.add(side_names[side] + "_factors", packed, {model.size(side), rank});
  }
}

std::shared_ptr<const Model> read_model(const ArchiveReader& archive) {
  const auto model = std::make_shared<Model>();
  archive.decode(kind, [&] {
    model->record = read_record(archive, option_table(model->options));
    check(model->options);
    model->form = form_of(model->options);
    for_numbers(*model, [&](const char* key, double& value) { value = archive.manifest().at(key).number(); });
    for_flags(*model, [&](const char* key, bool& value) { value = archive.manifest().at(key).boolean(); });
    for_vectors(*model, [&]<class Numbers>(const char* name, Numbers& values) {
      values = archive.read<Numbers>(name);
      archive.require(all_finite(values), "a number is not finite");
    });
    model->header = archive.read_strings("header");
    read_input_options(archive.manifest(), *model);
    for (const std::size_t side : {by_row, by_column}) read_side(archive, side, *model);
    check_sizes(archive, *model);
    model->column_counts = count_columns(model->seen, model->size(by_column));
    if (archive.has("missing")) model->reading.read.missing = archive.read_strings("missing");
    model->grid = read_grid_columns(archive, model->size(by_column));
    read_value_parts(archive, *model);
    if (model->form.implicit) read_choices(archive, *model);
  });
  return model;
}

}  // namespace foursplit::detail::completion

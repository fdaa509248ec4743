#include "samples/memory/samples_from.hpp"

#include <algorithm>
#include <cmath>

#include "cells/names.hpp"
#include "cells/number.hpp"
#include "core/fail.hpp"
#include "samples/columns/digest.hpp"

namespace foursplit::detail {
namespace {

bool is_finite(double value) { return std::isfinite(value); }
std::string_view oddity(double value) { return std::isnan(value) ? "NaN" : "infinite"; }

[[noreturn]] void fail_at_odd_feature(const MatrixView& features) {
  const auto* sparse = std::get_if<SparseView>(&features);
  const double* values = std::visit([](const auto& view) { return view.values; }, features);
  std::size_t k = 0;
  while (is_finite(values[k])) ++k;
  const std::size_t row = sparse != nullptr ? sparse->indices[k] : k % rows_of(features);
  const std::size_t column =
      sparse != nullptr
          ? std::upper_bound(sparse->starts, sparse->starts + sparse->columns, k) - sparse->starts - 1
          : k / rows_of(features);
  fail("the features, row {}, column {}: the number is {}", row + 1, column + 1, oddity(values[k]));
}

Role role_of(std::string_view name, std::vector<double> cells, std::size_t rows) {
  if (cells.size() != rows)
    fail("there are {}, but the features have {}", counted(cells.size(), name), counted(rows, "row"));
  return {.name = std::string(name), .cells = std::move(cells), .where = [name](std::size_t row) {
            return fmt::format("the {}s, row {}", name, row + 1);
          }};
}

std::optional<Role> role_of_numbers(std::string_view name, std::span<const double> numbers,
                                    std::size_t rows) {
  if (numbers.empty()) return std::nullopt;
  Role role = role_of(name, {numbers.begin(), numbers.end()}, rows);
  if (const auto odd = std::ranges::find_if_not(numbers, is_finite); odd != numbers.end()) {
    fail("{}: the number is {}", role.where(odd - numbers.begin()), oddity(*odd));
  }
  return role;
}

Role role_of_labels(std::span<const std::string> labels, SampleRows& rows) {
  std::vector<double> cells;
  for (const std::string& label : labels) {
    const std::optional<double> number = parse_plain_number(label);
    if (number) rows.spellings.note(*number, label);
    cells.push_back(number ? *number : label.empty() ? missing_cell : word_cell(rows.words.add(label)));
  }
  return role_of("label", std::move(cells), rows.count());
}

Samples complete(const std::shared_ptr<SampleData>& data, const SampleArrays& arrays) {
  SampleRows& rows = data->rows;
  data->inputs = columns_of(rows.matrix);
  if (std::max(rows.count(), data->inputs) > limits::count) {
    fail("the features have more rows or columns than the limit of {}", limits::count);
  }
  data->shape = {.source = "the features",
                 .naming = arrays.names.empty() ? Naming::number : Naming::header,
                 .width = data->inputs,
                 .names = {arrays.names.begin(), arrays.names.end()}};
  if (!arrays.names.empty() && arrays.names.size() != data->inputs) {
    fail("there are {}, but the features have {}", counted(arrays.names.size(), "name"),
         counted(data->inputs, "column"));
  }
  if (const std::vector<std::string> repeated = make_unique_names(data->shape.names); !repeated.empty()) {
    data->warnings.push_back("repeated column names get a suffix such as _2: " + list_names(repeated));
  }
  if (!arrays.labels.empty() && !arrays.targets.empty()) fail("give targets or labels, not both");
  rows.target = arrays.labels.empty() ? role_of_numbers("target", arrays.targets, rows.count())
                                      : role_of_labels(arrays.labels, rows);
  rows.weights = role_of_numbers("weight", arrays.weights, rows.count());
  rows.offset = role_of_numbers("offset", arrays.offsets, rows.count());
  rows.event = role_of_numbers("event", arrays.events, rows.count());
  for (const std::vector<double>& targets : arrays.more_targets) {
    Role& role =
        rows.more_targets.emplace_back(targets.empty() ? role_of("target", {}, rows.count())
                                                       : *role_of_numbers("target", targets, rows.count()));
    role.name = fmt::format("target_{}", rows.more_targets.size() + 1);
  }
  rows.fold =
      role_of_numbers("fold", std::vector<double>(arrays.folds.begin(), arrays.folds.end()), rows.count());
  const Digest digest = digest_of_inputs(*data, rows.matrix, 0);
  if (!digest.finite) fail_at_odd_feature(rows.matrix);
  data->digest = digest.sum;
  return Samples(data);
}

}  // namespace

SampleArrays arrays_of(std::span<const double> targets, const SampleDetails& details) {
  return {targets,         details.labels, details.names,  details.weights,
          details.offsets, details.folds,  details.events, details.more_targets};
}

Samples samples_from(Matrix features, const SampleArrays& arrays) {
  const auto data = std::make_shared<SampleData>();
  data->rows.keep(std::move(features));
  return complete(data, arrays);
}

Samples samples_borrowing(const MatrixView& features, const SampleArrays& arrays,
                          std::shared_ptr<const void> owner) {
  const auto data = std::make_shared<SampleData>();
  data->rows.matrix = features;
  data->owner = std::move(owner);
  return complete(data, arrays);
}

}  // namespace foursplit::detail

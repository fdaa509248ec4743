#include "samples/read/read_samples.hpp"

#include <algorithm>

#include "cells/number.hpp"
#include "core/collective.hpp"
#include "core/text.hpp"
#include "formats/libsvm.hpp"
#include "formats/stored_matrix.hpp"
#include "input/options.hpp"
#include "samples/columns/digest.hpp"
#include "samples/columns/exchange.hpp"
#include "samples/read/shards.hpp"
#include "samples/read/side_files.hpp"
#include "table/memory_table.hpp"

namespace foursplit {
namespace detail {
namespace {

/// Rising. Without a header, a column's name is a number.
std::vector<std::uint64_t> ignored_numbers(const SampleOptions& options, const std::string& source,
                                           std::uint64_t least, std::uint64_t greatest) {
  std::vector<std::uint64_t> numbers;
  for (const std::string& name : options.ignore) {
    const std::optional<std::uint64_t> number = parse_unsigned(trim(name));
    if (!number || *number < least || *number > greatest) {
      fail("{}: there is no column {} for `ignore`; the columns go by their numbers, {} to {}", source,
           quote(name), least, greatest);
    }
    numbers.push_back(*number);
  }
  std::ranges::sort(numbers);
  return numbers;
}

/// The inputs are stored first, so that those of a clean table are a matrix as they stand.
CellPlan plan_table(SampleData& data, Roles& roles, const SideFiles& side_files,
                    const SampleOptions& options) {
  const SourceShape& shape = data.shape;
  CellPlan plan;
  for (std::size_t j = 0; j < shape.width; ++j) {
    if (!std::ranges::binary_search(shape.set_aside, j)) plan.kept.push_back(j);
  }
  data.target_guessed = !roles.target && options.targets.empty() && !plan.kept.empty();
  if (data.target_guessed) {
    roles.target = plan.kept.back();
    plan.kept.pop_back();
  }
  data.inputs = plan.kept.size();
  for (const std::size_t place : roles.places()) plan.kept.push_back(place);
  // The index may hold the word that marks a row of totals.
  if (shape.index_column && std::ranges::count(plan.kept, 0) == 0) plan.kept.push_back(0);
  for (const std::size_t place : side_files.name_places()) {
    if (std::ranges::count(plan.kept, place) == 0) plan.kept.push_back(place);
  }
  plan.as_text = roles.id;
  plan.spelled = roles.target;
  return plan;
}

void take_table(SampleData& data, CellTable table, const Layout& layout, const CellPlan& plan,
                const Roles& roles) {
  data.all_numbers =
      table.all_numbers && std::ranges::all_of(std::span(plan.kept).first(data.inputs), [&](std::size_t j) {
        return data.shape.type_of(j) == ColumnType::inferred;
      });
  data.rows = rows_of_table(std::move(table), plan, roles, data.shape);
  data.warnings = layout.warnings;
}

void read_table(SampleData& data, Shards& shards, Roles& roles, const SideFiles& side_files,
                const SampleOptions& options) {
  const CellPlan plan = plan_table(data, roles, side_files, options);
  CellCollector collector(shards.layout(), plan);
  shards.read_text([&](TextSource& source) { collector.read(source); });
  shards.together([&] { take_table(data, collector.finish(), shards.layout(), plan, roles); });
}

void read_libsvm(SampleData& data, Shards& shards, const SampleOptions& options, const Reducer& reducer) {
  LibsvmCollector collector;
  shards.read_text([&](TextSource& source) { collector.read(source); });
  const std::uint64_t least = std::ranges::min(gather_items(reducer, std::vector{collector.least_index()}));
  const std::uint64_t greatest =
      std::ranges::max(gather_items(reducer, std::vector{collector.greatest_index()}));
  data.shape.first_index = least == 0 ? 0 : 1;
  data.shape.width = greatest + 1 - data.shape.first_index;

  std::vector<std::uint64_t> indices = gather_items(reducer, collector.indices_in_use());
  if (reducer.size() > 1) {
    std::ranges::sort(indices);
    indices.erase(std::ranges::unique(indices).begin(), indices.end());
  }
  const double cells =
      static_cast<double>(total(reducer, collector.rows())) * static_cast<double>(indices.size());
  // From two thirds full, dense storage is the smaller.
  const bool dense = 3 * static_cast<double>(total(reducer, collector.entries())) >= 2 * cells;
  const std::vector<std::uint64_t> ignored =
      ignored_numbers(options, data.shape.source, 0, limits::libsvm_index);
  std::erase_if(indices, [&](std::uint64_t index) { return std::ranges::binary_search(ignored, index); });
  shards.together([&] {
    collector.choose_columns(indices);
    LibsvmRows read = collector.finish(dense);
    data.rows.keep(std::move(read.features));
    data.rows.target = Role{.name = "label", .cells = std::move(read.labels)};
    data.rows.spellings = std::move(read.spellings);
    data.rows.places = std::move(read.places);
  });
  data.inputs = indices.size();
  data.rows.positions = std::move(indices);
}

/// Like a LIBSVM index, an empty column of a sparse matrix gets no storage.
void read_own_matrix(SampleData& data, Input& input, const SampleOptions& options, Matrix& matrix) {
  matrix = read_numeric_matrix(input, options.transpose);
  data.shape.width = columns_of(view_of(matrix));
  const std::vector<std::uint64_t> ignored = ignored_numbers(options, data.shape.source, 1, data.shape.width);
  const auto* sparse = std::get_if<SparseMatrix>(&matrix);
  keep_columns(matrix, [&](std::size_t j) {
    if (std::ranges::binary_search(ignored, j + 1) ||
        (sparse != nullptr && sparse->starts[j] == sparse->starts[j + 1])) {
      return false;
    }
    data.rows.positions.push_back(j);
    return true;
  });
}

void read_matrix(SampleData& data, Shards& shards, const SampleOptions& options, const Reducer& reducer) {
  Matrix matrix;
  shards.together([&] {
    if (shards.whole_file() != nullptr) read_own_matrix(data, *shards.whole_file(), options, matrix);
  });
  data.shape.width = total(reducer, data.shape.width);
  data.rows.positions = gather_items(reducer, data.rows.positions);
  data.inputs = data.rows.positions.size();
  const bool sparse = total(reducer, std::holds_alternative<SparseMatrix>(matrix) ? 1 : 0) > 0;
  if (shards.whole_file() == nullptr) {
    matrix = sparse ? Matrix(SparseMatrix{0, data.inputs, Buffer<std::size_t>(data.inputs + 1, 0)})
                    : Matrix(DenseMatrix{0, data.inputs});
  }
  data.rows.keep(std::move(matrix));
  data.rows.places.begin_file(0, {data.shape.source});
}

/// Among targets that are otherwise numbers, None is missing and no class.
void blank_null_targets(std::span<double> cells, const Dictionary& words, const Reducer& reducer) {
  const auto is_other_word = [&](double cell) {
    return is_word(cell) && !is_null_word(words[word_of(cell)]);
  };
  std::vector<std::uint64_t> found = {std::ranges::any_of(cells, is_number) ? 1U : 0U,
                                      std::ranges::any_of(cells, is_other_word) ? 1U : 0U};
  sum_integers(reducer, found);
  if (found[0] > 0 && found[1] == 0) std::ranges::replace_if(cells, is_word, missing_cell);
}

Samples finish(const std::shared_ptr<SampleData>& data, const SideFiles& side_files, const Reducer& reducer) {
  const std::size_t rows = total(reducer, data->rows.count());
  if (rows == 0) fail("{}: there are no rows of data", data->shape.source);
  data->first_row = total_before(reducer, data->rows.count());
  on_every_process(reducer, [&] {
    side_files.check_length(rows);
    side_files.attach(data->rows, data->first_row);
  });
  SampleRows& read = data->rows;
  blank_null_targets(read.target ? std::span(read.target->cells) : std::span<double>(), read.words, reducer);
  for (Role& target : read.more_targets) blank_null_targets(target.cells, read.words, reducer);
  if (data->all_numbers) data->digest = digest_of_inputs(*data, data->input_view(), data->first_row).sum;
  return Samples(data);
}

Samples read_shards(std::span<const std::filesystem::path> paths, const SampleOptions& options,
                    const Reducer& reducer) {
  Shards shards(paths, options, reducer);
  const auto data = std::make_shared<SampleData>();
  SourceShape& shape = data->shape;
  Roles roles;
  if (shards.format() == Format::table) {
    shape = shape_of_table(shards.layout(), shards.name(), options.transpose);
    roles = find_roles(shape, options);
  } else if (!options.categorical.empty() || !options.read.missing.empty()) {
    fail("{}: `categorical` and `missing` are for tables, and this holds a matrix of plain numbers",
         shards.name());
  } else {
    shape = {shards.name(), shards.format() == Format::libsvm ? Naming::index : Naming::number, false,
             options.transpose};
  }
  std::optional<SideFiles> side_files;
  shards.together([&] { side_files.emplace(options, shape, roles); });
  if (shape.is_table) {
    read_table(*data, shards, roles, *side_files, options);
  } else if (shape.naming == Naming::index) {
    read_libsvm(*data, shards, options, reducer);
  } else {
    read_matrix(*data, shards, options, reducer);
  }
  return finish(data, *side_files, reducer);
}

Samples samples_of_table(const Table& table, const SampleOptions& options) {
  if (options.transpose) fail_option("`transpose` is for files; a table in memory has a row for each sample");
  const Layout layout = layout_of(table, options.read);
  const auto data = std::make_shared<SampleData>();
  data->shape = shape_of_table(layout, source_name(table.name), false);
  Roles roles = find_roles(data->shape, options);
  const SideFiles side_files(options, data->shape, roles);
  const CellPlan plan = plan_table(*data, roles, side_files, options);
  take_table(*data, collect_cells(table, layout, plan), layout, plan, roles);
  return finish(data, side_files, Reducer());
}

}  // namespace

Samples read_sample_shards(std::span<const std::filesystem::path> paths, const SampleOptions& options,
                           const Reducer& reducer) {
  if (paths.empty()) fail_option("there is no file to read");
  return reading(paths[0], options.read, [&] { return read_shards(paths, options, reducer); });
}

}  // namespace detail

Samples read_samples(const std::filesystem::path& path, const SampleOptions& options) {
  return detail::read_sample_shards({&path, 1}, options, detail::Reducer());
}

Samples make_samples(const Table& table, const SampleOptions& options) {
  return detail::reading(table.name, options.read, [&] { return detail::samples_of_table(table, options); });
}

}  // namespace foursplit

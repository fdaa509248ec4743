#include "completion/grid/reading.hpp"

namespace foursplit::detail::completion {
namespace {

ReadOptions as_grid(const Model& model, ReadOptions options) {
  options.format = Format::grid;
  if (options.missing.empty()) options.missing = model.reading.read.missing;
  return options;
}

bool is_mixed(const Model& model) { return !model.grid.table.kinds.empty(); }

}  // namespace

Grid read_grid_for(const Model& model, const std::filesystem::path& path, const ReadOptions& options) {
  const ReadOptions read = as_grid(model, options);
  return is_mixed(model) ? read_mixed_grid(path, {.known = &model.grid.table, .read = read})
                         : read_grid(path, read);
}

std::vector<std::string> stream_grid_for(const Model& model, const std::filesystem::path& path,
                                         const ReadOptions& options, FunctionRef<void(Grid&)> consume) {
  const ReadOptions read = as_grid(model, options);
  return is_mixed(model) ? stream_mixed_grid(path, {.known = &model.grid.table, .read = read}, consume)
                         : stream_grid(path, read, consume);
}

Grid grid_for(const Model& model, const Table& table, const ReadOptions& options) {
  KnownColumns known = model.grid.table;
  if (!is_mixed(model) && !model.layout.numbered_columns) known.names = strings_of(model.ids[by_column]);
  return grid_of(table, {.known = &known, .read = as_grid(model, options)});
}

RatingData read_cells_for(const Model& model, const std::filesystem::path& path, RatingOptions options,
                          Purpose purpose) {
  options.read = as_grid(model, options.read);
  if (purpose == Purpose::fitting) {
    if (options.ignore.empty()) options.ignore = model.reading.ignore;
    if (options.categorical.empty()) options.categorical = model.reading.categorical;
    return read_rating_data(path, options, ValueColumn::required);
  }
  const Grid grid = read_grid_for(model, path, grid_options(options).read);
  GridCoding coding(grid, model.grid.table);
  for (GridCoding::Column& column : coding.columns) {
    if (purpose == Purpose::evaluating && column.role == GridColumn::Role::category)
      column.role = GridColumn::Role::passed;
  }
  return cells_of(grid, coding);
}

}  // namespace foursplit::detail::completion

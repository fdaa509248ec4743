#include "samples/read/side_files.hpp"

#include <algorithm>
#include <utility>

#include "cells/names.hpp"
#include "cells/number.hpp"
#include "core/fail.hpp"
#include "core/text.hpp"
#include "formats/stored_matrix.hpp"

namespace foursplit::detail {

struct SideFiles::File {
  std::string name;
  CellTable table;
  bool joined = false;
  std::vector<Index> rows_by_word;  ///< If joined: the row of each word that is an id.
};

namespace {

using File = SideFiles::File;

/// A side file has its own format, delimiter and header.
ReadOptions side_options(const ReadOptions& options) {
  return {.decimal = options.decimal, .threads = options.threads, .stop = options.stop};
}

std::shared_ptr<File> read_array(Input& input) {
  if (input.format == Format::libsvm) fail("{}: one number a line is needed, not LIBSVM text", input.name());
  Matrix matrix = read_numeric_matrix(input);
  auto* dense = std::get_if<DenseMatrix>(&matrix);
  if (dense == nullptr || (dense->rows != 1 && dense->columns != 1)) {
    fail("{}: a vector is needed, not a {}matrix of {} by {}", input.name(),
         dense == nullptr ? "sparse " : "", rows_of(view_of(matrix)), columns_of(view_of(matrix)));
  }
  auto file = std::make_shared<File>();
  file->name = input.name();
  file->table.cells = std::move(*dense);
  file->table.cells.rows *= std::exchange(file->table.cells.columns, 1);
  file->table.places.begin_file(0, {input.name()});
  return file;
}

std::shared_ptr<File> read_columns(TextSource& source, const Layout& layout, const CellPlan& plan) {
  CellCollector collector(layout, plan);
  collector.read(source);
  return std::make_shared<File>(File{source.name(), collector.finish()});
}

void index_ids(File& file, std::span<const double> ids) {
  file.joined = true;
  file.rows_by_word.assign(file.table.words.size(), no_index);
  for (Index row = 0; row < ids.size(); ++row) {
    if (is_missing(ids[row])) continue;
    Index& known = file.rows_by_word[word_of(ids[row])];
    if (known != no_index) {
      fail("{}: the id {} is on line {} too", file.table.places.describe(row),
           quote(text_of(ids[row], file.table.words)), file.table.places.line(known));
    }
    known = row;
  }
}

/// For each of the rows, its row in the file, or no_index.
std::vector<Index> join_rows(const File& file, const SampleRows& rows) {
  std::vector<Index> found;
  for (const double id : rows.id->cells) {
    const auto word = is_word(id) ? file.table.words.find(rows.words[word_of(id)]) : std::nullopt;
    found.push_back(word ? file.rows_by_word[*word] : no_index);
  }
  return found;
}

/// The one column of a list. Of pandas' two, it is the one that is not the index.
std::size_t only_column(const Layout& layout, const std::string& source, std::string_view remedy) {
  if (layout.width > (layout.index_column ? 2U : 1U)) {
    fail("{}: one value a line is needed, not {} columns{}", source, layout.width, remedy);
  }
  return layout.width - 1;
}

/// The sheet's columns for the roles that the features' file lacks, and for the id.
Roles find_sheet_roles(const Layout& layout, const std::string& source, const SampleOptions& options,
                       const Roles& found, const SideFiles::SheetColumns& trained) {
  const auto find = [&](bool wanted, const std::string& name) {
    return wanted && !name.empty() && layout.width > 1 ? find_column(layout.names, layout.width, name)
                                                       : std::nullopt;
  };
  Roles own{.id = find(true, options.id.empty() ? trained.id : options.id),
            .weights = find(!found.weights, options.weights),
            .offset = find(!found.offset, options.offset),
            .fold = find(!found.fold, options.fold_column),
            .event = find(!found.event, options.event)};
  const NameIndex names(layout.names);
  if (options.event.empty() && !trained.event.empty()) own.event = names.find(trained.event);
  if (!own.id && !(options.id.empty() && trained.id.empty()) && layout.width > 1) {
    if (layout.index_column || (layout.names.empty() && layout.width == 2)) {
      own.id = 0;
    } else if (!options.id.empty()) {
      own.id = require_column(layout.names, layout.width, options.id, source, "`id`");
    }
  }
  const std::vector<std::size_t> taken = own.places();
  if (!options.target.empty()) {
    find_targets(layout.names, layout.width, options.target, source, own);
  } else if (const auto as_trained = names.find(trained.target); as_trained && !trained.target.empty()) {
    own.target = as_trained;
    for (const std::string& name : trained.more_targets)
      own.more_targets.push_back(require_column(layout.names, layout.width, name, source, "`target`"));
  } else if (taken.empty()) {
    own.target = only_column(layout, source, "; name the target with `target`, or join the table with `id`");
  } else {
    own.target = layout.width - 1;
    while (*own.target > 0 && std::ranges::count(taken, *own.target) > 0) --*own.target;
  }
  if (own.target == own.id) fail("{}: the table has no target besides the id", source);
  if (own.target == own.event) fail("{}: the table has no times besides the events", source);
  return own;
}

}  // namespace

SideFiles::SideFiles(const SampleOptions& options, const SourceShape& shape, const Roles& found,
                     const SheetColumns& trained)
    : source_(shape.source) {
  if (!options.targets.empty()) read_targets(options, shape, found, trained);
  if (!found.weights && !options.weights.empty() && !has(&SampleRows::weights)) {
    std::error_code ignored;
    balanced_ = options.weights == "balanced" && !std::filesystem::is_regular_file(options.weights, ignored);
    if (!balanced_) read_numbers(&SampleRows::weights, options.weights, "`weights`", options, shape);
  }
  if (!found.offset && !options.offset.empty() && !has(&SampleRows::offset)) {
    read_numbers(&SampleRows::offset, options.offset, "`offset`", options, shape);
  }
  if (!found.event && !options.event.empty() && !has(&SampleRows::event))
    read_numbers(&SampleRows::event, options.event, "`event`", options, shape);
  const auto require = [&](bool present, const std::string& name, std::string_view option) {
    if (present || name.empty()) return;
    fail("{}: there is no column {} for {}{}", source_, quote(name), option,
         shape.is_table ? "" : "; only a table has such columns, here or as `targets`");
  };
  require(found.target || has(&SampleRows::target), options.target, "`target`");
  require(found.id || has(&SampleRows::id), options.id, "`id`");
  require(found.fold || has(&SampleRows::fold), options.fold_column, "`fold_column`");
}

bool SideFiles::has(std::optional<Role> SampleRows::* role) const {
  return std::ranges::count(columns_, role, &Column::role) > 0;
}

std::vector<std::size_t> SideFiles::name_places() const {
  return name_check_ ? name_check_->own_places() : std::vector<std::size_t>();
}

void SideFiles::read_targets(const SampleOptions& options, const SourceShape& shape, const Roles& found,
                             const SheetColumns& trained) {
  const ReadOptions read = side_options(options.read);
  Input input = open_input(options.targets, read);
  if (input.format != Format::table) {
    columns_.push_back({&SampleRows::target, read_array(input), 0, "target"});
    return;
  }
  const std::string& id = options.id.empty() ? trained.id : options.id;
  const auto names_id = [&](std::span<const std::string> cells) {
    return cells.size() > 1 && !id.empty() && !parse_unsigned(id) && NameIndex(cells).find(id);
  };
  const Layout layout =
      open_table(*input.text, read, {id.empty() ? TableKind::list : TableKind::table, names_id});
  const Roles own = find_sheet_roles(layout, input.name(), options, found, trained);
  std::vector<std::size_t> places = own.places();
  const bool joins = own.id && found.id;
  if (!joins)
    std::ranges::copy(name_check_.emplace(layout, places, shape).sheet_places(), std::back_inserter(places));
  const auto file = read_columns(*input.text, layout, {{places.begin(), places.end()}, own.id, own.target});
  const auto slot_of = [&](std::size_t place) -> std::size_t {
    return std::ranges::find(places, place) - places.begin();
  };
  if (joins) {
    index_ids(*file, file->table.cells.view().column(slot_of(*own.id)));
    joined_on_ = id;
  } else {
    name_check_->learn(file->table, places);
  }
  const auto add = [&](std::optional<Role> SampleRows::* role, std::optional<std::size_t> place) {
    if (place)
      columns_.push_back(
          {role, file, slot_of(*place), layout.names.empty() ? "target" : layout.names[*place]});
  };
  add(&SampleRows::target, own.target);
  add(&SampleRows::id, found.id ? std::nullopt : own.id);
  add(&SampleRows::weights, own.weights);
  add(&SampleRows::offset, own.offset);
  add(&SampleRows::fold, own.fold);
  add(&SampleRows::event, own.event);
  for (const std::size_t place : own.more_targets) add(nullptr, place);
}

void SideFiles::read_numbers(std::optional<Role> SampleRows::* role, const std::string& name,
                             std::string_view option, const SampleOptions& options,
                             const SourceShape& shape) {
  if (std::error_code ignored; name != "-" && !std::filesystem::exists(name, ignored)) {
    fail("{}: {} {} is neither one of its columns nor a file{}", source_, option, quote(name),
         suggest(name, shape.names));
  }
  const ReadOptions read = side_options(options.read);
  Input input = open_input(name, read);
  if (input.format != Format::table) {
    columns_.push_back({role, read_array(input), 0, name});
    return;
  }
  const Layout layout = open_table(*input.text, read, {TableKind::list});
  columns_.push_back(
      {role, read_columns(*input.text, layout, {{only_column(layout, input.name(), "")}}), 0, name});
}

void SideFiles::attach(SampleRows& rows, std::size_t first_row) const {
  for (const Column& column : columns_) {
    const CellTable& table = column.file->table;
    const bool joined = column.file->joined;
    if (!joined && first_row + rows.count() > table.cells.rows) {
      fail("{}: has {}, but {} has more rows", column.file->name, counted(table.cells.rows, "value"),
           source_);
    }
    const std::vector<Index> own_rows = joined ? join_rows(*column.file, rows) : std::vector<Index>();
    Role role{.name = column.name, .cells = std::vector<double>(rows.count(), missing_cell)};
    for (std::size_t i = 0; i < rows.count(); ++i) {
      if (joined && own_rows[i] == no_index) continue;
      const double cell = table.cells.view().column(column.slot)[joined ? own_rows[i] : first_row + i];
      role.cells[i] = is_word(cell) ? word_cell(rows.words.add(table.words[word_of(cell)])) : cell;
    }
    role.where = [file = column.file, own_rows, first_row](std::size_t row) {
      if (!file->joined) return file->table.places.describe(first_row + row);
      return own_rows[row] == no_index ? file->name : file->table.places.describe(own_rows[row]);
    };
    if (column.role == &SampleRows::target) rows.spellings = table.spellings;
    (column.role != nullptr ? (rows.*column.role).emplace() : rows.more_targets.emplace_back()) =
        std::move(role);
  }
  if (name_check_) name_check_->check(rows, first_row);
  rows.balanced = balanced_;
  rows.joined_on = joined_on_;
}

void SideFiles::check_length(std::size_t rows) const {
  for (const Column& column : columns_) {
    const std::size_t length = column.file->table.cells.rows;
    if (column.file->joined || length == rows) continue;
    fail("{}: has {}, but {} has {}{}", column.file->name, counted(length, "value"), source_,
         counted(rows, "row"),
         name_check_ && name_check_->has_names() ? "; `id` joins the files by name" : "");
  }
}

}  // namespace foursplit::detail

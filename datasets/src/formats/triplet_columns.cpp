#include "formats/triplet_columns.hpp"

#include <algorithm>
#include <array>

#include "cells/names.hpp"
#include "cells/number.hpp"
#include "core/fail.hpp"
#include "core/text.hpp"

namespace foursplit::detail {
namespace {

using Names = std::span<const std::string>;
/// The places of the row, the column and the value.
using Found = std::array<std::optional<std::size_t>, 3>;

/// "User-ID", "user_id" and "userId" are all "user".
std::string stem_of(std::string_view name) {
  std::string stem = fold_case(name);
  std::erase_if(stem, [](char byte) { return byte == '_' || byte == '-' || byte == ' ' || byte == '.'; });
  if (stem.size() > 3 && stem.ends_with("id")) stem.resize(stem.size() - 2);
  return stem;
}

/// The place of the earliest of `usual` that is there.
std::optional<std::size_t> find_usual(Names stems, std::initializer_list<std::string_view> usual) {
  for (const std::string_view name : usual) {
    if (const auto found = std::ranges::find(stems, name); found != stems.end()) return found - stems.begin();
  }
  return std::nullopt;
}

Found by_usual_names(Names names) {
  std::vector<std::string> stems;
  for (const std::string& name : names) stems.push_back(stem_of(name));
  return {find_usual(stems, {"user", "uid", "username", "customer", "row"}),
          find_usual(stems, {"item", "iid", "movie", "product", "book", "isbn", "column", "col"}),
          find_usual(stems, {"rating", "value", "ratings", "bookrating", "score", "stars"})};
}

/// Empty unless both the row's name and the column's are there.
Found by_known_names(Names names, Names known) {
  if (known.size() < 2 || names.empty()) return {};
  const NameIndex index(names);
  Found found = {index.find(known[0]), index.find(known[1]),
                 known.size() > 2 ? index.find(known[2]) : std::nullopt};
  return found[0] && found[1] && found[0] != found[1] ? found : Found();
}

bool is_plainly_header(Names cells, const TripletOptions& options) {
  const auto is_number = [](const std::string& cell) { return parse_plain_number(cell).has_value(); };
  if (std::ranges::any_of(cells, is_number)) return false;
  const Found usual = by_usual_names(cells);
  return (usual[0] && usual[1]) || by_known_names(cells, options.known_names)[0] ||
         by_known_names(cells, options.columns)[0];
}

bool is_time(std::string_view name) {
  const std::string stem = stem_of(name);
  return stem.starts_with("time") || stem.starts_with("date") || stem == "ts";
}

Found by_option(const Layout& layout, const TripletOptions& options, const std::string& source) {
  const std::size_t least = options.values == ValueColumn::required ? 3 : 2;
  if (options.columns.size() < least || options.columns.size() > 3) {
    fail_option("`columns` takes ROW,COLUMN,VALUE, not {}", counted(options.columns.size(), "name"));
  }
  Found found;
  for (std::size_t i = 0; i < (options.values == ValueColumn::unused ? 2 : options.columns.size()); ++i) {
    found[i] = require_column(layout.names, layout.width, options.columns[i], source, "`columns`");
    if (std::ranges::count(found, found[i]) > 1)
      fail_option("`columns` names {} twice", quote(options.columns[i]));
  }
  return found;
}

/// What no name tells is the first column that is left.
Found by_names_or_order(const Layout& layout, const TripletOptions& options) {
  const Found usual = by_usual_names(layout.names);
  Found found = by_known_names(layout.names, options.known_names);
  if (!found[0]) found = usual;
  if (!found[2] && usual[2] != found[0] && usual[2] != found[1]) found[2] = usual[2];
  const std::size_t needed = options.values == ValueColumn::required ? 3 : 2;
  const bool skips_index = layout.index_column && layout.width > needed;
  for (std::size_t role = 0, next = skips_index ? 1 : 0; role < 3; ++role) {
    while (std::ranges::count(found, next) > 0) ++next;
    if (found[role] || next >= layout.width) continue;
    const bool unlikely = !layout.numeric[next] || is_time(layout.name_of(next));
    if (role < needed || !unlikely) found[role] = next;
  }
  return found;
}

}  // namespace

TripletTable open_triplet_table(TextSource& source, const TripletOptions& options) {
  const TableHints hints{TableKind::ids, [&](Names cells) { return is_plainly_header(cells, options); }};
  TripletTable table{open_table(source, options.read, hints)};
  const Layout& layout = table.layout;
  const Found found = options.columns.empty() ? by_names_or_order(layout, options)
                                              : by_option(layout, options, source.name());
  const bool needs_value = options.values == ValueColumn::required;
  if (!found[0] || !found[1] || (needs_value && !found[2])) {
    fail("{}: the rows have {}, but need a row id{}", source.name(), counted(layout.width, "cell"),
         needs_value ? ", a column id and a value" : " and a column id");
  }
  table.row = *found[0];
  table.column = *found[1];
  if (options.values != ValueColumn::unused) table.value = found[2];
  return table;
}

}  // namespace foursplit::detail

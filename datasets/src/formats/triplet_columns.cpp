#include "formats/triplet_columns.hpp"

#include <algorithm>
#include <array>

#include "cells/names.hpp"
#include "cells/number.hpp"
#include "core/fail.hpp"
#include "core/text.hpp"
#include "formats/column_contents.hpp"

namespace foursplit::detail {
namespace {

using Names = std::span<const std::string>;
/// The places of the row, the column, the value, the weight and the time.
using Found = std::array<std::optional<std::size_t>, 5>;
enum Role : std::size_t { row_role, column_role, value_role, weight_role, time_role };

/// "User-ID" and "userId" are "userid".
std::string squeezed(std::string_view name) {
  std::string letters = fold_case(name);
  std::erase_if(letters, [](char byte) { return byte == '_' || byte == '-' || byte == ' ' || byte == '.'; });
  return letters;
}

std::string stem_of(std::string_view name) {
  std::string stem = squeezed(name);
  if (stem.size() > 3 && stem.ends_with("id")) stem.resize(stem.size() - 2);
  return stem;
}

std::vector<std::string> stems_of(Names names) {
  std::vector<std::string> stems(names.size());
  std::ranges::transform(names, stems.begin(), stem_of);
  return stems;
}

/// Of "order_id", "Invoice No" or "orderID", but all of "paid".
std::string_view last_word(std::string_view name) {
  const auto is_lower = [](char letter) { return letter >= 'a' && letter <= 'z'; };
  const auto is_upper = [](char letter) { return letter >= 'A' && letter <= 'Z'; };
  std::size_t begin = name.size();
  while (begin > 0 && is_lower(name[begin - 1])) --begin;
  while (begin > 0 && is_upper(name[begin - 1])) --begin;
  return name.substr(begin);
}

/// The place of the earliest of `usual` that is there.
std::optional<std::size_t> find_usual(Names stems, std::initializer_list<std::string_view> usual) {
  for (const std::string_view name : usual) {
    if (const auto found = std::ranges::find(stems, name); found != stems.end()) return found - stems.begin();
  }
  return std::nullopt;
}

Found by_usual_names(Names names) {
  const std::vector<std::string> stems = stems_of(names);
  Found found = {find_usual(stems, {"user", "uid", "username", "customer", "row"}),
                 find_usual(stems, {"item", "iid", "movie", "product", "book", "isbn", "column", "col"}),
                 find_usual(stems, {"rating", "value", "ratings", "bookrating", "score", "stars"})};
  const Found rarer = {find_usual(stems, {"member", "visitor", "reviewer"}),
                       find_usual(stems, {"asin", "sku", "stockcode", "business"})};
  // The rarer names never just exchange the first two columns.
  const bool has_usual_id = found[row_role] || found[column_role];
  if (!has_usual_id && std::max(rarer[row_role], rarer[column_role]).value_or(0) < 2) return found;
  for (const Role role : {row_role, column_role}) {
    if (!found[role]) found[role] = rarer[role];
  }
  return found;
}

/// Empty unless both the row's name and the column's are there.
Found by_known_names(Names names, Names known) {
  if (known.size() < 2 || names.empty()) return {};
  const NameIndex index(names);
  Found found = {index.find(known[0]), index.find(known[1]),
                 known.size() > 2 ? index.find(known[2]) : std::nullopt};
  return found[row_role] && found[column_role] && found[row_role] != found[column_role] ? found : Found();
}

bool is_plainly_header(Names cells, const TripletOptions& options) {
  const auto is_number = [](const std::string& cell) { return parse_plain_number(cell).has_value(); };
  if (std::ranges::any_of(cells, is_number)) return false;
  const Found usual = by_usual_names(cells);
  const auto has = [&](const std::string& name) {
    return !name.empty() && std::ranges::count(cells, name) > 0;
  };
  return (usual[row_role] && usual[column_role]) || by_known_names(cells, options.known_names)[row_role] ||
         by_known_names(cells, options.columns)[row_role] || has(options.time) || has(options.weights);
}

/// Settles the roles of a table's columns: by the options, then by names, then by contents and order.
class ColumnChooser {
 public:
  ColumnChooser(TripletTable& table, std::vector<ColumnContents> contents, const TripletOptions& options,
                std::string source)
      : table_(table),
        layout_(table.layout),
        contents_(std::move(contents)),
        options_(options),
        source_(std::move(source)) {}

  void choose() {
    take_named(weight_role, options_.weights, "`weights`");
    take_named(time_role, options_.time, "`time`");
    if (options_.columns.empty()) {
      take_by_names();
      guess_ids();
      if (!found_[value_role] && options_.values != ValueColumn::unused) guess_value();
    } else {
      take_by_option();
    }
    if (!found_[row_role] || !found_[column_role] || (needs_value() && !found_[value_role])) {
      fail("{}: the rows have {}, but need a row id{}", source_, counted(layout_.width, "cell"),
           needs_value() ? ", a column id and a value" : " and a column id");
    }
    table_.row = *found_[row_role];
    table_.column = *found_[column_role];
    if (options_.values != ValueColumn::unused) table_.value = found_[value_role];
    table_.weight = found_[weight_role];
    table_.time = found_[time_role];
    describe_use();
  }

 private:
  bool needs_value() const { return options_.values == ValueColumn::required; }
  bool is_free(std::size_t j) const { return std::ranges::count(found_, j) == 0; }
  std::string name_of(std::size_t j) const { return quote(layout_.name_of(j)); }

  /// The first free column that passes. An index without a name is the last resort.
  std::optional<std::size_t> first_free(FunctionRef<bool(std::size_t)> passes) const {
    const bool skips_index = layout_.index_column && layout_.width > (needs_value() ? 3 : 2);
    for (std::size_t j = skips_index ? 1 : 0; j < layout_.width; ++j) {
      if (is_free(j) && passes(j)) return j;
    }
    return std::nullopt;
  }

  bool is_named_time(std::size_t j) const {
    const std::string stem = stem_of(layout_.name_of(j));
    return stem.find("time") != std::string::npos || stem.find("date") != std::string::npos || stem == "ts" ||
           stem == "day" || stem.ends_with("edat");
  }
  bool holds_unix_times(std::size_t j) const {
    return contents_[j].filled > 0 && contents_[j].unix_times == contents_[j].filled;
  }
  /// Ids may be numbers of any size, so a column of numbers needs the name too.
  bool holds_times(std::size_t j) const {
    return contents_[j].mostly(contents_[j].dates) || (holds_unix_times(j) && is_named_time(j));
  }
  bool is_named_id(std::size_t j) const {
    const std::string word = squeezed(last_word(layout_.name_of(j)));
    return word == "id" || word == "no" || word == "code" || word == "index";
  }

  void take(Role role, std::size_t place) {
    if (!is_free(place)) fail_option("`columns`, `weights` and `time` name {} twice", name_of(place));
    found_[role] = place;
  }

  void take_named(Role role, const std::string& name, std::string_view option) {
    if (name.empty()) return;
    if (!options_.optional_extras) {
      take(role, require_column(layout_.names, layout_.width, name, source_, option));
    } else if (const auto place = NameIndex(layout_.names).find(name)) {
      take(role, *place);
    }
  }

  void take_by_option() {
    const std::vector<std::string>& names = options_.columns;
    if (names.size() < (needs_value() ? 3U : 2U) || names.size() > 3) {
      fail_option("`columns` takes ROW,COLUMN,VALUE, not {}", counted(names.size(), "name"));
    }
    for (std::size_t i = 0; i < (options_.values == ValueColumn::unused ? 2 : names.size()); ++i) {
      const std::size_t place = require_column(layout_.names, layout_.width, names[i], source_, "`columns`");
      if (std::ranges::count(std::span(found_).first(i), place) > 0)
        fail_option("`columns` names {} twice", quote(names[i]));
      take(static_cast<Role>(i), place);
    }
  }

  void take_by_names() {
    const Found usual = by_usual_names(layout_.names);
    const Found known = by_known_names(layout_.names, options_.known_names);
    for (const Role role : {row_role, column_role, value_role}) {
      for (const auto& place : {known[role], usual[role]}) {
        if (!found_[role] && place && is_free(*place)) found_[role] = place;
      }
    }
  }

  /// Times may be ids, as in station, day, temperature. They give way only to a column of other text.
  void guess_ids() {
    for (const Role role : {row_role, column_role}) {
      if (found_[role]) continue;
      table_.guessed[role] = true;
      found_[role] = first_free([](std::size_t) { return true; });
      if (!found_[role] || !holds_times(*found_[role])) continue;
      const auto next = first_free([this](std::size_t j) { return !holds_times(j); });
      const bool is_last_id = role == column_role || found_[column_role];
      const std::size_t left =
          layout_.width - std::ranges::count_if(found_, [](auto j) { return j.has_value(); });
      if (next && !layout_.numeric[*next] && left >= (is_last_id ? 1U : 2U) &&
          (is_last_id || (*next + 1 < layout_.width && !layout_.numeric[*next + 1]))) {
        found_[role] = next;
      } else if (role == column_role || layout_.width > 2) {
        table_.use.doubt_as_choices = fmt::format(
            "{}: the column {} holds times, and would be taken for the {} ids; name the columns "
            "with `columns`",
            source_, name_of(*found_[role]), role == row_role ? "rows'" : "columns'");
      }
    }
  }

  void guess_value() {
    const auto is_likely = [this](std::size_t j) {
      const std::string stem = stem_of(layout_.name_of(j));
      const bool is_stamp = stem == "ts" || stem == "timestamp" ||
                            (!needs_value() && (stem.starts_with("time") || stem.starts_with("date")));
      return layout_.numeric[j] && !is_named_id(j) && !is_stamp && !holds_times(j) &&
             !(layout_.names.empty() && holds_unix_times(j));
    };
    // A later column is taken only if it says so.
    const auto first = first_free([this](std::size_t j) { return !holds_times(j) && !is_named_id(j); });
    const auto count = find_usual(stems_of(layout_.names),
                                  {"count", "quantity", "qty", "plays", "playcount", "clicks", "overall"});
    for (const auto& place : {first, count}) {
      if (!found_[value_role] && place && is_free(*place) && is_likely(*place)) found_[value_role] = place;
    }
    if (found_[value_role] || !needs_value()) return;
    const auto last_resort = first ? first : first_free([](std::size_t) { return true; });
    const bool has_rival = first_free(is_likely).has_value();
    found_[value_role] = last_resort;
    if (last_resort && (holds_times(*last_resort) || (holds_unix_times(*last_resort) && has_rival))) {
      table_.use.doubt = fmt::format(
          "{}: the column {} holds times, and would be taken for the values; name the columns with "
          "`columns`, or "
          "fit who chose what with `implicit`",
          source_, name_of(*last_resort));
    }
  }

  /// Measurements in the place of ids, or many more of them beside the value.
  bool looks_like_a_grid() const {
    if (!table_.guessed[row_role] || !table_.guessed[column_role] || layout_.width < 4) return false;
    std::size_t numeric = 0;
    std::size_t with_holes = 0;
    for (std::size_t j = 0; j < layout_.width; ++j) {
      if (!is_free(j) || !layout_.numeric[j] || (j == 0 && layout_.index_column)) continue;
      ++numeric;
      with_holes += contents_[j].holes > 0 ? 1 : 0;
    }
    const auto measures = [this](std::size_t j) { return contents_[j].mostly(contents_[j].fractions); };
    return numeric >= 5 || with_holes >= 2 ||
           (numeric > 0 && (measures(table_.row) || measures(table_.column)));
  }

  void describe_use() {
    ColumnUse& use = table_.use;
    use.names = {layout_.name_of(table_.row), layout_.name_of(table_.column)};
    if (table_.value) use.names.push_back(layout_.name_of(*table_.value));
    const auto unused = [this](std::size_t j) { return !is_named_time(j) || !holds_times(j); };
    use.had_choice = options_.columns.empty() && first_free(unused).has_value();
    if (!table_.time) {
      const auto times = first_free([this](std::size_t j) { return holds_times(j) || holds_unix_times(j); });
      if (times) use.unused_time = layout_.name_of(*times);
    }
    if (looks_like_a_grid()) {
      use.doubt = fmt::format(
          "{}: this looks like a table of {} columns, not like row ids, column ids and values; `format=grid` "
          "fills in such a table, and `columns` names the columns of triplets",
          source_, layout_.width);
    }
  }

  TripletTable& table_;
  const Layout& layout_;
  std::vector<ColumnContents> contents_;
  const TripletOptions& options_;
  std::string source_;
  Found found_;
};

}  // namespace

TripletTable open_triplet_table(TextSource& source, const TripletOptions& options) {
  const TableHints hints{TableKind::ids, [&](Names cells) { return is_plainly_header(cells, options); }};
  TripletTable table{open_table(source, options.read, hints)};
  ColumnChooser(table, survey_columns(source.head(), table.layout, source.origin()), options, source.name())
      .choose();
  return table;
}

void review_ids(const TripletTable& table, Triplets& triplets) {
  constexpr std::size_t least_lines = 10;
  const std::size_t lines = triplets.values.size();
  // A single row or column is a vector, whose every entry has an id of its own.
  if (table.layout.width < 3 || triplets.row_ids.size() < 2 || triplets.column_ids.size() < 2) return;
  for (const Role role : {row_role, column_role}) {
    const std::size_t ids = (role == row_role ? triplets.row_ids : triplets.column_ids).size();
    if (!table.guessed[role] || ids < lines || lines < least_lines || !triplets.use.doubt.empty()) continue;
    triplets.use.doubt = fmt::format(
        "{}: the column {} differs in every line, so it can hardly hold the {} ids; name the columns with "
        "`columns`, or read a table with holes with `format=grid`",
        triplets.source, quote(triplets.use.names[role]), role == row_role ? "rows'" : "columns'");
  }
}

}  // namespace foursplit::detail

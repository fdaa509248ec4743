#include "formats/triplet_lines.hpp"

#include <utility>

#include "cells/time.hpp"
#include "core/fail.hpp"
#include "core/text.hpp"

namespace foursplit::detail {

void SkippedLines::add(const SkippedLines& later) {
  if (count == 0) first = later.first;
  count += later.count;
}

void SkippedLines::report(std::size_t kept, std::vector<std::string>& warnings) const {
  if (count == 0) return;
  if (kept == 0) fail("{}; every line is bad", first);
  warnings.push_back(fmt::format("{}; {} of {} lines are bad, and are left out", first, count, count + kept));
}

TripletLines::TripletLines(const Chunk& chunk, const TripletTable& table, bool skips_bad_lines)
    : chunk_(chunk), table_(table), records_(chunk, table.layout), skips_(skips_bad_lines) {
  const auto assign = [this](std::optional<std::size_t> column, Role role) {
    if (!column) return;
    roles_.resize(std::max(roles_.size(), *column + 1), Role::unused);
    roles_[*column] = role;
  };
  assign(table.row, Role::row);
  assign(table.column, Role::column);
  assign(table.value, Role::value);
  assign(table.weight, Role::weight);
  assign(table.time, Role::time);
  // Right after a number, a surplus cell may be the rest of one with a decimal comma.
  allows_more_ = table.layout.dialect.delimiter != ',' || table.layout.width > roles_.size() ||
                 (!table.value && !table.weight);
}

void TripletLines::take_number(std::size_t column, std::string_view cell) {
  const Role role = roles_[column];
  const std::optional<double> number = parse_number(cell, table_.layout.dialect);
  const MissingCells& missing = table_.layout.missing;
  if (role == Role::time) {
    const std::optional<double> time = number ? unix_time_of(*number) : parse_iso_time(cell);
    if (!time) reject(column, quote(cell) + " is neither a Unix time nor a date such as 2024-07-25 10:30");
    time_ = time.value_or(0);
  } else if (number ? missing.has(*number)
                    : is_missing_word(cell) || is_null_word(cell) || missing.has(cell)) {
    reject(column, role == Role::value ? "the value is missing" : "the weight is missing");
  } else if (!number) {
    const Layout& layout = table_.layout;
    const bool may_be_header = layout.names.empty() && line() == layout.body_line;
    reject(column, not_a_number(cell) + (is_totals_word(cell) ? "; remove the row of totals"
                                         : may_be_header      ? "; use `header` if this line is the header"
                                                              : ""));
  } else if (role == Role::value) {
    value_ = *number;
  } else if (*number < 0 || *number > largest_entry_weight) {
    reject(column, fmt::format("the weight {} is not between 0 and {}", *number, largest_entry_weight));
  } else {
    weight_ = static_cast<float>(*number);
  }
}

void TripletLines::reject(std::size_t column, std::string_view cause) {
  if (!skips_) {
    const bool may_be_grid = table_.guessed[0] && table_.guessed[1] && table_.layout.width > 2;
    const bool is_id = roles_[column] == Role::row || roles_[column] == Role::column;
    records_.fail_cell(column,
                       fmt::format("{}{}; in training, `skip_bad_lines` leaves such lines out{}", cause,
                                   is_id ? ", as in a row of units or totals" : "",
                                   may_be_grid ? ", and `format=grid` reads a table with holes" : ""));
  }
  if (std::exchange(is_bad_, true) || skipped_.count++ > 0) return;
  skipped_.first = fmt::format("{}, column {}: {}", chunk_.origin->at(line()),
                               quote(table_.layout.name_of(column)), cause);
}

}  // namespace foursplit::detail

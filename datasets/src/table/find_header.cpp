#include "table/find_header.hpp"

#include <algorithm>
#include <cmath>

#include "cells/number.hpp"

namespace foursplit::detail {
namespace {

/// A title has fewer rows than this.
constexpr std::size_t reach_of_title = 100;

class HeaderSearch {
 public:
  HeaderSearch(const Survey& survey, const TableHints& hints)
      : survey_(survey), rows_(survey.rows), hints_(hints), numeric_(survey.width), wordy_(survey.width) {
    std::vector<const SurveyRow*> full;
    for (const SurveyRow& row : rows_) {
      if (row.filled > 0 && row.size() >= survey.width) full.push_back(&row);
    }
    // The later rows tell the columns' types, since no title reaches them.
    std::vector<unsigned> numbers(survey.width), words(survey.width);
    for (const SurveyRow* row : std::span(full).subspan(std::min(full.size() / 2, reach_of_title))) {
      for (std::size_t j = 0; j < survey.width; ++j) {
        numbers[j] += row->looks[j] >= Look::whole ? 1 : 0;
        words[j] += row->looks[j] == Look::word ? 1 : 0;
      }
    }
    for (std::size_t j = 0; j < survey.width; ++j) {
      numeric_[j] = numbers[j] > 0 && numbers[j] >= words[j];
      wordy_[j] = words[j] > numbers[j];
      if (numbers[j] + words[j] > 0) used_ = j + 1;
    }
    has_numbers_ = std::ranges::count(numeric_, true) > 0;
  }

  Top find(std::optional<bool> has_header) const {
    Top top{.numeric = numeric_, .labelled = wordy_[0]};
    while (top.body < rows_.size() && is_title(rows_[top.body])) {
      const SurveyRow& row = rows_[top.body++];
      top.titled = top.titled || (row.filled > 0 && !row.is_hashed());
    }
    if (has_header != false) top.header = named_header();
    if (has_header != false && !top.header && has_numbers_) top.header = header_above_numbers();
    if (has_header != false && !top.header && top.body < rows_.size() &&
        (has_header == true || (has_numbers_ ? has_numeric_names(top.body) : heads_words(top.body)))) {
      top.header = top.body;
    }
    if (top.header) {
      top.body = *top.header + 1;
    } else if (hints_.kind == TableKind::grid && !top.titled) {
      top.body = 0;  // A grid may begin with empty rows.
      while (top.body < rows_.size() && rows_[top.body].is_hashed() && is_title(rows_[top.body])) ++top.body;
    }
    return top;
  }

 private:
  bool fits(const SurveyRow& row) const { return row.size() >= used_ && row.reach <= survey_.width; }

  /// R writes no header cell for its row names.
  bool fits_as_header(const SurveyRow& row) const {
    return row.size() + 1 >= used_ && (row.reach <= survey_.width || row.reach == row.size() - 1) &&
           row.size() <= survey_.width + 1 && 2 * row.filled >= used_;
  }

  std::size_t words_among_numbers(const SurveyRow& row) const {
    const std::size_t shift = row.size() + 1 == used_ ? 1 : 0;
    std::size_t count = 0;
    for (std::size_t j = 0; j < row.size() && j + shift < numeric_.size(); ++j) {
      count += numeric_[j + shift] && row.looks[j] == Look::word ? 1 : 0;
    }
    return count;
  }

  bool is_title(const SurveyRow& row) const {
    if (row.filled == 0) return survey_.width > 1;
    if (row.is_hashed() && row.numbers == 0 && !fits(row)) return true;
    if (row.text.starts_with("sep=") && row.text.size() == 6) return true;
    if (row.looks[0] != Look::word) return false;
    if (!fits(row)) return row.numbers == 0 || 2 * row.numbers < row.size() || 2 * row.size() < used_;
    return row.filled == 1 && used_ >= 3 && (numeric_[0] || hints_.kind != TableKind::grid);
  }

  bool is_surely_data(const SurveyRow& row) const {
    if (row.filled == 0 || !fits(row)) return false;
    return row.words == 0 || (row.numbers > words_among_numbers(row) && 2 * row.filled > used_);
  }

  std::optional<std::size_t> named_header() const {
    if (!hints_.is_header) return std::nullopt;
    for (std::size_t i = 0; i < std::min(rows_.size(), reach_of_title); ++i) {
      if (fits_as_header(rows_[i]) && hints_.is_header(survey_.cells(rows_[i].text))) return i;
      if (is_surely_data(rows_[i]) || (!has_numbers_ && !is_title(rows_[i]))) break;
    }
    return std::nullopt;
  }

  /// The fullest row of words above the data. Of equals the first, since units may follow it, unless an
  /// empty line sets it apart as a title.
  std::optional<std::size_t> header_above_numbers() const {
    const auto rank = [this](const SurveyRow& row) {
      return std::tuple(fits(row), row.filled, !row.is_hashed());
    };
    std::optional<std::size_t> best;
    bool set_apart = false;
    for (std::size_t i = 0; i < std::min(rows_.size(), reach_of_title) && !is_surely_data(rows_[i]); ++i) {
      const SurveyRow& row = rows_[i];
      set_apart = set_apart || row.filled == 0 || (i > 0 && row.line > rows_[i - 1].next_line);
      const std::size_t evidence = words_among_numbers(row);
      const std::size_t allowed_numbers = hints_.kind == TableKind::ids ? 0 : evidence;
      if (!fits_as_header(row) || evidence == 0 || row.numbers > allowed_numbers) continue;
      if (best && rank(row) <= rank(rows_[*best]) && !(set_apart && row.filled + 1 >= used_)) continue;
      best = i;
      set_apart = false;
    }
    return best;
  }

  /// Headers such as "country,2019,2020", "400,410,420,protein", and the "0,1,2" of pandas.
  bool has_numeric_names(std::size_t at) const {
    const SurveyRow& row = rows_[at];
    if (at + 1 == rows_.size() || !fits(row)) return false;
    const bool open_corner = row.looks[0] == Look::empty && row.filled + 1 == row.reach;
    std::vector<double> numbers;
    for (const std::string& cell : survey_.cells(row.text)) {
      if (const auto number = parse_plain_number(cell)) numbers.push_back(*number);
    }
    bool counts = numbers.size() >= 2 && numbers.size() == row.filled;
    for (std::size_t j = 0; counts && j < numbers.size(); ++j) counts = numbers[j] == static_cast<double>(j);
    if (open_corner && counts && counts_from_zero(at + 1)) return true;
    if (hints_.kind == TableKind::ids) return false;
    if (numbers.size() < 2 || (std::ranges::adjacent_find(numbers, std::greater_equal()) != numbers.end() &&
                               std::ranges::adjacent_find(numbers, std::less_equal()) != numbers.end())) {
      return false;
    }
    if (open_corner && wordy_[0]) return true;
    if (numbers.size() >= 3 && row.looks[row.reach - 1] == Look::word && numeric_[row.reach - 1]) return true;
    if (numbers.size() >= 3 && row.looks[0] == Look::word && numeric_[0]) return true;
    const SurveyRow& below = rows_[at + 1];
    if (counts && numbers.size() >= 4 &&
        2 * std::ranges::count(below.looks, Look::point) > std::ssize(numbers)) {
      return true;
    }
    return wordy_[0] && all_years(row) && !all_years(below);
  }

  bool counts_from_zero(std::size_t first) const {
    for (std::size_t i = first; i < std::min(rows_.size(), first + 5); ++i) {
      if (survey_.cells(rows_[i].text)[0] != std::to_string(i - first)) return false;
    }
    return rows_.size() >= first + 2;
  }

  bool all_years(const SurveyRow& row) const {
    const auto is_year = [](const std::string& cell) {
      return parse_unsigned(cell).value_or(0) - 1900 <= 200;
    };
    return std::ranges::count_if(survey_.cells(row.text), is_year) ==
           static_cast<std::ptrdiff_t>(row.numbers);
  }

  /// In a table without numbers, a header is a row whose words do not come again. Ids need not come again
  /// either, so there it takes words without digits above ids with them.
  bool heads_words(std::size_t at) const {
    if (rows_[at].words == 0 || rows_[at].numbers > 0) return false;
    const auto has_digit = [](const std::string& cell) { return std::ranges::any_of(cell, is_digit); };
    const std::vector<std::string> names = survey_.cells(rows_[at].text);
    const bool of_ids = hints_.kind == TableKind::ids;
    if (of_ids && (at + 2 >= rows_.size() || std::ranges::any_of(names, has_digit))) return false;
    for (const SurveyRow& row : std::span(rows_).subspan(at + 1)) {
      const std::vector<std::string> cells = survey_.cells(row.text);
      for (std::size_t j = 0; j < std::min(cells.size(), names.size()); ++j) {
        if (!cells[j].empty() && (cells[j] == names[j] || (of_ids && !has_digit(cells[j])))) return false;
      }
    }
    return true;
  }

  const Survey& survey_;
  const std::vector<SurveyRow>& rows_;
  const TableHints& hints_;
  std::vector<bool> numeric_;
  std::vector<bool> wordy_;
  std::size_t used_ = 1;  ///< The columns up to the last that holds something.
  bool has_numbers_ = false;
};

}  // namespace

Top find_top(const Survey& survey, std::optional<bool> has_header, const TableHints& hints) {
  return HeaderSearch(survey, hints).find(has_header);
}

}  // namespace foursplit::detail

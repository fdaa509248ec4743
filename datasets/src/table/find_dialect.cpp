#include "table/find_dialect.hpp"

#include <algorithm>
#include <array>

#include "core/fail.hpp"
#include "core/text.hpp"
#include "input/options.hpp"

namespace foursplit::detail {
namespace {

constexpr std::size_t npos = std::string_view::npos;

/// Whether there are commas, and each is the decimal mark of a cell, as in "u1 i1 4,5".
bool explains_commas(const Survey& survey) {
  std::ptrdiff_t commas = 0;
  for (const SurveyRow& row : survey.rows) {
    const std::ptrdiff_t marks =
        std::ranges::count(row.looks, Look::comma) + std::ranges::count(row.looks, Look::either_comma);
    const bool has_other_delimiter =
        row.text.find_first_of(";\t|") != npos || row.text.find(", ") != npos || row.text.find(" ,") != npos;
    if (has_other_delimiter || marks != std::ranges::count(row.text, ',')) return false;
    commas += marks;
  }
  return commas > 0;
}

/// 0 if the delimiter does not make a table; otherwise up to about 2, for even rows of numbers.
double score(const Survey& survey) {
  if (survey.width < 2) return 0;
  const SurveyRow* first = nullptr;
  double rows = 0, even = 0, cells = 0, filled = 0, numbers = 0;
  for (const SurveyRow& row : survey.rows) {
    const bool fits = row.size() >= survey.width && row.reach <= survey.width;
    if (row.is_hashed() && !fits) continue;
    if (first == nullptr) first = &row;
    cells += static_cast<double>(row.size());
    if (fits || even > 0) ++rows;
    if (!fits) continue;
    if (++even == 2) filled = numbers = 0;  // The first may have been the header.
    filled += static_cast<double>(row.numbers + row.words);
    numbers += static_cast<double>(row.numbers);
  }
  if (even == 0 || 3 * even * static_cast<double>(survey.width) < cells) return 0;
  const bool spaced = survey.dialect.delimiter == ' ';
  if (spaced && numbers == 0 && even < rows) return 0;
  const bool titled = first->size() < 2 || first->size() + 1 < survey.width || first->reach > survey.width;
  if (spaced && numbers == 0 && titled && first->size() == 1) return 0;
  // Spaces also occur inside cells, so they must be clearly better.
  const double handicap = !spaced ? 1 : explains_commas(survey) ? 1.15 : numbers == filled ? 0.95 : 0.6;
  return even / rows * (1 + numbers / std::max(filled, 1.0)) * (titled ? 0.7 : 1) * handicap;
}

/// The line "sep=;" that tells Excel the delimiter.
std::optional<Dialect> announced_delimiter(std::string_view head) {
  if (head.size() < 6 || !head.starts_with("sep=") || head[5] != '\n') return std::nullopt;
  if (std::string_view(",;|\t ").find(head[4]) == npos) return std::nullopt;
  return Dialect{.delimiter = head[4]};
}

}  // namespace

Dialect find_delimiter(std::string_view head, const Origin& origin, const ReadOptions& options,
                       const TableHints& hints) {
  if (const auto given = given_delimiter(options)) return *given;
  if (const auto announced = announced_delimiter(head)) return *announced;
  Dialect best{.delimiter = no_delimiter};
  double best_score = 0;
  for (const Dialect& candidate : std::array<Dialect, 6>{{{'\t'}, {';'}, {':', true}, {','}, {'|'}, {' '}}}) {
    const char mark = candidate.delimiter;
    if (candidate.doubled ? head.find("::") == npos : head.find(mark) == npos) continue;
    if (mark == ' ' && hints.kind == TableKind::list) continue;
    if (mark == options.decimal && head.find('"') == npos) continue;
    const double candidate_score = score(survey_table(head, candidate, origin, 2000));
    if (candidate_score > best_score) {
      best = candidate;
      best_score = candidate_score;
    }
  }
  return best;
}

void find_decimal(Survey& survey, std::size_t first, const Origin& origin, const ReadOptions& options) {
  std::ptrdiff_t points = 0;
  std::ptrdiff_t commas = 0;
  const SurveyRow* doubtful = nullptr;
  for (const SurveyRow& row : std::span(survey.rows).subspan(first)) {
    points += std::ranges::count(row.looks, Look::point);
    commas += std::ranges::count(row.looks, Look::comma);
    if (doubtful == nullptr && std::ranges::count(row.looks, Look::either_point) > 0) doubtful = &row;
  }
  Dialect& dialect = survey.dialect;
  dialect.decimal = options.decimal.value_or(commas > points ? ',' : '.');
  dialect.decimal_known = options.decimal || points != commas;
  // Semicolons come from the countries in which a point separates thousands.
  dialect.doubts_point = !dialect.decimal_known && points == 0 && dialect.delimiter == ';';
  if (!dialect.doubts_point || doubtful == nullptr) return;
  const auto column = std::ranges::find(doubtful->looks, Look::either_point) - doubtful->looks.begin();
  fail("{}: the point in {} may separate decimals or thousands; give the decimal mark with `decimal`",
       origin.at(doubtful->line), quote(survey.cells(doubtful->text)[column]));
}

}  // namespace foursplit::detail

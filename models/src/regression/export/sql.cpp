#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <map>

#include "core/fail.hpp"
#include "core/text.hpp"
#include "regression/export/program.hpp"

namespace foursplit::detail::regression {
namespace {

/// SQLite limits the depth of an expression to 1,000, and each + is a level.
constexpr std::size_t longest_sum = 100;

std::string enclosed(std::string_view text, char mark) {
  if (text.find('\0') != std::string_view::npos) fail("SQL cannot hold the zero byte in {}", quote(text));
  std::string result(1, mark);
  for (const char byte : text) result.append(byte == mark ? 2 : 1, byte);
  return result + mark;
}

std::string cast(const std::string& name) {
  return fmt::format("CAST({} AS DOUBLE PRECISION)", enclosed(name, '"'));
}

std::string sum_of(std::span<const std::string> parts) {
  if (parts.size() <= longest_sum) return fmt::format("{}", fmt::join(parts, "\n  + "));
  const std::size_t half = parts.size() / 2;
  return fmt::format("({})\n  + ({})", sum_of(parts.first(half)), sum_of(parts.subspan(half)));
}

class SqlWriter {
 public:
  explicit SqlWriter(const Program& program) : program_(program), schema_(program.schema) {}

  std::string predictor(std::size_t output) const {
    std::vector<std::string> parts = {literal(program_.model.intercepts[output])};
    if (schema_.has_offset) parts.push_back(cast(program_.offset));
    // The levels of a column share one CASE, since each has to list them all.
    std::map<std::size_t, std::map<Index, double>> levels;
    for (const std::size_t j : program_.order) {
      const FormulaTerm& term = program_.terms[j];
      const double coefficient = program_.coefficient(j, output);
      const Index feature = term.factors[0].feature;
      if (coefficient == 0) continue;
      if (term.is_plain() && schema_.features[feature].level) {
        levels[schema_.features[feature].column][feature] = coefficient;
      } else {
        parts.push_back(literal(coefficient) + " * " + of_term(term));
      }
    }
    for (const auto& [column, values] : levels) parts.push_back(by_level(column, values));
    return sum_of(parts);
  }

 private:
  /// The sum of these indicators, each times its value.
  std::string by_level(std::size_t column, const std::map<Index, double>& indicators) const {
    std::vector<double> values(schema_.columns[column].levels.size());
    double unseen = 0;
    for (const auto& [feature, value] : indicators) {
      values[*schema_.features[feature].level] = value;
      unseen += value * schema_.features[feature].fill;
    }
    std::string text =
        fmt::format("CASE COALESCE(CAST({} AS TEXT), '')", enclosed(schema_.columns[column].name, '"'));
    for (const auto& [spelling, level] : program_.spellings(column))
      text += fmt::format(" WHEN {} THEN {}", enclosed(spelling, '\''), literal(values[level]));
    return fmt::format("{} ELSE {} END", text, literal(unseen));
  }

  /// Clipping and bending are one CASE, which needs no function that databases name differently.
  std::string of_factor(const Factor& factor) const {
    const SchemaFeature& feature = schema_.features[factor.feature];
    if (feature.level) return by_level(feature.column, {{factor.feature, 1.0}});
    const std::string& name = schema_.columns[feature.column].name;
    const std::string x = cast(name);
    std::string text = fmt::format("CASE WHEN {} IS NULL", enclosed(name, '"'));
    for (const double code : program_.missing_numbers) text += fmt::format(" OR {} = {}", x, literal(code));
    if (feature.marks_missing) return text + " THEN 1.0 ELSE 0.0 END";
    const Bounds range = program_.range(factor.feature);
    text += " THEN " + literal(factor(std::clamp(feature.fill, range.lower, range.upper)));
    const double least = std::max(range.lower, factor.lower);
    const double most = std::min(range.upper, factor.upper);
    if (std::isfinite(least))
      text += fmt::format(" WHEN {} < {} THEN {}", x, literal(least), literal(factor(least)));
    if (std::isfinite(most))
      text += fmt::format(" WHEN {} > {} THEN {}", x, literal(most), literal(factor(most)));
    return fmt::format("{} ELSE {} END", text,
                       factor.has_lower()   ? minus(x, factor.lower)
                       : factor.has_upper() ? literal(factor.upper) + " - " + x
                                            : x);
  }

  std::string of_term(const FormulaTerm& term) const {
    std::string value;
    for (const Factor& factor : term.factors) value += (value.empty() ? "" : " * ") + of_factor(factor);
    const auto [lower, upper] = program_.limits(term);
    std::string cases;
    if (std::isfinite(lower)) cases += fmt::format("\n      WHEN {0} < {1} THEN {1}", value, literal(lower));
    if (std::isfinite(upper)) cases += fmt::format("\n      WHEN {0} > {1} THEN {1}", value, literal(upper));
    return cases.empty() ? value : fmt::format("CASE{}\n      ELSE {} END", cases, value);
  }

  const Program& program_;
  const Schema& schema_;
};

}  // namespace

std::string sql_source(const Program& program) {
  const SqlWriter writer(program);
  if (program.result == Program::Result::probability)
    return fmt::format("(1.0 / (1.0 + EXP(-({}))))\n", writer.predictor(0));
  std::vector<std::string> outputs;
  for (std::size_t output = 0; output < program.model.outputs(); ++output) {
    const std::string eta = writer.predictor(output);
    outputs.push_back(program.result == Program::Result::label
                          ? fmt::format("SELECT {} AS label, {} AS place, {} AS score",
                                        enclosed(program.model.classes[output], '\''), output, eta)
                          : fmt::format("{}({})", program.link == Link::log ? "EXP" : "", eta));
  }
  if (program.result == Program::Result::numbers) return fmt::format("{}\n", fmt::join(outputs, ",\n"));
  return fmt::format("(SELECT label FROM (\n{}\n) AS scores ORDER BY score DESC, place LIMIT 1)\n",
                     fmt::join(outputs, "\nUNION ALL\n"));
}

}  // namespace foursplit::detail::regression

#include "regression/export/program.hpp"

#include <fmt/format.h>

#include <cmath>
#include <set>

#include "cells/number.hpp"
#include "core/text.hpp"

namespace foursplit::detail::regression {
namespace {

/// A code such as 7 may come as an integer or as a real number.
std::vector<std::string> other_spellings(const std::string& text) {
  const std::optional<double> number = parse_plain_number(text);
  if (!number || !std::isfinite(*number)) return {};
  return {fmt::format("{}", *number), literal(*number)};
}

std::string bend(const Factor& factor, std::string_view max, std::string_view min) {
  std::string x = fmt::format("x{}", factor.feature);
  if (!factor.is_bent()) return x;
  if (!factor.has_lower()) return fmt::format("{}({} - {}, 0.0)", max, literal(factor.upper), x);
  if (factor.has_upper()) x = fmt::format("{}({}, {})", min, x, literal(factor.upper));
  return fmt::format("{}({}, 0.0)", max, minus(x, factor.lower));
}

}  // namespace

Program::Program(const Model& given)
    : model(given),
      schema(given.schema),
      order(coefficients_by_column(given)),
      link(given.options.log_target ? Link::log : family_of(given.options.loss).link),
      result(given.classes.empty()       ? Result::numbers
             : given.classes.size() == 2 ? Result::probability
                                         : Result::label),
      offset(given.schema.offset ? given.schema.offset->name : "offset") {
  for (std::size_t j = 0; j < model.chosen(); ++j) terms.push_back(model.term(j));
  for (const std::string& word : schema.missing) {
    const std::optional<double> number = parse_plain_number(trim(word));
    if (number && std::isfinite(*number)) missing_numbers.push_back(*number);
  }
}

std::vector<Program::Spelling> Program::spellings(std::size_t column) const {
  const std::vector<std::string>& levels = schema.columns[column].levels;
  std::vector<Spelling> all;
  std::set<std::string> seen;
  const auto add = [&](const std::string& text, std::size_t level) {
    if (seen.insert(text).second) all.push_back({text, level});
  };
  for (std::size_t level = 0; level < levels.size(); ++level) add(levels[level], level);
  for (std::size_t level = 0; level < levels.size(); ++level) {
    for (const std::string& text :
         levels[level] == missing_level ? schema.missing : std::vector{levels[level]}) {
      add(text, level);
      for (const std::string& other : other_spellings(text)) add(other, level);
    }
  }
  return all;
}

Bounds Program::range(std::size_t feature) const {
  const SchemaFeature& source = schema.features[feature];
  if (source.level || source.marks_missing) return {0, 1};
  return model.options.clip ? Bounds{source.least, source.most} : Bounds{};
}

Bounds Program::limits(const FormulaTerm& term) const {
  Bounds reach{1, 1};
  for (const Factor& factor : term.factors) {
    const double a = factor(range(factor.feature).lower);
    const double b = factor(range(factor.feature).upper);
    const auto [least, most] =
        std::minmax({reach.lower * a, reach.lower * b, reach.upper * a, reach.upper * b});
    reach = {least, most};
  }
  Bounds ends = term.range;
  if (ends.lower <= reach.lower) ends.lower = Bounds().lower;
  if (ends.upper >= reach.upper) ends.upper = Bounds().upper;
  return ends;
}

std::string Program::sums(std::string_view max, std::string_view min, std::string_view end) const {
  std::string text;
  for (const std::size_t j : order) {
    std::string value;
    for (const Factor& factor : terms[j].factors)
      value += (value.empty() ? "" : " * ") + bend(factor, max, min);
    const auto [lower, upper] = limits(terms[j]);
    if (std::isfinite(lower)) value = fmt::format("{}({}, {})", max, value, literal(lower));
    if (std::isfinite(upper)) value = fmt::format("{}({}, {})", min, value, literal(upper));
    for (std::size_t output = 0; output < model.outputs(); ++output) {
      if (coefficient(j, output) != 0)
        text +=
            fmt::format("    eta[{}] += {} * {}{}\n", output, literal(coefficient(j, output)), value, end);
    }
  }
  return text;
}

std::string literal(double number) {
  std::string text = fmt::format("{}", number);
  return text.find_first_of(".e") == std::string::npos ? text + ".0" : text;
}

std::string minus(const std::string& text, double number) {
  return number == 0 ? text
                     : fmt::format("{} {} {}", text, number < 0 ? '+' : '-', literal(std::abs(number)));
}

}  // namespace foursplit::detail::regression

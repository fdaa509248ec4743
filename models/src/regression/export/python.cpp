#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "regression/export/program.hpp"

namespace foursplit::detail::regression {
namespace {

constexpr std::string_view helpers = R"(

def _text(cell):
    """The cell as it is written, and empty if it is None, NaN or pandas.NA."""
    try:
        return "" if cell is None or cell != cell else str(cell)
    except TypeError:
        return ""


def _is_missing(cell):
    return _text(cell) in _MISSING_TEXTS or math.isnan(float(cell)) or float(cell) in _MISSING_NUMBERS


def _number(cell, mean, least=-math.inf, most=math.inf):
    return min(max(mean if _is_missing(cell) else float(cell), least), most)


def _indicator(level, own, share):
    return share if level is None else float(level == own)


def _exp(eta):
    try:
        return math.exp(eta)
    except OverflowError:
        return math.inf


def predict(row):
)";

std::string python_string(std::string_view text) {
  std::string result = "\"";
  for (const char byte : text) {
    if (static_cast<unsigned char>(byte) < ' ' || byte == '\x7f') {
      result += fmt::format("\\x{:02x}", static_cast<int>(byte));
    } else {
      if (byte == '"' || byte == '\\') result += '\\';
      result += byte;
    }
  }
  return result + '"';
}

template <class Items, class Write>
std::string listed(const Items& items, Write write) {
  std::string text;
  for (const auto& item : items) text += (text.empty() ? "" : ", ") + write(item);
  return text;
}

/// LIBSVM text leaves out its zeros.
std::string cell(const Schema& schema, std::size_t column) {
  const std::string name = python_string(schema.columns[column].name);
  return schema.naming == Naming::index ? "row.get(" + name + ", 0.0)" : "row[" + name + "]";
}

std::string feature_value(const Program& program, std::size_t j) {
  const SchemaFeature& feature = program.schema.features[j];
  if (feature.level)
    return fmt::format("_indicator(level{}, {}, {})", feature.column, *feature.level, literal(feature.fill));
  const std::string own = cell(program.schema, feature.column);
  if (feature.marks_missing) return fmt::format("float(_is_missing({}))", own);
  const auto [least, most] = program.range(j);
  return fmt::format("_number({}, {}{})", own, literal(feature.fill),
                     std::isfinite(least) ? fmt::format(", {}, {}", literal(least), literal(most)) : "");
}

std::string result(const Program& program) {
  if (program.result == Program::Result::probability) return "1.0 / (1.0 + _exp(-eta[0]))";
  if (program.result == Program::Result::label)
    return fmt::format("[{}][eta.index(max(eta))]", listed(program.model.classes, python_string));
  if (program.model.outputs() > 1) return program.link == Link::log ? "[_exp(one) for one in eta]" : "eta";
  return program.link == Link::log ? "_exp(eta[0])" : "eta[0]";
}

}  // namespace

std::string python_source(const Program& program) {
  const Schema& schema = program.schema;
  std::vector<std::string> missing = schema.missing;
  missing.emplace_back(missing_level);
  std::string text = fmt::format(
      "\"\"\"A regression model from foursplit. predict(row) takes a dict from column names to "
      "cells.\"\"\"\n\n"
      "import math\n\n_MISSING_TEXTS = [{}]\n_MISSING_NUMBERS = [{}]\n",
      listed(missing, python_string), listed(program.missing_numbers, literal));
  std::string body;
  for (std::size_t c = 0; c < schema.columns.size(); ++c) {
    if (schema.columns[c].levels.empty()) continue;
    text +=
        fmt::format("_LEVELS{} = {{{}}}\n", c, listed(program.spellings(c), [](const Program::Spelling& one) {
                      return fmt::format("{}: {}", python_string(one.text), one.level);
                    }));
    body += fmt::format("    level{0} = _LEVELS{0}.get(_text({1}))\n", c, cell(schema, c));
  }
  for (std::size_t j = 0; j < schema.features.size(); ++j)
    body += fmt::format("    x{} = {}\n", j, feature_value(program, j));
  body += fmt::format("    eta = [{}]\n", listed(program.model.intercepts, literal));
  if (schema.has_offset)
    body += fmt::format("    eta = [one + float(row[{}]) for one in eta]\n", python_string(program.offset));
  return fmt::format("{}{}{}{}    return {}\n", text, helpers, body, program.sums("max", "min", ""),
                     result(program));
}

}  // namespace foursplit::detail::regression

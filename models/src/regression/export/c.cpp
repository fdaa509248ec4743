#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "core/fail.hpp"
#include "core/text.hpp"
#include "regression/export/program.hpp"

namespace foursplit::detail::regression {
namespace {

constexpr std::string_view preamble =
    R"(/* A regression model from foursplit, in C99. Link it with -lm, and compile it without -ffast-math.
   predict() takes a row's cells in the order of predict_numbers and predict_texts, which end in NULL.
   A missing cell is NAN or NULL. */
#include <math.h>
#include <stddef.h>
#include <string.h>

)";

constexpr std::string_view level_helper = R"(
struct spelling { const char *text; int level; };

/* -1 if training did not see it. */
static int level_of(const char *cell, const struct spelling *known) {
    while (known->text && strcmp(known->text, cell ? cell : "") != 0) ++known;
    return known->level;
}

)";

/// In ASCII, so that no compiler has to guess the encoding. A question mark could begin a trigraph.
std::string c_string(std::string_view text) {
  std::string result = "\"";
  for (const char byte : text) {
    if (byte == '\0') fail("a C string cannot hold the zero byte in {}", quote(text));
    const auto code = static_cast<unsigned char>(byte);
    if (byte == '"' || byte == '\\' || byte == '?') result += '\\';
    result += code < ' ' || code > '~' ? fmt::format("\\{:03o}", code) : std::string(1, byte);
  }
  return result + '"';
}

std::string string_list(std::string_view name, const std::vector<std::string>& texts) {
  std::string items;
  for (const std::string& text : texts) items += c_string(text) + ", ";
  return fmt::format("const char *const {}[] = {{{}NULL}};\n", name, items);
}

class CWriter {
 public:
  explicit CWriter(const Program& program) : program_(program), schema_(program.schema) {
    for (const SourceColumn& column : schema_.columns) {
      std::vector<std::string>& names = column.levels.empty() ? numbers_ : texts_;
      places_.push_back(names.size());
      names.push_back(column.name);
    }
    if (schema_.has_offset) numbers_.push_back(program.offset);
  }

  std::string source() const {
    std::string text = std::string(preamble) + string_list("predict_numbers", numbers_) +
                       string_list("predict_texts", texts_);
    if (program_.result == Program::Result::label)
      text += string_list("predict_classes", program_.model.classes);
    if (!texts_.empty()) text += level_helper;
    std::string body = std::string(numbers_.empty() ? "    (void)numbers;\n" : "") +
                       (texts_.empty() ? "    (void)texts;\n" : "");
    for (std::size_t c = 0; c < schema_.columns.size(); ++c) {
      if (schema_.columns[c].levels.empty()) continue;
      text += fmt::format("static const struct spelling levels{}[] = {{", c);
      for (const auto& [spelling, level] : program_.spellings(c))
        text += fmt::format("{{{}, {}}}, ", c_string(spelling), level);
      text += "{NULL, -1}};\n";
      body += fmt::format("    const int level{0} = level_of(texts[{1}], levels{0});\n", c, places_[c]);
    }
    for (std::size_t j = 0; j < schema_.features.size(); ++j)
      body += fmt::format("    const double x{} = {};\n", j, feature_value(j));
    std::vector<std::string> starts;
    starts.reserve(program_.model.intercepts.size());
    for (const double intercept : program_.model.intercepts)
      starts.push_back(literal(intercept) +
                       (schema_.has_offset ? fmt::format(" + numbers[{}]", numbers_.size() - 1) : ""));
    body += fmt::format("    double eta[] = {{{}}};\n", fmt::join(starts, ", "));
    return fmt::format("{}\n{} {{\n{}{}{}}}\n", text, signature(), body, program_.sums("fmax", "fmin", ";"),
                       result());
  }

 private:
  bool has_several_targets() const {
    return program_.result == Program::Result::numbers && program_.model.outputs() > 1;
  }

  std::string signature() const {
    const std::string call = "predict(const double numbers[], const char *const texts[]";
    if (has_several_targets()) return "void " + call + ", double targets[])";
    return (program_.result == Program::Result::label ? "const char *" : "double ") + call + ")";
  }

  std::string feature_value(std::size_t j) const {
    const SchemaFeature& feature = schema_.features[j];
    if (feature.level)
      return fmt::format("level{0} < 0 ? {1} : level{0} == {2}", feature.column, literal(feature.fill),
                         *feature.level);
    const std::string cell = fmt::format("numbers[{}]", places_[feature.column]);
    std::string is_missing = "isnan(" + cell + ")";
    for (const double code : program_.missing_numbers)
      is_missing += fmt::format(" || {} == {}", cell, literal(code));
    if (feature.marks_missing) return is_missing + " ? 1.0 : 0.0";
    std::string value = fmt::format("{} ? {} : {}", is_missing, literal(feature.fill), cell);
    const auto [least, most] = program_.range(j);
    return std::isfinite(least) ? fmt::format("fmin(fmax({}, {}), {})", value, literal(least), literal(most))
                                : value;
  }

  std::string result() const {
    const std::size_t outputs = program_.model.outputs();
    const auto predicted = [this](const std::string& eta) {
      return program_.link == Link::log ? "exp(" + eta + ")" : eta;
    };
    if (program_.result == Program::Result::probability) return "    return 1.0 / (1.0 + exp(-eta[0]));\n";
    if (has_several_targets())
      return fmt::format("    for (int i = 0; i < {}; ++i) targets[i] = {};\n", outputs, predicted("eta[i]"));
    if (program_.result == Program::Result::numbers) return "    return " + predicted("eta[0]") + ";\n";
    return fmt::format(
        "    int best = 0;\n    for (int i = 1; i < {}; ++i) best = eta[i] > eta[best] ? i : best;\n"
        "    return predict_classes[best];\n",
        outputs);
  }

  const Program& program_;
  const Schema& schema_;
  std::vector<std::string> numbers_;
  std::vector<std::string> texts_;
  std::vector<std::size_t> places_;  ///< Each column's, in one of those two.
};

}  // namespace

std::string c_source(const Program& program) { return CWriter(program).source(); }

}  // namespace foursplit::detail::regression

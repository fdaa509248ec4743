#include "options.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "core/overloaded.hpp"
#include "foursplit/completion.hpp"
#include "foursplit/feasibility_options.hpp"
#include "foursplit/regression_options.hpp"
#include "foursplit/regression_predictions.hpp"
#include "module.hpp"

namespace foursplit::python {
namespace {

struct Argument {
  std::string_view key;
  std::string_view name;
  bool is_negated = false;
};

/// Where scikit-learn has a name of its own, or Python a keyword.
constexpr std::array renamed = {
    Argument{"threads", "n_jobs"}, Argument{"seed", "random_state"}, Argument{"lambda", "penalty"},
    Argument{"no_intercept", "fit_intercept", true}, Argument{"no_standardize", "standardize", true}};

Argument argument_of(std::string_view key) {
  const auto* const found = std::ranges::find(renamed, key, &Argument::key);
  return found == renamed.end() ? Argument{key, key} : *found;
}

std::string spell(std::string_view key, std::string_view value) {
  if (key == "loss" && value == "logistic") return "SparseClassifier";
  if (key == "loss" && value == "cox") return "SparseCox";
  if (key == "format" && value == "grid") return "LowRankImputer";
  const Argument argument = argument_of(key);
  if (argument.is_negated) return fmt::format("{}=False", argument.name);
  if (value.empty()) return fmt::format("`{}`", argument.name);
  const bool is_number = value.find_first_not_of("0123456789.") == std::string_view::npos;
  return is_number ? fmt::format("{}={}", argument.name, value)
                   : fmt::format("{}='{}'", argument.name, value);
}

std::string_view kind_of(const Option& option) {
  if (!option.takes_value()) return "switch";
  return std::visit(detail::Overloaded{
                        [](std::int64_t*) { return "whole"; },
                        [](std::optional<std::int64_t>*) { return "whole"; },
                        [](double*) { return "number"; },
                        [](std::optional<double>*) { return "number"; },
                        [](std::vector<double>*) { return "numbers"; },
                        [](std::vector<std::string>*) { return "names"; },
                        [](Bounds*) { return "bounds"; },
                        [](const Option::OneOf&) { return "choice"; },
                        [](const auto&) { return "text"; },
                    },
                    option.member);
}

Facts describe(const Option& option) {
  const std::string key = option.key();
  const Argument argument = argument_of(key);
  const auto* const choice = std::get_if<Option::OneOf>(&option.member);
  const bool takes_auto = option.placeholder.find("auto") != std::string::npos;
  Facts value = option.value();
  if (!option.takes_value()) value = argument.is_negated;
  if (value.is_null() && takes_auto && option.asked_auto == nullptr) value = "auto";
  return {{"name", argument.name},
          {"kind", kind_of(option)},
          {"default", value},
          {"words", choice != nullptr ? choice->words : std::vector<std::string>(takes_auto ? 1 : 0, "auto")},
          {"help", (argument.is_negated ? "if false, " : "") + with_argument_names(option.help)}};
}

template <class Options>
Facts describe_table() {
  Options options;
  Facts described = Facts::list();
  for (const Option& option : option_table(options)) described.push_back(describe(option));
  return described;
}

}  // namespace

std::string with_argument_names(std::string_view message) { return respell_options(message, spell); }

void set_arguments(const OptionTable& table, const py::dict& arguments) {
  if (arguments.empty()) return;
  for (const Option& option : table) {
    const std::string key = option.key();
    const Argument argument = argument_of(key);
    const py::str name = text_of(argument.name);
    if (!arguments.contains(name)) continue;
    Facts value;
    try {
      value = facts_of(arguments[name]);
    } catch (const Error& error) {
      throw OptionError(fmt::format("`{}`: {}", argument.name, error.what()));
    }
    if (argument.is_negated && !value.is_bool())
      throw OptionError(fmt::format("`{}` must be true or false", argument.name));
    option.set(argument.is_negated ? Facts(!value.boolean()) : value);
  }
}

Facts changed_arguments(const OptionTable& table, const OptionTable& defaults) {
  Facts arguments = Facts::object();
  for (std::size_t place = 0; place < table.size(); ++place) {
    const Facts value = table[place].value();
    if (value == defaults[place].value()) continue;
    const std::string key = table[place].key();
    const Argument argument = argument_of(key);
    arguments.add(argument.name, argument.is_negated ? Facts(!value.boolean()) : value);
  }
  return arguments;
}

void bind_options(py::module_& module) {
  module.def("with_argument_names",
             [](std::string_view message) { return text_of(with_argument_names(message)); });
  module.attr("option_tables") = Facts{{"run", describe_table<RunOptions>()},
                                       {"read", describe_table<ReadOptions>()},
                                       {"samples", describe_table<SampleOptions>()},
                                       {"regression", describe_table<RegressionOptions>()},
                                       {"regression_predict", describe_table<RegressionPredictOptions>()},
                                       {"ratings", describe_table<RatingOptions>()},
                                       {"completion", describe_table<CompletionOptions>()},
                                       {"recommend", describe_table<RecommendOptions>()},
                                       {"feasibility", describe_table<FeasibilityOptions>()}};
}

}  // namespace foursplit::python

#include "core/options.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "core/fail.hpp"
#include "core/infinity.hpp"
#include "core/overloaded.hpp"
#include "core/text.hpp"

namespace foursplit::detail {
namespace {

template <class Number>
std::optional<Number> read_whole_text(std::string_view text) {
  text = trim(text);
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  Number value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

void parse_into(const Option& option, std::string_view text, double& member) {
  const auto value = read_whole_text<double>(text);
  if (!value || !std::isfinite(*value)) fail_option("`{}` needs a number, not {}", option.key(), quote(text));
  member = *value;
}

void parse_into(const Option& option, std::string_view text, std::int64_t& member) {
  if (const auto value = read_whole_text<std::int64_t>(text)) {
    member = *value;
    return;
  }
  const auto value = read_whole_text<double>(text);  // Such as 1e5.
  if (!value || !(std::abs(*value) < 0x1p53) || *value != std::floor(*value)) {
    fail_option("`{}` needs a whole number, not {}", option.key(), quote(text));
  }
  member = static_cast<std::int64_t>(*value);
}

template <class Number>
void parse_into(const Option& option, std::string_view text, std::optional<Number>& member) {
  if (option.asked_auto != nullptr) *option.asked_auto = text == "auto";
  member.reset();
  if (text != "auto") parse_into(option, text, member.emplace());
}

void parse_into(const Option& /*option*/, std::string_view text, std::string& member) { member = text; }

/// Names part at commas, but for those inside double quotes. A repeated flag adds to the list.
void parse_into(const Option& /*option*/, std::string_view text, std::vector<std::string>& member) {
  member.emplace_back();
  bool quoted = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (quoted && text.substr(at, 2) == "\"\"") {
      member.back() += text[++at];
    } else if (text[at] == '"' && (quoted || member.back().empty())) {
      quoted = !quoted;
    } else if (text[at] == ',' && !quoted) {
      member.emplace_back();
    } else {
      member.back() += text[at];
    }
  }
}

void parse_into(const Option& option, std::string_view text, std::vector<double>& member) {
  if (option.asked_auto != nullptr) *option.asked_auto = text == "auto";
  member.clear();
  std::vector<std::string> parts;
  if (text != "auto") parse_into(option, text, parts);
  for (const std::string& part : parts) parse_into(option, part, member.emplace_back());
}

void parse_into(const Option& option, std::string_view text, Bounds& member) {
  member = {};
  if (text == "none") return;
  const std::size_t colon = text.find(':');
  const auto end = [&](std::string_view part, double open) {
    const auto value = trim(part).empty() ? open : read_whole_text<double>(part);
    if (colon == std::string_view::npos || !value) {
      fail_option("`{}` needs LO:HI, with either end optional, or none; not {}", option.key(), quote(text));
    }
    return *value;
  };
  member = {end(text.substr(0, colon), -infinity), end(text.substr(colon + 1), infinity)};
}

void check_number(const Option& option, double value) {
  const auto& [least, most, excludes_least] = option.range;
  if (!std::isfinite(value)) fail_option("`{}` must be finite, not {}", option.key(), value);
  if (value < least || (excludes_least && value == least)) {
    fail_option("`{}` must be {} {}, not {}", option.key(), excludes_least ? "above" : "at least", least,
                value);
  }
  if (value > most) fail_option("`{}` must be at most {}, not {}", option.key(), most, value);
}

void check_member(const Option& option) {
  std::visit(
      Overloaded{
          [&](std::int64_t* value) { check_number(option, static_cast<double>(*value)); },
          [&](double* value) { check_number(option, *value); },
          [&]<class Number>(std::optional<Number>* value) {
            if (*value) check_number(option, static_cast<double>(**value));
          },
          [&](std::vector<double>* values) {
            for (const double value : *values) check_number(option, value);
          },
          [&](Bounds* bounds) {
            if (bounds->lower <= bounds->upper && bounds->lower < infinity && bounds->upper > -infinity)
              return;
            fail_option("`{}` leaves no number between {} and {}", option.key(), bounds->lower,
                        bounds->upper);
          },
          [&](const Option::OneOf& choice) {
            if (choice.get() < choice.words.size()) return;
            fail_option("`{}` must be one of {}", option.key(), fmt::join(choice.words, ", "));
          },
          [](const auto&) {},
      },
      option.member);
}

std::string format_bounds(const Bounds& bounds) {
  const auto end = [](double value) { return std::isinf(value) ? std::string() : fmt::format("{}", value); };
  const std::string text = end(bounds.lower) + ":" + end(bounds.upper);
  return text == ":" ? "none" : text;
}

}  // namespace

Option threads_option(std::optional<std::int64_t>& threads) {
  return {"threads",
          &threads,
          "N",
          "threads to use (default: all allowed processors)",
          {.least = 1, .most = 1024}};
}

void validate(const OptionTable& table) {
  for (const Option& option : table) option.check();
}

// The time limit is left out too: what remains of it after reading differs from run to run.
Facts values_of(const OptionTable& table) {
  Facts values = Facts::object();
  for (const Option& option : table) {
    if (option.name != "threads" && option.name != "time-limit" &&
        !std::holds_alternative<Parser>(option.member))
      values[option.key()] = option.value();
  }
  return values;
}

void set_values(const Facts& values, const OptionTable& table) {
  for (const Option& option : table) {
    if (values.contains(option.key())) option.set(values.at(option.key()));
  }
}

}  // namespace foursplit::detail

namespace foursplit {

using namespace detail;

std::string Option::key() const {
  std::string key = name;
  std::ranges::replace(key, '-', '_');
  return key;
}

bool Option::takes_value() const { return !placeholder.empty() || std::holds_alternative<OneOf>(member); }

Facts Option::value() const {
  if (asked_auto != nullptr && *asked_auto) {
    const Facts given = Option{name, member}.value();
    return given.is_null() ? "auto" : given;
  }
  return std::visit(
      Overloaded{
          [](auto* held) { return Facts(*held); },
          [](std::vector<double>* numbers) { return numbers->empty() ? Facts() : Facts(*numbers); },
          [](Bounds* bounds) { return Facts(format_bounds(*bounds)); },
          [](const Switch& flag) { return Facts(*flag.member == flag.when_given); },
          [](const OneOf& choice) { return Facts(choice.words.at(choice.get())); },
          [](const Parser&) { return Facts(); },
      },
      member);
}

void Option::parse(std::string_view text) const {
  std::visit(Overloaded{
                 [&](auto* held) { parse_into(*this, text, *held); },
                 [](const Switch& flag) { *flag.member = flag.when_given; },
                 [&](const OneOf& choice) {
                   const auto word = std::ranges::find(choice.words, text);
                   if (word == choice.words.end()) {
                     fail_option("`{}` must be one of {}, not {}{}", key(), fmt::join(choice.words, ", "),
                                 quote(text), suggest(text, choice.words));
                   }
                   choice.set(word - choice.words.begin());
                 },
                 [&](const Parser& parser) { parser(text); },
             },
             member);
  check();
}

void Option::set(const Facts& value) const {
  if (!takes_value()) {
    if (!value.is_bool()) fail_option("`{}` must be true or false", key());
    if (const auto* flag = std::get_if<Switch>(&member)) *flag->member = value.boolean() == flag->when_given;
    if (value.boolean()) parse("");
  } else if (const auto* list = std::get_if<std::vector<std::string>*>(&member); list && value.is_list()) {
    if (!std::ranges::all_of(value.items(), &Facts::is_text)) fail_option("`{}` needs names", key());
    **list = value.texts();
  } else if (std::holds_alternative<std::vector<double>*>(member) && value.is_list()) {
    if (!std::ranges::all_of(value.items(), &Facts::is_number)) fail_option("`{}` needs numbers", key());
    parse(fmt::format("{}", fmt::join(value.numbers(), ",")));
  } else if (value.is_null()) {
    parse("auto");
    if (asked_auto != nullptr) *asked_auto = false;
  } else if (value.is_integer()) {
    parse(value.number() < 0 ? std::to_string(value.integer()) : std::to_string(value.count()));
  } else if (value.is_number()) {
    parse(fmt::format("{}", value.number()));
  } else {
    if (!value.is_text()) fail_option("`{}` needs one number or word", key());
    parse(value.text());
  }
}

void Option::check() const { check_member(*this); }

OptionTable operator+(OptionTable first, const OptionTable& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

OptionTable option_table(RunOptions& options) {
  return {
      {"steps", choice(options.steps, {"adaptive", "proven"}), "", "the step rule (default: adaptive)"},
      {"tau", &options.tau, "X", "the relaxation parameter of each step", above(0)},
      {"tolerance", &options.tolerance, "X", "how closely to solve", above(0)},
      {"max-iterations", &options.max_iterations, "N", "most steps in each solve", at_least(1)},
      {"time-limit", &options.time_limit, "SECONDS", "stop with the best model so far after this long",
       above(0)},
      threads_option(options.threads),
      {"seed", &options.seed, "N", "seed of all random choices (default: 0)"},
  };
}

}  // namespace foursplit

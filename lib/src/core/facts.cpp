#include "foursplit/facts.hpp"

#include <algorithm>
#include <array>
#include <limits>

#include "core/fail.hpp"
#include "core/text.hpp"

namespace foursplit {
namespace {

using detail::fail;

template <class Kind, class Variant>
auto& held(Variant& value, std::string_view wanted) {
  constexpr std::array kinds = {"null",     "true or false", "a number", "a huge number",
                                "a number", "text",          "a list",   "an object"};
  auto* found = std::get_if<Kind>(&value);
  if (found == nullptr) fail("{} is needed, not {}", wanted, kinds.at(value.index()));
  return *found;
}

}  // namespace

Facts::Facts() noexcept = default;
Facts::Facts(std::nullptr_t) noexcept {}
Facts::Facts(bool truth) : value_(truth) {}
Facts::Facts(std::int64_t whole) : value_(whole) {}
Facts::Facts(std::uint64_t whole) : value_(whole) {
  if (whole <= std::numeric_limits<std::int64_t>::max()) value_ = static_cast<std::int64_t>(whole);
}
Facts::Facts(double number) : value_(number) {}
Facts::Facts(const char* text) : Facts(std::string(text)) {}
Facts::Facts(std::string_view text) : Facts(std::string(text)) {}
Facts::Facts(std::string text) : value_(std::move(text)) {}
Facts::Facts(std::initializer_list<Member> members) : value_(Object(members)) {}

Facts Facts::list(std::initializer_list<Facts> items) {
  Facts made;
  made.value_ = List(items);
  return made;
}
Facts Facts::list() { return list({}); }
Facts Facts::object() { return Facts(std::initializer_list<Member>()); }

Facts::Facts(const Facts& other) = default;
Facts::Facts(Facts&& other) noexcept = default;
Facts& Facts::operator=(Facts other) noexcept {
  value_.swap(other.value_);
  return *this;
}
Facts::~Facts() = default;

bool Facts::is_null() const { return std::holds_alternative<std::monostate>(value_); }
bool Facts::is_bool() const { return std::holds_alternative<bool>(value_); }
bool Facts::is_integer() const {
  return std::holds_alternative<std::int64_t>(value_) || std::holds_alternative<std::uint64_t>(value_);
}
bool Facts::is_number() const { return is_integer() || std::holds_alternative<double>(value_); }
bool Facts::is_text() const { return std::holds_alternative<std::string>(value_); }
bool Facts::is_list() const { return std::holds_alternative<List>(value_); }
bool Facts::is_object() const { return std::holds_alternative<Object>(value_); }

bool Facts::boolean() const { return held<bool>(value_, "true or false"); }
std::int64_t Facts::integer() const { return held<std::int64_t>(value_, "a whole number"); }
const std::string& Facts::text() const { return held<std::string>(value_, "text"); }
const Facts::List& Facts::items() const { return held<List>(value_, "a list"); }
const Facts::Object& Facts::members() const { return held<Object>(value_, "an object"); }

std::uint64_t Facts::count() const {
  if (const auto* huge = std::get_if<std::uint64_t>(&value_)) return *huge;
  if (!is_integer() || integer() < 0) fail("a count is not a whole number from 0 up");
  return integer();
}

double Facts::number() const {
  if (const auto* whole = std::get_if<std::int64_t>(&value_)) return static_cast<double>(*whole);
  return is_integer() ? static_cast<double>(count()) : held<double>(value_, "a number");
}

std::vector<double> Facts::numbers() const {
  std::vector<double> values(items().size());
  std::ranges::transform(items(), values.begin(), &Facts::number);
  return values;
}

std::vector<std::string> Facts::texts() const {
  std::vector<std::string> values(items().size());
  std::ranges::transform(items(), values.begin(), &Facts::text);
  return values;
}

std::size_t Facts::size() const {
  if (is_list()) return items().size();
  if (is_object()) return members().size();
  return is_null() ? 0 : 1;
}

const Facts& Facts::at(std::size_t place) const {
  if (place >= items().size()) fail("a list of {} has no place {}", size(), place);
  return items()[place];
}

bool Facts::contains(std::string_view key) const {
  return is_object() && std::ranges::find(members(), key, &Member::first) != members().end();
}

const Facts& Facts::at(std::string_view key) const {
  const auto found = std::ranges::find(members(), key, &Member::first);
  if (found == members().end()) fail("{} is missing", detail::quote(key));
  return found->second;
}

const Facts& Facts::get(std::string_view key) const {
  static const Facts absent;
  return contains(key) ? at(key) : absent;
}

void Facts::push_back(Facts item) {
  if (is_null()) value_ = List();
  held<List>(value_, "a list").push_back(std::move(item));
}

void Facts::add(std::string_view key, Facts value) {
  if (is_null()) value_ = Object();
  held<Object>(value_, "an object").emplace_back(key, std::move(value));
}

Facts& Facts::operator[](std::string_view key) {
  if (!contains(key)) add(key, {});
  return std::ranges::find(std::get<Object>(value_), key, &Member::first)->second;
}

void Facts::update(const Facts& other) {
  for (const auto& [key, value] : other.members()) (*this)[key] = value;
}

bool Facts::operator==(const Facts& other) const {
  if (is_number() && other.is_number() && is_integer() != other.is_integer())
    return number() == other.number();
  return value_ == other.value_;
}

}  // namespace foursplit

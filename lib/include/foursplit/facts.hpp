#pragma once

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

namespace foursplit {

/// A tree of plain values, as in JSON: null, a truth value, a number, text, a list, or an object whose keys
/// keep their order. Asking for another kind than is held, or for an absent key or place, throws an Error.
class Facts {
 public:
  using List = std::vector<Facts>;
  using Member = std::pair<std::string, Facts>;
  using Object = std::vector<Member>;

  Facts() noexcept;
  Facts(std::nullptr_t) noexcept;
  Facts(bool truth);
  Facts(std::int64_t whole);
  Facts(std::uint64_t whole);
  Facts(double number);
  Facts(const char* text);
  Facts(std::string_view text);
  Facts(std::string text);
  /// An object: {{"k", 3}, {"loss", "squared"}}.
  Facts(std::initializer_list<Member> members);
  template <class Whole, std::enable_if_t<std::is_integral_v<Whole>, int> = 0>
  Facts(Whole whole) : Facts(static_cast<std::int64_t>(whole)) {}
  template <class Value>
  Facts(const std::optional<Value>& value) : Facts(value ? Facts(*value) : Facts()) {}
  template <class Value>
  Facts(const std::vector<Value>& values) : Facts(list()) {
    for (const Value& value : values) push_back(value);
  }
  template <class Value>
  Facts(const std::map<std::string, Value>& values) : Facts(object()) {
    for (const auto& [key, value] : values) add(key, value);
  }
  static Facts list();
  static Facts list(std::initializer_list<Facts> items);
  static Facts object();

  Facts(const Facts& other);
  Facts(Facts&& other) noexcept;
  Facts& operator=(Facts other) noexcept;
  ~Facts();

  bool is_null() const;
  bool is_bool() const;
  bool is_integer() const;
  bool is_number() const;  ///< Whole or not.
  bool is_text() const;
  bool is_list() const;
  bool is_object() const;

  bool boolean() const;
  std::int64_t integer() const;
  std::uint64_t count() const;  ///< A whole number from 0 up.
  double number() const;
  const std::string& text() const;
  const List& items() const;
  const Object& members() const;
  std::vector<double> numbers() const;
  std::vector<std::string> texts() const;

  /// Of a list or an object; 0 for null, and 1 otherwise.
  std::size_t size() const;
  bool empty() const { return size() == 0; }
  const Facts& at(std::size_t place) const;
  /// Finding a key takes linear time.
  const Facts& at(std::string_view key) const;
  bool contains(std::string_view key) const;
  /// Null if the key is absent.
  const Facts& get(std::string_view key) const;

  /// These make a list or an object of null.
  void push_back(Facts item);
  Facts& operator[](std::string_view key);
  /// Appends a key that is known to be new, in constant time.
  void add(std::string_view key, Facts value);
  void update(const Facts& other);

  /// Numbers compare by value, whole or not.
  bool operator==(const Facts& other) const;
  bool operator!=(const Facts& other) const { return !(*this == other); }

 private:
  std::variant<std::monostate, bool, std::int64_t, std::uint64_t, double, std::string, List, Object> value_;
};

}  // namespace foursplit

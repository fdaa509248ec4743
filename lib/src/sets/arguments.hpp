#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "sets/spec.hpp"

namespace foursplit::detail::sets {

/// Which numbers that are not finite a key may hold.
enum class Allow { finite, empty, empty_or_infinite };

/// What a set type is made from. Each accessor checks its key, and throws an Error that names it.
/// A key without a fallback is required.
class Arguments {
 public:
  Arguments(const SetSpec& spec, Shape shape, Shape whole, std::span<const Index> entries)
      : spec_(&spec), shape_(shape), whole_(whole), entries_(entries) {}

  const SetSpec& spec() const { return *spec_; }
  /// Of the entries that the set constrains.
  Shape shape() const { return shape_; }
  std::size_t size() const { return shape_.size(); }
  /// The order of the matrix, which must be square.
  std::size_t order() const;

  bool has(std::string_view key) const { return spec_->numbers.contains(key); }
  /// One number that is not negative.
  double magnitude(std::string_view key, std::optional<double> fallback = std::nullopt,
                   Allow allow = Allow::finite) const;
  /// One whole number that is not negative.
  std::size_t count(std::string_view key) const;
  /// Any number of numbers.
  const std::vector<double>& list(std::string_view key, Allow allow = Allow::finite) const;
  /// `length` numbers, one for each `noun`; a single one stands for all.
  std::vector<double> list(std::string_view key, std::size_t length, std::string_view noun,
                           Allow allow = Allow::finite) const;
  /// A number for each entry. It may be given once for all, or for the whole point in spite of `on`.
  std::vector<double> per_entry(std::string_view key, std::optional<double> fallback = std::nullopt,
                                Allow allow = Allow::finite) const;
  /// `matrix` as it was given, with right sides of 0.
  LinearRows matrix() const;
  /// The rows of `matrix` with the right sides under `key`, scaled to unit length.
  LinearRows rows(std::string_view key) const;

 private:
  const SetSpec* spec_;
  Shape shape_;
  Shape whole_;
  std::span<const Index> entries_;
};

}  // namespace foursplit::detail::sets

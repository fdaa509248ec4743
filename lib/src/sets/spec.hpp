#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "sets/projector.hpp"
#include "storage/matrix.hpp"

namespace foursplit::detail::sets {

/// Larger numbers are refused, since their squares would overflow.
constexpr double largest_number = 1e100;

/// A number, a list or a list of rows. NaN stands for an empty cell.
struct Numbers {
  Shape shape = {1, 1};
  std::vector<double> values = {};  ///< Row by row.
};

/// Whether numbers of the first shape may stand for the second: a flat list fits any shape of its size.
inline bool fits(Shape given, Shape wanted) {
  return given == wanted || ((given.rows == 1 || given.columns == 1) && given.size() == wanted.size());
}

/// The entries that a set constrains: a list of them, or a submatrix. What is not given is taken whole.
struct Selection {
  std::optional<std::vector<Index>> entries = std::nullopt;
  std::optional<std::vector<Index>> rows = std::nullopt;
  std::optional<std::vector<Index>> columns = std::nullopt;

  bool is_whole() const { return !entries && !rows && !columns; }
  Shape shape_within(Shape whole) const;
  /// Empty if it is whole. Throws for a number that is out of range or repeats.
  std::vector<Index> entries_within(Shape whole) const;
};

/// A set as a problem file, a model file or a factory function states it: plain data, not yet checked.
struct SetSpec {
  std::string type;
  std::map<std::string, Numbers, std::less<>> numbers = {};
  std::shared_ptr<const Matrix> matrix = nullptr;
  std::optional<std::vector<std::vector<Index>>> groups = std::nullopt;
  std::vector<SetSpec> members = {};
  Selection on = {};
  /// A user's own set, which has no type and cannot be saved.
  std::function<AnyProjector(Shape)> custom = nullptr;
};

class Arguments;

/// A value of `type` in a problem file.
struct SetType {
  /// The keys `matrix`, `groups` and `sets` fill the members of SetSpec for them; all others hold numbers.
  std::vector<std::string> keys;
  AnyProjector (*make)(const Arguments&);
};

/// Throws an Error that suggests the nearest name if there is no such type.
const SetType& set_type(std::string_view name);
std::vector<std::string> set_type_names();

/// Checks the set against a point's shape and factors what it needs. An Error names the key at fault.
PlacedSet place(const SetSpec& spec, Shape shape);

}  // namespace foursplit::detail::sets

#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace foursplit::detail {

/// How a file tells its columns apart.
enum class Naming {
  header,  ///< By the names in its header.
  number,  ///< By their place, from 1.
  index,   ///< By LIBSVM indices, as written.
};

/// The level of a text column's missing cells. No other cell is empty.
constexpr std::string_view missing_level;

/// A column of the training file.
struct SourceColumn {
  std::string name;
  std::uint64_t position = 0;  ///< From 0 among the file's columns; for Naming::index, the index.
  std::uint64_t input = 0;     ///< From 0 among those that were no target, id, weight, offset or ignored.
  std::vector<std::string> levels;         ///< All that a text column had; empty for numbers.
  std::optional<std::uint64_t> reference;  ///< The level that has no indicator, if one alone has none.
};

struct SchemaFeature {
  std::uint64_t column = 0;            ///< Into Schema::columns.
  std::optional<std::uint64_t> level;  ///< Into that column's levels: the feature is its indicator.
  double fill = 0;                     ///< The training mean, for a missing cell or an unseen level.
  /// The training range of a number, if it is known.
  double least = -std::numeric_limits<double>::infinity();
  double most = std::numeric_limits<double>::infinity();
  bool marks_missing = false;  ///< It is 1 where the number is missing, and 0 elsewhere.
};

/// All that a model keeps in order to find its features in other data.
struct Schema {
  Naming naming = Naming::number;
  std::uint64_t width = 0;        ///< The training file's columns.
  std::uint64_t inputs = 0;       ///< How many of them were inputs. For Naming::index, the span of indices.
  std::uint64_t first_index = 1;  ///< For Naming::index, the index of input 0: 0 or 1.
  bool transposed = false;
  bool has_offset = false;  ///< Also where the offsets came from a file, and `offset` is empty.
  std::optional<SourceColumn> target;
  std::optional<SourceColumn> id;
  std::optional<SourceColumn> weights;
  std::optional<SourceColumn> offset;
  std::optional<SourceColumn> event;
  std::vector<SourceColumn> more_targets;  ///< Of several, each after the first, if `target` is there.
  std::vector<SourceColumn> columns;
  std::vector<SchemaFeature> features;
  std::string joined_on;             ///< The column on which a sheet of targets was joined, if one was.
  std::vector<std::string> missing;  ///< The user's further spellings of a missing cell.
};

/// The column's name, "column=level", "column=(missing)", or "column is missing".
std::string feature_name(const Schema& schema, std::size_t feature);

/// Whether all numbers that point into the schema's lists are in range. Ask it of one that was loaded.
bool is_consistent(const Schema& schema);

}  // namespace foursplit::detail

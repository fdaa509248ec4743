#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/reducer.hpp"
#include "foursplit/samples.hpp"
#include "samples/columns/schema.hpp"
#include "samples/training/indicators.hpp"
#include "storage/matrix.hpp"

namespace foursplit::detail {

struct Classes {
  std::vector<std::string> labels;  ///< As first written; sorted as numbers if all are, otherwise by bytes.
  std::vector<double> codes;        ///< Each row's place in `labels`.
};

/// Samples as the fitter takes them: finite numbers, no row without a target, and text as indicators.
/// A clean file's matrix is borrowed, not copied. The constructor and the members marked "collective" must
/// be called by every process of the reducer; they agree on the result, and throw on all or none.
class TrainingSet {
 public:
  /// The reducer must outlive the set.
  TrainingSet(const Samples& samples, const Reducer& reducer,
              ReferenceLevel reference = ReferenceLevel::first);
  /// The rows and features of `whole`, which must outlive it, under other weights. Missing cells get the
  /// means that follow from those.
  TrainingSet(const TrainingSet& whole, std::vector<double> new_weights);
  ~TrainingSet();
  TrainingSet(const TrainingSet&) = delete;
  TrainingSet& operator=(const TrainingSet&) = delete;

  MatrixView features;
  std::vector<double> weights;  ///< Empty for all 1.
  bool balanced = false;        ///< In place of weights, each class is to weigh the same.
  std::vector<double> offsets;  ///< Empty for all 0.
  std::vector<double> events;   ///< For times: 1 where one was observed, 0 where it is censored.
  std::vector<Index> folds;     ///< Empty without a fold column.
  std::size_t fold_count = 0;
  std::vector<Index> groups;  ///< Joins each text column's levels. Empty if every feature stands alone.
  std::size_t first_row = 0;  ///< The rows of the lower ranks.
  std::size_t total_rows = 0;
  std::string source;                          ///< The file, for messages.
  std::string target_name;                     ///< "label" for LIBSVM text.
  std::vector<std::string> more_target_names;  ///< Of several, each after the first.
  std::string event_name;                      ///< Empty without events.
  std::vector<std::string> warnings;           ///< The reader's own included.
  std::vector<std::string> notes;              ///< Choices made for the user, such as the target.

  /// Collective. One target after the other. Throws, naming the cell, at one that is no number, or lacks the
  /// sign asked for.
  std::vector<double> numeric_targets(bool nonnegative = false, bool positive = false) const;
  /// Collective. Throws if there are too many distinct targets to be classes.
  Classes classes() const;
  /// Whether there are exactly two distinct targets.
  bool has_two_targets() const;
  /// Whether the inputs had no text and no missing cell.
  bool is_all_numbers() const;
  /// Also on a process without rows.
  bool has_offsets() const;
  /// Where one of the rows is among the samples, which include those without a target.
  std::size_t sample_row(std::size_t row) const;

  std::string feature_name(std::size_t feature) const;
  /// A feature by name, or all the levels of a text column; nothing for a sparse column that is all zeros.
  /// Throws, naming `option`, if there is none.
  std::vector<Index> find_features(std::string_view name, std::string_view option) const;
  bool is_text_column(std::string_view name) const;
  /// `groups`, but that each named feature goes to the named group. They are numbered in order of appearance.
  std::vector<Index> join_groups(const std::map<std::string, std::string>& named) const;
  /// The same from a file of "feature,group" lines.
  std::vector<Index> read_groups(const std::filesystem::path& path) const;
  /// A file of "feature,lower,upper" lines. An empty cell is no limit.
  std::map<std::string, Bounds> read_bounds(const std::filesystem::path& path) const;

  /// Collective. What a model with these features, in this order, must keep.
  Schema schema(std::span<const Index> chosen) const;
  /// The reverse: where the set has each of such a schema's features, of those that it has.
  std::vector<Index> features_of(const Schema& kept) const;
  /// The rows as prediction would encode them for such a schema.
  Matrix encode(const Schema& kept) const;
  /// Collective. It depends on the numbers and labels, not on their spelling.
  std::uint64_t checksum() const;

  struct State;

 private:
  std::unique_ptr<State> state_;
};

}  // namespace foursplit::detail

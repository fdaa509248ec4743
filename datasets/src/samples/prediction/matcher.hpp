#pragma once

#include <map>
#include <optional>
#include <vector>

#include "samples/columns/encode.hpp"
#include "samples/columns/roles.hpp"
#include "samples/prediction/batches.hpp"

namespace foursplit::detail {

/// Finds a model's columns in one file, and then turns that file's rows into batches.
class Matcher {
 public:
  /// What the reader's options, or the format, supply whatever the schema says.
  struct Given {
    bool targets = false;
    bool ids = false;
    bool offsets = false;
    bool events = false;
  };

  /// Throws, naming it, if a column is not there. The arguments must outlive the matcher.
  Matcher(const Schema& schema, const SourceShape& shape, const Wanted& wanted, Given given);

  /// The file's positions of the features' columns: rising, and each once.
  std::vector<std::uint64_t> feature_positions() const;
  /// The columns that stand in for what is not given.
  const Roles& roles() const { return roles_; }

  /// Throws if LIBSVM text counts from 0 and the model's columns from 1, which would shift them all.
  void check_least_index(std::uint64_t least) const;
  Batch apply(const SampleRows& rows);
  /// About all the rows so far.
  std::vector<std::string> warnings() const;

 private:
  void locate_by_name();
  void locate_by_order();
  void locate_by_index();
  void require_roles() const;
  /// Where the rows' matrix has each of the schema's columns, or no_index.
  std::vector<Index> stored_columns(const SampleRows& rows) const;
  Matrix encode(const SampleRows& rows);
  /// A copy in which the training's spellings of a missing cell are missing.
  std::vector<double> with_holes(std::span<const double> cells, const SampleRows& rows) const;
  Index class_like(std::string_view label);
  std::vector<double> targets_of(Role role, const SampleRows& rows);
  /// The column that was located, or else the one that was given.
  Role role_of(const std::optional<std::size_t>& located, const std::optional<Role>& given,
               const SampleRows& rows) const;
  void add_outcomes(const SampleRows& rows, Batch& batch);

  const Schema& schema_;
  const SourceShape& shape_;
  const Wanted& wanted_;
  Given given_;
  Encoder encoder_;
  std::vector<std::uint64_t> positions_;  ///< For each of the schema's columns.
  Roles roles_;
  std::size_t missing_ = 0;
  std::size_t unseen_ = 0;
  std::map<std::string, Index> classes_like_;
};

}  // namespace foursplit::detail

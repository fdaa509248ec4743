#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "samples/columns/roles.hpp"
#include "samples/read/row_names.hpp"

namespace foursplit::detail {

/// The targets, events, weights and offsets that options take from other files than the features'. A column
/// that the features' file lacks is looked for in the table of targets first.
class SideFiles {
 public:
  /// The columns that training took from a sheet of targets. They serve where the options name none.
  struct SheetColumns {
    std::string id;
    std::string target;
    std::span<const std::string> more_targets;
    std::string event;
  };

  /// Reads them whole. `found` are the roles that the features' file has.
  SideFiles(const SampleOptions& options, const SourceShape& shape, const Roles& found,
            const SheetColumns& trained = {});

  bool has(std::optional<Role> SampleRows::* role) const;
  /// Columns of the features' file that attach() needs, since they may name the samples.
  std::vector<std::size_t> name_places() const;
  /// Gives their cells to rows that start at `first_row` of all. Throws if a file is too short for them.
  void attach(SampleRows& rows, std::size_t first_row) const;
  /// Throws unless each file that is not joined by id has this many rows.
  void check_length(std::size_t rows) const;

  struct File;

 private:
  struct Column {
    std::optional<Role> SampleRows::* role;  ///< Null for one of the further targets.
    std::shared_ptr<const File> file;
    std::size_t slot;
    std::string name;
  };

  void read_targets(const SampleOptions& options, const SourceShape& shape, const Roles& found,
                    const SheetColumns& trained);
  void read_numbers(std::optional<Role> SampleRows::* role, const std::string& name, std::string_view option,
                    const SampleOptions& options, const SourceShape& shape);

  std::string source_;
  std::vector<Column> columns_;
  std::optional<RowNameCheck> name_check_;
  std::string joined_on_;
  bool balanced_ = false;
};

}  // namespace foursplit::detail

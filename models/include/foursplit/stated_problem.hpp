#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "foursplit/facts.hpp"
#include "foursplit/read_options.hpp"
#include "foursplit/table.hpp"

namespace foursplit {
namespace detail::feasibility {
struct ProblemFile;
}

struct ProblemFiles {
  std::filesystem::path problem;
  std::filesystem::path near = {};          ///< A table that holds the near point.
  std::filesystem::path near_weights = {};  ///< One that weighs each entry's squared distance from it.
};

/// A feasibility problem in the words of a problem file, with all the data that it names. Its keys are
/// checked here, and its numbers in a fit. Copies share it.
class StatedProblem {
 public:
  static StatedProblem read(const ProblemFiles& files, const ReadOptions& options = {});
  /// From the file's object. Paths in it are relative to the working folder, and a table without columns is
  /// absent.
  static StatedProblem from(const Facts& problem, const Table& near = {}, const Table& near_weights = {});

  /// Those that the problem names.
  const std::vector<std::filesystem::path>& data_files() const;
  /// A point, given row by row, in the problem's shape and with its names. A vector is one row, unless the
  /// near point stood in a column.
  Table table(const std::vector<double>& point) const;
  /// The same as text, with the separator and the decimal mark of the near point's file.
  std::string text(const std::vector<double>& point) const;

 private:
  friend class Feasibility;
  StatedProblem() = default;

  std::shared_ptr<const detail::feasibility::ProblemFile> file_;
};

}  // namespace foursplit

#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "foursplit/read_options.hpp"
#include "foursplit/table.hpp"

namespace foursplit {
namespace detail {
struct SampleData;
}

/// What a file's columns are for. A column goes by its header or, without one, by its number from 1.
struct SampleOptions {
  std::string target = {};             ///< The last column by default. "A,B" are several.
  std::filesystem::path targets = {};  ///< One target a line, a .npy vector, or a table to join on `id`.
  std::vector<std::string> ignore = {};
  std::string id = {};       ///< Names the rows, and is never a feature.
  bool transpose = false;    ///< The file's columns are the samples.
  std::string weights = {};  ///< A column, or else a file with one number a line.
  std::string offset = {};   ///< A column, or else a file with one number a line.
  std::string fold_column = {};
  ReadOptions read = {};
  std::vector<std::string> categorical = {};  ///< Columns whose numbers are codes.
  /// For times: a column, or else a file, that is 1 where the event was observed and 0 where it is censored.
  std::string event = {};
};

/// Without those of `read`, which has a table of its own.
OptionTable option_table(SampleOptions& options);

/// What may come with a matrix of features. Each is empty, or has an entry for every column or row.
struct SampleDetails {
  std::vector<std::string> names = {};   ///< Of the columns; their numbers from 1 by default.
  std::vector<std::string> labels = {};  ///< Classes as text, in place of the targets.
  std::vector<double> weights = {};
  std::vector<double> offsets = {};
  std::vector<std::int64_t> folds = {};  ///< Rows with the same number are held out together.
  std::vector<double> events = {};  ///< For times: 1 where the event was observed, 0 where it is censored.
  std::vector<std::vector<double>> more_targets = {};  ///< Of several targets, each after the first.
};

/// Rows to fit on or to predict, with their names, levels and labels. Immutable; copies share the data.
class Samples {
 public:
  /// For the library's own use. Samples come from read_samples and make_samples.
  explicit Samples(std::shared_ptr<const detail::SampleData> data) : data_(std::move(data)) {}

  /// The number of rows, those without a target included.
  std::int64_t rows() const;
  /// What was odd about the file. What a fit leaves out or fills in is in its own report.
  const std::vector<std::string>& warnings() const;

 private:
  friend const std::shared_ptr<const detail::SampleData>& data_of(const Samples& samples) {
    return samples.data_;
  }
  std::shared_ptr<const detail::SampleData> data_;
};

/// Reads LIBSVM text, a table, Matrix Market, .npy or SciPy's .npz, compressed or not.
Samples read_samples(const std::filesystem::path& path, const SampleOptions& options = {});

/// Copies a table's cells, and takes them as read_samples would from a file.
Samples make_samples(const Table& table, const SampleOptions& options = {});

}  // namespace foursplit

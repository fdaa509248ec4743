#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "foursplit/read_options.hpp"

namespace foursplit {
namespace detail {
struct SampleData;
}

/// What a file's columns are for. A column goes by its header or, without one, by its number from 1.
struct SampleOptions {
  std::string target = {};             ///< The last column by default.
  std::filesystem::path targets = {};  ///< One target a line, a .npy vector, or a table to join on `id`.
  std::vector<std::string> ignore = {};
  std::string id = {};       ///< Names the rows, and is never a feature.
  bool transpose = false;    ///< The file's columns are the samples.
  std::string weights = {};  ///< A column, or else a file with one number a line.
  std::string offset = {};   ///< A column, or else a file with one number a line.
  std::string fold_column = {};
  ReadOptions read = {};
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

}  // namespace foursplit

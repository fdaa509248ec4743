#include <algorithm>
#include <cmath>
#include <numeric>

#include "formats/grid.hpp"
#include "formats/matrix_file.hpp"
#include "formats/triplets.hpp"
#include "foursplit/side_features.hpp"
#include "samples/prediction/batches.hpp"
#include "samples/training/training_set.hpp"
#include "targets.hpp"
#include "write/grid.hpp"

namespace foursplit::fuzz {
namespace {

using namespace detail;

/// The options follow from the input's length, so that a seed is an ordinary file.
ReadOptions read_options(std::string_view bytes, Format format) {
  ReadOptions options{.threads = 1};
  if (bytes.size() % 2 == 0) options.format = format;
  if (bytes.size() % 11 == 0) options.header = bytes.size() % 3 == 0;
  if (bytes.size() % 13 == 0) options.decimal = ',';
  if (bytes.size() % 17 == 0) options.delimiter = " ";
  if (bytes.size() % 29 == 0) options.encoding = "utf-8";
  return options;
}

/// Checks the storage, and returns the number of entries that are not 0.
std::size_t check_matrix(const MatrixView& matrix) {
  const auto* sparse = std::get_if<SparseView>(&matrix);
  const std::span values(
      std::visit([](const auto& view) { return view.values; }, matrix),
      sparse != nullptr ? sparse->starts[sparse->columns] : rows_of(matrix) * columns_of(matrix));
  require(std::ranges::all_of(values, [](double value) { return std::isfinite(value); }),
          "all numbers are finite");
  for (std::size_t j = 0; sparse != nullptr && j < sparse->columns; ++j) {
    for (std::size_t k = sparse->starts[j]; k < sparse->starts[j + 1]; ++k) {
      const std::size_t next = k + 1 < sparse->starts[j + 1] ? sparse->indices[k + 1] : sparse->rows;
      require(sparse->indices[k] < next, "a column's rows rise");
    }
  }
  return values.size() - std::ranges::count(values, 0.0);
}

/// Trains on the file, and then matches the file to its own schema in both ways.
void check_samples(const std::filesystem::path& path, const SampleOptions& options) {
  const Samples samples = read_samples(path, options);
  const Reducer alone;
  const TrainingSet set(samples, alone);
  const std::size_t nonzeros = check_matrix(set.features);
  std::vector<Index> all(columns_of(set.features));
  std::iota(all.begin(), all.end(), 0);
  const Schema schema = set.schema(all);
  set.checksum();
  require(is_consistent(schema), "the schema is consistent");
  accepts([&] { set.numeric_targets(); });
  accepts([&] { set.classes(); });
  accepts([&] { set.find_features("a", "--always"); });
  const auto rows = static_cast<std::size_t>(samples.rows());
  const bool matches = accepts([&] {
    const std::size_t matched = check_matrix(view_of(match_samples(samples, schema).features));
    require(set.total_rows < rows || matched == nonzeros, "prediction sees the features that training saw");
  });
  require(matches || set.total_rows < rows, "the training file matches its own schema");
  stream_samples(path, options, schema, {.targets = rows % 2 == 0},
                 [](const Batch& batch) { check_matrix(view_of(batch.features)); });
}

void check_matrix_file(std::string_view bytes, Format format) {
  const std::filesystem::path path = file_with(bytes);
  const ReadOptions read = read_options(bytes, format);
  std::string target_lines;
  accepts([&] {
    const Matrix matrix = read_matrix(path, read).matrix;
    check_matrix(view_of(matrix));
    for (std::size_t i = 0; i < std::min<std::size_t>(rows_of(view_of(matrix)), 50); ++i)
      target_lines += i == 1 ? "NA\n" : "1\n";
  });
  if (target_lines.empty()) return;
  accepts([&] {
    check_samples(
        path,
        {.targets = file_with(target_lines, "targets"), .transpose = bytes.size() % 7 == 0, .read = read});
  });
  accepts([&] { read_vector(path, read); });
  accepts([&] { read_grid(path, read); });
  accepts([&] { read_triplets(path, {.read = read}); });
}

/// Reads a table as it comes, and then again as a model of it would.
void check_mixed_grid(const std::filesystem::path& path, const ReadOptions& read, std::size_t size) {
  GridOptions options{.read = read};
  if (size % 5 == 0) options.ignore = {"1"};
  if (size % 7 == 0) options.categorical = {"2"};
  if (size % 3 == 0) options.read.missing = {"1", "u"};
  accepts([&] {
    const Grid whole = read_mixed_grid(path, options);
    require(whole.values.size() == whole.rows * whole.columns, "a grid is a rectangle");
    std::string printed;
    append_grid(printed, whole);
    const KnownColumns known{whole.column_names, whole.kinds};
    options.known = &known;
    stream_mixed_grid(path, options, [&](const Grid& part) { append_grid(printed, part); });
    grid_of(table_of(whole), {.known = &known, .read = read});
  });
}

}  // namespace

void table(std::string_view bytes) {
  const std::filesystem::path path = file_with(bytes);
  SampleOptions options{.transpose = bytes.size() % 7 == 0, .read = read_options(bytes, Format::table)};
  switch (bytes.size() % 19) {
    case 0:
      options.weights = "2";
      break;
    case 1:
      options.offset = "1";
      break;
    case 2:
      options.fold_column = "1";
      break;
    case 3:
      options.target = "1";
      break;
    case 4:
      options.ignore = {"2"};
      break;
    case 5:
      options.id = "1";
      [[fallthrough]];
    case 6:
      options.targets = path;
      break;
    case 7:
      options.categorical = {"1"};
      options.read.missing = {"1", "u"};
      break;
    default:
      break;
  }
  accepts([&] { check_samples(path, options); });
  if (bytes.size() % 5 > 0) return;
  accepts([&] {
    const Reducer alone;
    TrainingSet(read_samples(file_with("a,b,y\n1,u,2\n2,v,3\n3,u,1\n4,w,0\n", "fixed")), alone)
        .read_groups(path);
  });
}

void libsvm(std::string_view bytes) {
  const std::filesystem::path path = file_with(bytes);
  const ReadOptions read = read_options(bytes, Format::libsvm);
  accepts([&] { check_samples(path, {.read = read}); });
  accepts([&] { check_matrix(view_of(read_matrix(path, read).matrix)); });
}

void triplets(std::string_view bytes) {
  const std::filesystem::path path = file_with(bytes);
  TripletOptions options{.values = static_cast<ValueColumn>(bytes.size() % 3),
                         .read = read_options(bytes, Format::triplets)};
  if (bytes.size() % 5 == 0) options.known_names = {"a", "b", "c"};
  if (bytes.size() % 7 == 0) options.columns = {"2", "1", "3"};
  std::size_t whole = 0;
  std::size_t streamed = 0;
  const bool read = accepts([&] {
    Triplets entries = read_triplets(path, options);
    whole = entries.values.size();
    require(std::ranges::all_of(entries.values, [](double value) { return std::isfinite(value); }),
            "all values are finite");
  });
  const bool passed = accepts([&] {
    stream_triplets(path, options, [&](std::span<const Triplet> batch) { streamed += batch.size(); });
  });
  require(read == passed && (!read || whole == streamed), "reading and streaming agree");
}

void grid(std::string_view bytes) {
  const std::filesystem::path path = file_with(bytes);
  const ReadOptions options = read_options(bytes, Format::grid);
  accepts([&] {
    const Grid whole = read_grid(path, options);
    require(whole.values.size() == whole.rows * whole.columns, "a grid is a rectangle");
    std::string printed;
    std::string streamed;
    append_grid(printed, whole);
    stream_grid(path, options, [&](const Grid& part) { append_grid(streamed, part, streamed.empty()); });
    require(printed == streamed, "reading and streaming agree");
  });
  accepts([&] { check_matrix(view_of(read_matrix(path, options).matrix)); });
  check_mixed_grid(path, options, bytes.size());
  accepts([&] { read_side_features(path, options); });
}

void any_table(std::string_view bytes) {
  const std::filesystem::path path = file_with(bytes);
  const ReadOptions read{.threads = 1};
  accepts([&] { check_samples(path, {.transpose = bytes.size() % 7 == 0, .read = read}); });
  accepts([&] { read_triplets(path, {.values = ValueColumn::optional, .read = read}); });
  check_mixed_grid(path, read, bytes.size());
}

void matrix_market(std::string_view bytes) { check_matrix_file(bytes, Format::mtx); }
void npy(std::string_view bytes) { check_matrix_file(bytes, Format::npy); }
void npz(std::string_view bytes) { check_matrix_file(bytes, Format::npz); }

}  // namespace foursplit::fuzz

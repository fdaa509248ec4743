#include "completion/reading.hpp"

namespace foursplit::cli {
namespace {

/// Whether the file has two or three columns, and the model another number. A pipe cannot be looked into.
bool holds_pairs(const completion::Model& model, const std::filesystem::path& path, const ReadOptions& read) {
  std::error_code absent;
  if (!std::filesystem::is_regular_file(path, absent)) return false;
  struct Width {
    std::size_t numbers;
    std::size_t all;
  };
  try {
    stream_grid(path, read, [](Grid& grid) {
      throw Width{grid.columns, grid.columns + (grid.row_names.empty() ? 0 : 1)};
    });
  } catch (const Width& width) {
    return width.all <= 3 && width.numbers != model.size(completion::by_column);
  }
  return false;
}

}  // namespace

TripletOptions reading_for(const completion::Model& model, const std::filesystem::path& path,
                           const std::vector<std::string>& columns, const ReadOptions& read,
                           ValueColumn values) {
  TripletOptions options{.columns = columns, .values = values, .known_names = model.header, .read = read};
  if (model.layout.is_grid && !read.format && columns.empty() && !holds_pairs(model, path, read)) {
    options.read.format = Format::grid;
  }
  return options;
}

}  // namespace foursplit::cli

#include "foursplit/borrow_samples.hpp"
#include "foursplit/ratings.hpp"
#include "foursplit/side_features.hpp"
#include "module.hpp"
#include "options.hpp"

namespace foursplit::python {
namespace {

/// Keeps arrays alive for the library, which may let go of them on any thread.
std::shared_ptr<const void> owner_of(const py::object& arrays) {
  return {arrays.inc_ref().ptr(), [](PyObject* held) {
            const py::gil_scoped_acquire gil;
            Py_DECREF(held);
          }};
}

template <class Number>
std::vector<Number> numbers_in(const py::dict& parts, const char* key) {
  return parts.contains(key) ? vector_of(Array<Number>(parts[key])) : std::vector<Number>();
}

std::vector<std::string> texts_in(const py::dict& parts, const char* key) {
  return parts.contains(key) ? parts[key].cast<std::vector<std::string>>() : std::vector<std::string>();
}

template <class Features>
Samples borrow(const Features& features, const py::dict& parts) {
  const std::vector<double> targets = numbers_in<double>(parts, "targets");
  SampleDetails details = {.names = texts_in(parts, "names"),
                           .labels = texts_in(parts, "labels"),
                           .weights = numbers_in<double>(parts, "weights"),
                           .offsets = numbers_in<double>(parts, "offsets"),
                           .folds = numbers_in<std::int64_t>(parts, "folds"),
                           .events = numbers_in<double>(parts, "events")};
  if (parts.contains("more_targets")) {
    for (const auto& column : parts["more_targets"].cast<std::vector<Array<double>>>())
      details.more_targets.push_back(vector_of(column));
  }
  const py::gil_scoped_release released;
  return borrow_samples(features, targets, details);
}

Samples dense_samples(const Array<double>& values, const py::dict& parts) {
  return borrow(DenseArray{values.shape(0), values.shape(1), values.data(), owner_of(values)}, parts);
}

Samples sparse_samples(std::int64_t rows, const Array<std::int64_t>& starts,
                       const Array<std::int32_t>& indices, const Array<double>& values,
                       const py::dict& parts) {
  if (starts.size() == 0 || starts.at(starts.size() - 1) > std::min(indices.size(), values.size()))
    throw Error("the sparse matrix has fewer entries than its `indptr` says");
  return borrow(SparseArray{rows, starts.size() - 1, vector_of(starts), indices.data(), values.data(),
                            owner_of(py::make_tuple(indices, values))},
                parts);
}

void bind_table(py::module_& module) {
  py::class_<Table>(module, "Table")
      .def(py::init([](std::string name) { return Table{.name = std::move(name)}; }))
      .def_readwrite("row_names", &Table::row_names)
      .def("add_numbers",
           [](Table& table, std::string name, const Array<double>& numbers) {
             table.columns.push_back({.name = std::move(name), .numbers = vector_of(numbers)});
           })
      .def("add_codes",
           [](Table& table, std::string name, const Array<std::int32_t>& codes,
              std::vector<std::string> levels, bool categorical) {
             table.columns.push_back({std::move(name), {}, vector_of(codes), std::move(levels), categorical});
           })
      .def("columns", [](const Table& table) {
        py::list columns;
        for (const TableColumn& column : table.columns)
          columns.append(py::make_tuple(array_of(column.numbers), array_of(column.codes), column.levels));
        return columns;
      });
}

}  // namespace

void bind_data(py::module_& module) {
  bind_table(module);
  py::class_<Samples>(module, "Samples")
      .def(py::init(&dense_samples))
      .def(py::init(&sparse_samples))
      .def_static("of_table", [](const Table& table, const py::dict& arguments) {
        const auto options = data_options_of<SampleOptions>(arguments);
        const py::gil_scoped_release released;
        return make_samples(table, options);
      });
  py::class_<Ratings>(module, "Ratings")
      .def(py::init(
          [](std::vector<std::string> row_ids, std::vector<std::string> column_ids, const py::dict& parts) {
            return make_ratings({.row_ids = std::move(row_ids),
                                 .column_ids = std::move(column_ids),
                                 .rows = numbers_in<std::int64_t>(parts, "rows"),
                                 .columns = numbers_in<std::int64_t>(parts, "columns"),
                                 .values = numbers_in<double>(parts, "values"),
                                 .weights = numbers_in<double>(parts, "weights")});
          }))
      .def("warnings", &Ratings::warnings)
      .def_static("of_table", [](const Table& table, const py::dict& arguments) {
        const auto options = data_options_of<RatingOptions>(arguments);
        const py::gil_scoped_release released;
        return make_ratings(table, options);
      });
  py::class_<SideFeatures>(module, "SideFeatures")
      .def(py::init<const Table&>())
      .def("warnings", &SideFeatures::warnings)
      .def_static(
          "read", [](const std::filesystem::path& path) { return read_side_features(path); }, WithoutGil());
}

}  // namespace foursplit::python

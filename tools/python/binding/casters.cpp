#include "casters.hpp"

#include <cmath>

#include "foursplit/error.hpp"

namespace foursplit::python {
namespace {

/// Ends the walk of a list that holds itself.
constexpr int deepest_nesting = 64;

Facts whole_number_of(py::handle number) {
  int overflow = 0;
  const std::int64_t whole = PyLong_AsLongLongAndOverflow(number.ptr(), &overflow);
  return overflow == 0 ? Facts(whole) : Facts(static_cast<double>(py::float_(py::str(number))));
}

Facts facts_at_depth(py::handle object, int depth) {
  if (depth > deepest_nesting) throw Error("a value is nested too deeply");
  if (object.is_none()) return {};
  if (py::isinstance<py::bool_>(object)) return object.cast<bool>();
  if (py::isinstance<py::int_>(object)) return whole_number_of(object);
  if (py::isinstance<py::float_>(object)) {
    const auto number = object.cast<double>();
    return depth > 0 && std::isnan(number) ? Facts() : Facts(number);
  }
  if (py::isinstance<py::str>(object)) return object.cast<std::string>();
  if (py::hasattr(object, "__fspath__")) return object.cast<std::filesystem::path>().string();
  if (py::isinstance<py::dict>(object)) {
    Facts members = Facts::object();
    for (const auto& [key, value] : object.cast<py::dict>()) {
      members.add(std::string(py::str(key)), facts_at_depth(value, depth + 1));
    }
    return members;
  }
  if (py::hasattr(object, "tolist")) return facts_at_depth(object.attr("tolist")(), depth + 1);
  if (!py::isinstance<py::sequence>(object) || py::isinstance<py::bytes>(object)) {
    throw Error(std::string("a ") + Py_TYPE(object.ptr())->tp_name + " is no number, text, list or dict");
  }
  Facts items = Facts::list();
  for (const py::handle item : object) items.push_back(facts_at_depth(item, depth + 1));
  return items;
}

}  // namespace

py::array matrix_of(const arma::mat& matrix) {
  return Array<double>(std::vector<std::size_t>{matrix.n_rows, matrix.n_cols}, matrix.memptr());
}

py::str text_of(std::string_view text) {
  // NOLINTNEXTLINE(bugprone-suspicious-stringview-data-usage): the size is given.
  PyObject* const decoded = PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace");
  if (decoded == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::str>(decoded);
}

py::object object_of(const Facts& facts) {
  if (facts.is_null()) return py::none();
  if (facts.is_bool()) return py::bool_(facts.boolean());
  if (facts.is_integer()) return facts.number() < 0 ? py::int_(facts.integer()) : py::int_(facts.count());
  if (facts.is_number()) return py::float_(facts.number());
  if (facts.is_text()) return text_of(facts.text());
  if (facts.is_list()) {
    py::list items;
    for (const Facts& item : facts.items()) items.append(object_of(item));
    return items;
  }
  py::dict members;
  for (const auto& [key, value] : facts.members()) members[text_of(key)] = object_of(value);
  return members;
}

Facts facts_of(py::handle object) { return facts_at_depth(object, 0); }

arma::sp_mat sparse_of(py::handle matrix) {
  const py::object entries = matrix.attr("tocoo")();
  const auto [rows, columns] = entries.attr("shape").cast<std::pair<arma::uword, arma::uword>>();
  const auto places = [&entries](const char* axis) {
    return arma::urowvec(vector_of(Array<arma::uword>(entries.attr(axis))));
  };
  const arma::vec values(vector_of(Array<double>(entries.attr("data"))));
  constexpr bool add_repeats = true;
  return {add_repeats, arma::umat(arma::join_cols(places("row"), places("col"))), values, rows, columns};
}

}  // namespace foursplit::python

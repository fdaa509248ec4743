#pragma once

// How the library's values cross to Python and back. Every file of the binding must see the same casters.

#include <pybind11/functional.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

#include <algorithm>
#include <armadillo>

#include "foursplit/facts.hpp"

namespace foursplit::python {

namespace py = pybind11;

using WithoutGil = py::call_guard<py::gil_scoped_release>;

/// The library's argument types, for choosing among its overloads.
using Dense = const arma::mat&;
using Sparse = const arma::sp_mat&;
using Vector = const arma::vec&;

/// An argument that is converted, and so copied, only if its type or order differs.
template <class Number>
using Array = py::array_t<Number, py::array::f_style | py::array::forcecast>;

template <class Number>
std::vector<Number> vector_of(const Array<Number>& array) {
  return {array.data(), array.data() + array.size()};
}

template <class Number>
py::array_t<Number> array_of(const std::vector<Number>& numbers) {
  return py::array_t<Number>(std::ssize(numbers), numbers.data());
}

/// Two-dimensional, even with one column.
py::array matrix_of(const arma::mat& matrix);

/// Bytes that are not UTF-8, as a damaged file or a path may hold, are replaced.
py::str text_of(std::string_view text);

py::object object_of(const Facts& facts);
/// Arrays become lists, and NaN in them null. Throws an Error for an object that JSON could not hold.
Facts facts_of(py::handle object);

arma::sp_mat sparse_of(py::handle matrix);

}  // namespace foursplit::python

namespace pybind11::detail {

template <>
struct type_caster<foursplit::Facts> {
  PYBIND11_TYPE_CASTER(foursplit::Facts, const_name("object"));

  bool load(handle object, bool /*convert*/) {
    value = foursplit::python::facts_of(object);
    return true;
  }
  static handle cast(const foursplit::Facts& facts, return_value_policy /*policy*/, handle /*parent*/) {
    return foursplit::python::object_of(facts).release();
  }
};

/// A matrix of one column is a one-dimensional array.
template <class Matrix>
struct armadillo_caster {  // NOLINT(bugprone-exception-escape): moving a small arma::mat copies it.
  PYBIND11_TYPE_CASTER(Matrix, const_name("numpy.ndarray"));

  bool load(handle object, bool /*convert*/) {
    if (object.is_none()) return false;
    const auto array = foursplit::python::Array<typename Matrix::elem_type>::ensure(object);
    if (!array || array.ndim() > (Matrix::is_col ? 1 : 2)) return false;
    value.set_size(array.ndim() > 0 ? array.shape(0) : 1, array.ndim() > 1 ? array.shape(1) : 1);
    std::copy_n(array.data(), value.n_elem, value.memptr());
    return true;
  }
  static handle cast(const Matrix& matrix, return_value_policy /*policy*/, handle /*parent*/) {
    if (matrix.n_cols != 1) return foursplit::python::matrix_of(matrix).release();
    return array_t<double>(static_cast<ssize_t>(matrix.n_elem), matrix.memptr()).release();
  }
};

// NOLINTBEGIN(bugprone-exception-escape): as above.
template <>
struct type_caster<arma::mat> : armadillo_caster<arma::mat> {};
template <>
struct type_caster<arma::vec> : armadillo_caster<arma::vec> {};

template <>
struct type_caster<arma::sp_mat> {
  PYBIND11_TYPE_CASTER(arma::sp_mat, const_name("scipy.sparse.spmatrix"));

  bool load(handle object, bool /*convert*/) {
    if (!hasattr(object, "tocoo")) return false;
    value = foursplit::python::sparse_of(object);
    return true;
  }
};
// NOLINTEND(bugprone-exception-escape)

}  // namespace pybind11::detail

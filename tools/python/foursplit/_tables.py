"""Arrays and frames as the library's tables. Neither pandas nor polars is imported unless it is given."""

import sys
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import NDArray
from sklearn.utils import check_array

from . import _core

Numbers = NDArray[np.float64]


def _is_instance(data: Any, package: str, kind: str) -> bool:
    return package in sys.modules and isinstance(data, getattr(sys.modules[package], kind))


def is_polars(data: Any) -> bool:
    return _is_instance(data, "polars", "DataFrame") or _is_instance(data, "polars", "Series")


def is_frame(data: Any) -> bool:
    return _is_instance(data, "pandas", "DataFrame") or _is_instance(data, "polars", "DataFrame")


def is_series(data: Any) -> bool:
    return _is_instance(data, "pandas", "Series") or _is_instance(data, "polars", "Series")


def names_of(data: Any) -> list[str] | None:
    """A frame's column names. Like scikit-learn, this takes pandas' default numbers for none."""
    if not is_frame(data) or not any(isinstance(name, str) for name in data.columns):
        return None
    names = [str(name) for name in data.columns]
    if len(set(names)) < len(names):
        raise ValueError(f"the frame has several columns named {Counter(names).most_common(1)[0][0]!r}")
    return names


def holds_numbers(dtype: Any) -> bool:
    return bool(dtype.is_numeric() if hasattr(dtype, "is_numeric") else dtype.kind in "iuf")


def has_row_names(data: Any) -> bool:
    return hasattr(data, "index") and not callable(data.index) and all(isinstance(n, str) for n in data.index)


def columns_of(data: Any) -> list[Any]:
    if not is_frame(data):
        return list(data.T)
    return list(data.get_columns() if is_polars(data) else (column for _, column in data.items()))


def matrix_of(data: Any, name: str = "X", sparse: bool = False) -> Any:
    """A two-dimensional array of real numbers, not copied. The library checks the values."""
    if type(data) is np.ndarray and data.ndim == 2 and data.size > 0 and data.dtype.kind in "iufb":
        return data
    if not scipy.sparse.issparse(data) and np.asarray(data).dtype.kind in "US":
        raise ValueError(f"{name} is an array of text: give numbers, or a data frame with text columns")
    if isinstance(data, np.ma.MaskedArray):
        data = np.ma.filled(data.astype(np.float64), np.nan)
    finite = "ensure_all_finite" if "ensure_all_finite" in check_array.__kwdefaults__ else "force_all_finite"
    return check_array(data, accept_sparse=sparse, dtype=np.float64, input_name=name, **{finite: False})


def text_of(value: Any) -> str:
    """As a file would have it: a whole number has no decimals, whatever its type."""
    if isinstance(value, float | np.floating) and float(value).is_integer():
        return str(int(value))
    return str(value)


def _coded(column: Any) -> tuple[Any, Iterable[Any]]:
    """Each cell's place among the distinct values, or -1 if it is missing; and those values."""
    if _is_instance(column, "pandas", "Series"):
        codes, values = column.factorize()
        return codes, values
    if is_polars(column):
        texts = column.cast(str)
        distinct = texts.drop_nulls().unique().sort()
        return texts.rank("dense").cast(int).fill_null(0).to_numpy() - 1, distinct
    values, codes = np.unique(column, return_inverse=True)
    return codes, values


def add_column(table: Any, name: str, column: Any) -> None:
    if not is_series(column):
        column = np.asarray(column)
    if column.dtype.__class__.__name__.startswith("Complex") or getattr(column.dtype, "kind", "") == "c":
        raise ValueError(f"the column {name!r} holds complex numbers")
    is_pandas = _is_instance(column, "pandas", "Series")
    if holds_numbers(column.dtype):
        numbers = (
            column.to_numpy(np.float64, na_value=np.nan) if is_pandas else np.asarray(column, np.float64)
        )
        # Longer whole numbers are ids, which a float would merge.
        if "int" not in str(column.dtype).lower() or not (np.abs(numbers) >= 2**53).any():
            table.add_numbers(name, numbers)
            return
    codes, values = _coded(column)
    is_category = str(column.dtype).lower().startswith(("categor", "enum"))
    table.add_codes(name, codes, [text_of(value) for value in values], is_category)


def table_of(columns: Sequence[Any], names: Sequence[str] | None, name: str = "X") -> Any:
    table = _core.Table(name)
    for place, column in enumerate(columns):
        add_column(table, names[place] if names else "", column)
    return table


def table_of_data(data: Any, name: str = "X") -> Any:
    return table_of(columns_of(data if is_frame(data) else matrix_of(data, name)), names_of(data), name)


def column_name(column: Any, names: Sequence[str] | None) -> str:
    """The library's name for a column that is given by name, or by position from 0."""
    if isinstance(column, bool | np.bool_):
        raise ValueError("a column goes by its name or its position, not by a mask of True and False")
    if not isinstance(column, int | np.integer):
        return str(column)
    if column < 0 or (names and column >= len(names)):
        raise ValueError(f"there is no column at position {column}")
    return names[int(column)] if names else str(column + 1)


def name_column(arguments: dict[str, Any], keys: Iterable[str], names: Sequence[str] | None) -> None:
    """For the options that take one column."""
    for key in arguments.keys() & keys:
        if isinstance(arguments[key], int | np.integer):
            arguments[key] = column_name(arguments[key], names)


def name_columns(arguments: dict[str, Any], keys: Iterable[str], names: Sequence[str] | None) -> None:
    """For those that take a list."""
    for key in arguments.keys() & keys:
        columns = [arguments[key]] if np.isscalar(arguments[key]) else arguments[key]
        arguments[key] = [text_of(c) if key == "missing" else column_name(c, names) for c in columns]

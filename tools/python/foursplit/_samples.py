"""Features, with whatever else is known of each row, as the library's samples."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import scipy.sparse

from . import _core, _tables

_OPTION_OF_ROLE = {"weights": "weights", "offsets": "offset", "folds": "fold_column", "events": "event"}


@dataclass
class Response:
    """Numeric targets, or one column of labels; and for survival the events."""

    columns: list[Any] = field(default_factory=list)
    names: list[str] = field(default_factory=list)
    events: Any = None


def target_name(y: Any) -> str:
    return y.name if _tables.is_series(y) and isinstance(y.name, str) and y.name else "target"


def features_of(X: Any) -> Any:
    if not _tables.is_frame(X):
        return _tables.matrix_of(X, sparse=True)
    if 0 in X.shape:
        raise ValueError(f"X has the shape {X.shape}, so there is nothing to use")
    if hasattr(X, "sparse") and _tables.names_of(X) is None and all(t.fill_value == 0 for t in X.dtypes):
        return X.sparse.to_coo()
    return X


def _row_numbers(values: Any, name: str, rows: int) -> _tables.Numbers:
    numbers = np.asarray(values, np.float64)
    if numbers.ndim == 0:
        return np.full(rows, numbers)
    if numbers.shape != (rows,):
        raise ValueError(f"{name} has the shape {numbers.shape}, but X has {rows} rows")
    return numbers


def roles_of(rows: int, sample_weight: Any = None, offset: Any = None, folds: Any = None) -> dict[str, Any]:
    roles: dict[str, Any] = {}
    if sample_weight is not None:
        roles["weights"] = _row_numbers(sample_weight, "sample_weight", rows)
    if offset is not None:
        roles["offsets"] = _row_numbers(offset, "offset", rows)
    if folds is not None:
        roles["folds"] = _row_numbers(np.unique(folds, return_inverse=True)[1], "folds", rows)
    return roles


def _borrowed(matrix: Any, names: list[str] | None, response: Response, roles: Mapping[str, Any]) -> Any:
    parts = dict(roles, names=names or [])
    if response.columns and response.columns[0].dtype.kind == "U":
        parts["labels"] = response.columns[0].tolist()
    elif response.columns:
        parts.update(targets=response.columns[0], more_targets=response.columns[1:])
    if not scipy.sparse.issparse(matrix):
        return _core.Samples(matrix, parts)
    columns = matrix.tocsc()
    if not columns.has_canonical_format:
        columns = columns.copy()
        columns.sum_duplicates()
    return _core.Samples(columns.shape[0], columns.indptr, columns.indices, columns.data, parts)


def _of_table(
    X: Any, names: list[str] | None, response: Response, roles: Mapping[str, Any], options: Mapping[str, Any]
) -> Any:
    """The roles and the targets become further columns, under names that X does not have."""
    columns, names, options = _tables.columns_of(X), names and list(names), dict(options)

    def append(column: Any, name: str) -> str:
        columns.append(column)
        if names is None:
            return str(len(columns))
        while name in names:
            name += "_"
        names.append(name)
        return name

    for role, column in roles.items():
        if _OPTION_OF_ROLE[role] in options:
            raise ValueError(f"the {role} are given twice: as an array, and by `{_OPTION_OF_ROLE[role]}`")
        options[_OPTION_OF_ROLE[role]] = append(column, _OPTION_OF_ROLE[role])
    if response.columns:
        options["target"] = ",".join(map(append, response.columns, response.names))
    return _core.Samples.of_table(_tables.table_of(columns, names), options)


def samples_of(
    X: Any,
    names: list[str] | None,
    response: Response,
    roles: Mapping[str, Any],
    options: Mapping[str, Any],
    as_table: bool = False,
) -> Any:
    """Plain numbers are borrowed as they lie. Text, missing cells and options on columns need a table."""
    if response.columns and len(response.columns[0]) != X.shape[0]:
        raise ValueError(f"y has {len(response.columns[0])} rows, but X has {X.shape[0]}")
    if response.events is not None:
        roles = {**roles, "events": response.events}
    if scipy.sparse.issparse(X):
        if options:
            raise ValueError(f"`{next(iter(options))}` needs a frame or a dense array, not a sparse matrix")
        return _borrowed(X, names, response, roles)
    is_frame = _tables.is_frame(X)
    if as_table or options or (is_frame and not all(map(_tables.holds_numbers, X.dtypes))):
        return _of_table(X, names, response, roles, options)
    matrix = X
    if is_frame:
        matrix = X.to_numpy() if _tables.is_polars(X) else X.to_numpy(np.float64, na_value=np.nan)
    try:
        return _borrowed(matrix, names, response, roles)
    except ValueError:  # The library has made a pass over the numbers, so they are searched only now.
        if not np.isnan(matrix).any():
            raise
    return _of_table(X, names, response, roles, options)

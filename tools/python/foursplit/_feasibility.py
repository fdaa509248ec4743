from collections.abc import Mapping
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike
from sklearn.exceptions import ConvergenceWarning

from . import _core, _messages, _tables
from ._model import Model, Report
from ._parameters import FeasibilityParameters


def _plain(part: Any, names: list[str] | None) -> Any:
    """A problem's frames and series go by name, as tables do in a file."""
    if scipy.sparse.issparse(part):
        return part.toarray()
    if _tables.is_series(part):
        return part.to_dict() if names and _tables.has_row_names(part) else part.to_numpy()
    if _tables.is_frame(part):
        if not names or not _tables.names_of(part):
            return part.to_numpy()
        if _tables.has_row_names(part) and set(part.index) == set(names):
            part = part.loc[names]
        return [dict(zip(_tables.names_of(part) or (), row, strict=True)) for row in part.to_numpy().tolist()]
    if isinstance(part, Mapping):
        return {key: _plain(value, names) for key, value in part.items()}
    if isinstance(part, list) and any(isinstance(item, Mapping) or _tables.is_series(item) for item in part):
        return [_plain(item, names) for item in part]
    return part


def _names_of(points: Any) -> list[str] | None:
    if _tables.is_series(points):
        return list(points.index) if _tables.has_row_names(points) else None
    return _tables.names_of(points)


def _table_of(points: Any, name: str) -> Any:
    if points is None:
        return _core.Table(name)
    if _tables.is_series(points):
        return _tables.table_of([[value] for value in points], _names_of(points), name)
    table = _tables.table_of_data(points if _tables.is_frame(points) else np.atleast_2d(points), name)
    if _tables.names_of(points) and _tables.has_row_names(points):
        table.row_names = list(points.index)
    return table


def _orders(data: Any, names: list[str]) -> dict[int, list[int]]:
    """For each axis of a series or a frame that has just these names: each entry's place among them."""
    axes = {np.ndim(data) - 1: _names_of(data)}
    if _tables.is_frame(data) and _tables.has_row_names(data):
        axes[0] = list(data.index)
    places = {name: place for place, name in enumerate(names)}
    return {
        axis: [places[name] for name in labels]
        for axis, labels in axes.items()
        if labels and sorted(labels) == sorted(names)
    }


def _in_order(weights: Any, names: list[str]) -> _tables.Numbers:
    array, orders = np.asarray(weights, np.float64), _orders(weights, names)
    if names and _names_of(weights) and not orders:
        raise ValueError("`near_weights` must have the names of the problem's entries, or none")
    for axis, order in orders.items():
        array = np.take(array, np.argsort(order), axis)
    return array


class Feasibility(Model, FeasibilityParameters):
    """Finds a point in several sets at once, and among such points a cheap or a near one."""

    problem: Mapping[str, Any] | None

    def fit(self, near: Any = None, near_weights: Any = None) -> "Feasibility":
        """`near` is an array, series or frame to stay close to, in which NaN is free."""
        arguments = self._arguments()
        if not isinstance(arguments.pop("problem", None), Mapping):
            raise ValueError("`problem` must be a dict in the words of a problem file")
        problem = dict(self.problem or {})
        names = problem.get("names", _names_of(near))
        problem = _plain(problem, None if names is None or isinstance(names, str) else list(names))
        tables = _table_of(near, "near"), _table_of(near_weights, "near_weights")
        self._keep(*_core.Feasibility.fit(problem, *tables, arguments, self._progress()))
        return self

    @property
    def point_(self) -> _tables.Numbers:
        """The best point found. It is feasible if `status_` says so."""
        return np.asarray(self._fitted.point())

    @property
    def cost_(self) -> float | None:
        return self.facts_.get("cost")

    def _points(self, X: Any) -> Any:
        stacked = not _tables.is_frame(X) and np.ndim(X) == 3
        return _table_of(np.reshape(X, (len(X), -1)) if stacked else X, "X")

    def predict(
        self,
        X: Any,
        *,
        keep_given: bool = False,
        near_weights: ArrayLike | None = None,
        with_status: bool = False,
    ) -> Any:
        """A feasible point near each row, or near one point, in the shape and order of X. NaN is free.

        `keep_given` holds the other entries. `with_status` also returns each point's status.
        """
        run = {key: value for key, value in self._arguments().items() if key in ("n_jobs", "time_limit")}
        names = self.facts_.get("names") or []
        weights = None if near_weights is None else _in_order(near_weights, names)
        points, statuses = self._fitted.repair(self._points(X), keep_given, weights, run)
        if failed := len(statuses) - statuses.count("feasible"):
            _messages.warn(
                [f"no feasible point was found for {failed} of {len(statuses)}"], ConvergenceWarning
            )
        if points.size == np.prod(np.shape(X)):
            points = points.reshape(np.shape(X))
            for axis, order in _orders(X, names).items():
                points = np.take(points, order, axis)
        return (points, np.array(statuses)) if with_status else points

    def evaluate(self, X: Any) -> dict[str, Any]:
        """How many of the points are feasible, and their largest distance to each set."""
        return dict(self._fitted.evaluate(self._points(X)))

    def report(self) -> Report:
        return Report(self._fitted.report(type(self).__name__))


def nearest_correlation(
    matrix: Any, *, min_eigenvalue: float = 0, weights: Any = None, **options: Any
) -> Any:
    """The correlation matrix nearest to an array or a frame, as the same. NaN is an unknown correlation.

    The options are those of `Feasibility`, such as fill="determinant".
    """
    sets = [
        {"type": "psd", "min_eigenvalue": min_eigenvalue},
        {"type": "symmetric"},
        {"type": "diagonal", "values": 1},
    ]
    is_labelled = _tables.is_frame(matrix) and set(getattr(matrix, "index", ())) == set(matrix.columns)
    near = matrix.loc[matrix.columns] if is_labelled else matrix
    repaired = np.atleast_2d(Feasibility({"sets": sets}, **options).fit(near, weights).point_)
    if not _tables.is_frame(matrix):
        return repaired
    if _tables.is_polars(matrix):
        return type(matrix)(repaired, schema=matrix.columns, orient="row")
    if not is_labelled:
        return type(matrix)(repaired, index=matrix.index, columns=matrix.columns)
    return type(matrix)(repaired, index=matrix.columns, columns=matrix.columns).loc[matrix.index]

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from . import _core, _messages, _parameters, _tables
from ._model import Model, Report

Ranking = list[tuple[Any, float]]

_READ_OPTIONS = [option.name for option in _parameters.table("ratings")]


def side_features(arguments: dict[str, Any]) -> list[Any]:
    """Takes the rows' and the columns' features out of the arguments. A named index holds the ids."""
    sides = []
    for name in ("row_features", "column_features"):
        frame = arguments.pop(name, None)
        if frame is None or isinstance(frame, str | os.PathLike):
            sides.append(frame and _core.SideFeatures.read(frame))
            continue
        if not _tables.is_frame(frame):
            raise ValueError(
                f"`{name}` must be a frame whose first column is the id, or the path of such a table"
            )
        if not _tables.is_polars(frame) and frame.index.name is not None:
            frame = frame.reset_index()
        sides.append(_core.SideFeatures(_tables.table_of_data(frame, name)))
    _messages.warn(warning for side in sides if side for warning in side.warnings())
    return sides


def _id_of(name: Any) -> str:
    """As a table's reader has it, without outer spaces."""
    return _tables.text_of(name).strip(" \t")


def _coded_ids(ids: Any) -> tuple[list[str], NDArray[np.intp]]:
    """The distinct ids in the order of their first use, as a file's reader has them, and each one's place."""
    ids = np.ravel(ids)
    if ids.dtype.kind not in "iuf":
        ids = np.array([_id_of(name) for name in ids])
    distinct, first, places = np.unique(ids, return_index=True, return_inverse=True)
    order = np.argsort(first)
    return [_id_of(name) for name in distinct[order]], np.argsort(order)[places]


def _entries(rows: Any, columns: Any, **parts: Any) -> Any:
    (row_ids, parts["rows"]), (column_ids, parts["columns"]) = _coded_ids(rows), _coded_ids(columns)
    return _core.Ratings(row_ids, column_ids, parts)


def _is_whole(name: str) -> bool:
    return name.removeprefix("-").isdecimal() and str(int(name)) == name


def _is_matrix_with_holes(array: Any) -> bool:
    """Two columns of whole numbers beside one with NaN are triplets that lack a value."""
    ids = array[:, :2]
    return bool(np.isnan(array).any() and not (array.shape[1] == 3 and (ids == np.round(ids)).all()))


def _gave_numbers_as_ids(X: Any, model: Any) -> bool:
    if not all(map(_is_whole, model.column_ids())):
        return False
    if not _tables.is_frame(X):
        return True
    names = _tables.names_of(X) or [_tables.column_name(place, None) for place in range(X.shape[1])]
    dtypes = dict(zip(map(str.strip, names), X.dtypes, strict=True))
    dtype = dtypes[model.facts()["input_columns"][1]]
    return _tables.holds_numbers(dtype.categories.dtype if str(dtype) == "category" else dtype)


class MatrixCompletion(Model, _parameters.CompletionParameters):
    """Predicts ratings from the known ones or, with implicit=True, ranks what each row may choose next.

    Ids are matched as text. A matrix's ids are its indices from 0.
    """

    _numbers_as_ids: bool

    def _ratings(self, X: Any, trained_columns: Sequence[str] = ()) -> Any:
        options = {key: value for key, value in self._arguments().items() if key in _READ_OPTIONS}
        X = X if _tables.is_frame(X) else _tables.matrix_of(X, sparse=True)
        if scipy.sparse.issparse(X) or (not _tables.is_frame(X) and _is_matrix_with_holes(X)):
            if options:
                raise ValueError(f"`{next(iter(options))}` needs a frame of triplets, not a matrix")
            if scipy.sparse.issparse(X):
                entries = X.tocoo()
                return _entries(entries.row, entries.col, values=entries.data)
            rows, columns = np.nonzero(~np.isnan(X))
            return _entries(rows, columns, values=X[rows, columns])
        names = _tables.names_of(X)
        _tables.name_columns(options, ["columns"], names)
        _tables.name_column(options, ["weights", "time"], names)
        if names and trained_columns and set(trained_columns) <= set(names):
            options["columns"] = trained_columns
        ratings = _core.Ratings.of_table(_tables.table_of_data(X), options)
        _messages.warn(ratings.warnings())
        return ratings

    def _truth(self, X: Any) -> Any:
        """A frame's columns go by their names in training, if it has those."""
        return self._ratings(X, self.facts_.get("input_columns", ()))

    def fit(
        self, X: Any, y: None = None, *, warm_start: "MatrixCompletion | None" = None
    ) -> "MatrixCompletion":
        """X is a frame or array of (row, column, value), a sparse matrix, or a matrix with NaN for holes.

        `warm_start` is an earlier fit to go on from, which may be this one.
        """
        if y is not None:
            raise ValueError("the values belong in X, as its third column")
        arguments = self._arguments()
        sides = side_features(arguments)
        earlier = None if warm_start is None else warm_start._fitted
        model, outcome = _core.Completion.fit(self._ratings(X), arguments, *sides, earlier, self._progress())
        self._numbers_as_ids = _gave_numbers_as_ids(X, model)
        self._keep(model, outcome)
        return self

    @classmethod
    def _of(cls, model: Any) -> "MatrixCompletion":
        estimator = super()._of(model)
        estimator._numbers_as_ids = all(map(_is_whole, model.column_ids()))
        return estimator

    def predict(self, rows: Any, columns: Any) -> Any:
        """A value for each pair; the two are broadcast. An unknown id falls back on what is known."""
        model = self._fitted
        rows, columns = np.broadcast_arrays(np.asarray(rows), np.asarray(columns))
        values = model.predict(_entries(rows, columns)) if rows.size else np.empty(0)
        return values.reshape(rows.shape)[()]

    def predict_interval(self, rows: Any, columns: Any, level: float = 0.9) -> _tables.Numbers:
        """The lower and the upper end for each pair."""
        pairs = _entries(*np.broadcast_arrays(np.asarray(rows), np.asarray(columns)))
        return np.array(self._fitted.predict_intervals(pairs, level)[:, 1:])

    def _request(self, top: int, options: dict[str, Any]) -> dict[str, Any]:
        for key in options.keys() & {"exclude", "candidates"}:
            ids = [options[key]] if np.isscalar(options[key]) else options[key]
            options[key] = None if ids is None else [_id_of(name) for name in ids]
        return _parameters.given(_parameters.table("recommend"), options | {"top": top})

    def _ranking(self, found: tuple[Iterable[tuple[str, float]], list[str]]) -> Ranking:
        _messages.warn(found[1])
        return [(int(name) if self._numbers_as_ids else name, score) for name, score in found[0]]

    def _history(self, history: Any) -> list[tuple[str, float]]:
        if isinstance(history, Mapping):
            return [(_id_of(column), float(value)) for column, value in history.items()]
        if _tables.is_series(history):
            raise ValueError("a series may hold columns or their values: give `history` as a list or a dict")
        if not self._fitted.arguments().get("implicit"):
            raise ValueError("a model of ratings needs `history` as a dict from each column to its value")
        return [(_id_of(column), 1) for column in ([history] if np.isscalar(history) else history)]

    def recommend(
        self,
        row: Any = None,
        top: int = 10,
        *,
        history: Mapping[Any, float] | Iterable[Any] | None = None,
        **options: Any,
    ) -> Ranking:
        """The best columns for a row, as (column, score).

        `history` holds columns, or their values by column: a new row's, or a known row's further choices.
        The options are `exclude`, `candidates`, `keep_seen` and `min_count`.
        """
        model = self._fitted
        if row is None and history is None:
            raise ValueError("give a row, a history or both")
        entries = None if history is None else self._history(history)
        name = None if row is None else _id_of(row)
        return self._ranking(model.recommend(name, entries, self._request(top, options)))

    def similar(self, column: Any, top: int = 10, **options: Any) -> Ranking:
        """The other columns by the cosine of their factor with this one's. The options are `recommend`'s."""
        return self._ranking(self._fitted.similar(_id_of(column), self._request(top, options)))

    def explain(self, row: Any, column: Any) -> Ranking:
        """The row's own choices that add most to this column's score, and how much."""
        return self._ranking((self._fitted.explain(_id_of(row), _id_of(column)), []))

    def evaluate(self, X: Any, *, top: int | None = None, keep_seen: bool = False) -> dict[str, Any]:
        """The scores that `foursplit evaluate --json` prints. With `top`, lists of that length are scored."""
        return dict(self._fitted.evaluate(self._truth(X), top, keep_seen))

    def score(self, X: Any, y: None = None) -> float:
        """The NDCG of a model of choices, and otherwise minus the root mean squared error."""
        scores = self.evaluate(X)
        return float(scores["ndcg"] if "ndcg" in scores else -scores["rmse"])

    def report(self, X: Any = None) -> Report:
        """The HTML report, with the errors on X if it is given."""
        return Report(self._fitted.report(None if X is None else self._truth(X), type(self).__name__))

    @property
    def row_ids_(self) -> list[str]:
        return list(self._fitted.row_ids())

    @property
    def column_ids_(self) -> list[str]:
        return list(self._fitted.column_ids())

    @property
    def row_factors_(self) -> _tables.Numbers:
        """A row for each of `row_ids_`."""
        return np.asarray(self._fitted.row_factors())

    @property
    def column_factors_(self) -> _tables.Numbers:
        """A row for each of `column_ids_`."""
        return np.asarray(self._fitted.column_factors())

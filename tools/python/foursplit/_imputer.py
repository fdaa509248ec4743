import contextlib
from typing import Any

import numpy as np
from sklearn.base import OneToOneFeatureMixin, TransformerMixin

from . import _core, _messages, _tables
from ._model import Model, Report
from ._parameters import ImputerParameters


def _spelling(cell: Any, number: float) -> str | None:
    with contextlib.suppress(ValueError):
        if isinstance(cell, str) and float(cell) == number:
            return cell
    return None if np.isnan(number) else _tables.text_of(number)


def _restored(original: Any, numbers: Any, codes: Any, levels: list[str]) -> Any:
    """A filled column, in the type of the one that was given."""
    if _tables.holds_numbers(original.dtype):
        filled = numbers if len(numbers) else np.array([*levels, "nan"], np.float64)[codes]
        is_long = np.abs(filled).max() >= 2**53 and "int" in str(original.dtype).lower()
        return original if is_long else filled  # As floats, such ids would lose digits.
    if len(numbers):  # Text that holds numbers. A given cell keeps its spelling, such as 01.
        texts = [_spelling(cell, number) for cell, number in zip(original, numbers, strict=True)]
    else:
        spellings = [*levels, None]
        texts = [spellings[code] for code in codes]
    if _tables.is_polars(original):
        if original.dtype.is_temporal():
            return original
        filled = type(original)(original.name, texts, dtype=str)
        return filled == "true" if original.dtype == bool else filled.cast(original.dtype)
    given = getattr(original.dtype, "categories", original.dropna().unique())
    values: dict[str | None, Any] = {_tables.text_of(value): value for value in given}
    filled = type(original)([values.get(text, text) for text in texts], index=original.index, dtype=object)
    if str(original.dtype) == "category":
        return filled.astype(
            original.cat.add_categories(sorted(set(filter(None, texts)) - values.keys())).dtype
        )
    return filled.astype(original.dtype)


class LowRankImputer(OneToOneFeatureMixin, TransformerMixin, Model, ImputerParameters):  # type: ignore[misc]
    """Fills the holes of a table from a low-rank model of it.

    Text columns are categories and are filled too; dates and identifiers pass through. A frame with such
    columns comes back as a frame, and all else as an array unless `set_output` asks otherwise.
    """

    round: bool

    def _table(self, X: Any) -> tuple[Any, dict[str, Any]]:
        arguments = self._arguments()
        _tables.name_columns(arguments, ["ignore", "categorical", "missing"], _tables.names_of(X))
        return _tables.table_of_data(X), arguments

    def fit(self, X: Any, y: Any = None) -> "LowRankImputer":
        X = X if _tables.is_frame(X) else _tables.matrix_of(X)
        table, arguments = self._table(X)
        grid = _core.Ratings.of_table(table, arguments | {"format": "grid"})
        _messages.warn(grid.warnings())
        model, outcome = _core.Completion.fit(grid, arguments, None, None, None, self._progress())
        self._learn_columns(X)
        self._keep(model, outcome)
        return self

    def transform(self, X: Any) -> Any:
        """X with its holes filled. A frame's columns are matched by name."""
        return self._filled(X, None)

    def draw(self, X: Any, random_state: int = 0) -> Any:
        """X with its holes filled by one draw, for multiple imputation."""
        return self._filled(X, random_state)

    def _filled(self, X: Any, seed: int | None) -> Any:
        model = self._fitted
        X = X if _tables.is_frame(X) else _tables.matrix_of(X)
        self._check_width(X)
        names, fitted_names = _tables.names_of(X), list(getattr(self, "feature_names_in_", ()))
        if names and sorted(names) == sorted(fitted_names):
            X = X[[X.columns[names.index(name)] for name in fitted_names]]
        table, arguments = self._table(X)
        _messages.warn(model.fill(table, bool(self.round), seed, arguments))
        originals = _tables.columns_of(X)
        columns = [
            _restored(original, *parts) for original, parts in zip(originals, table.columns(), strict=True)
        ]
        if all(_tables.holds_numbers(original.dtype) for original in originals):
            return np.column_stack(columns)
        frame = type(X)(dict(zip(X.columns, columns, strict=True)))
        return frame if _tables.is_polars(X) else frame.set_axis(X.index)

    def report(self) -> Report:
        return Report(self._fitted.report(None, type(self).__name__))

    def _more_tags(self) -> dict[str, Any]:
        return {"allow_nan": True}

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        return tags

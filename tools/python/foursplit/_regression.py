"""What the three sparse estimators share."""

import math
import os
from collections.abc import Mapping
from typing import Any, Literal, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.feature_selection import SelectorMixin

from . import _core, _messages, _parameters, _tables
from ._model import Model, Report
from ._samples import Response, features_of, roles_of, samples_of

Self = TypeVar("Self", bound="SparseModel")

_TABLE_OPTIONS = [option.name for option in _parameters.table("samples")] + ["missing"]
_LISTS_OF_COLUMNS = [
    option.name
    for table in ("regression", "samples", "read")
    for option in _parameters.table(table)
    if option.kind == "names"
]


def _take_groups(arguments: dict[str, Any], names: list[str] | None, width: int) -> dict[str, str]:
    if isinstance(arguments.get("groups", ""), str | os.PathLike):
        return {}
    groups = arguments.pop("groups")
    if not hasattr(groups, "items") and len(groups) != width:
        raise ValueError(f"`groups` has {len(groups)} entries, but X has {width} columns")
    pairs = groups.items() if hasattr(groups, "items") else enumerate(groups)
    return {_tables.column_name(column, names): str(group) for column, group in pairs if group is not None}


def _take_bounds(arguments: dict[str, Any], names: list[str] | None) -> dict[str, tuple[float, float]]:
    bounds = arguments.pop("bounds") if isinstance(arguments.get("bounds"), Mapping) else {}
    return {
        _tables.column_name(column, names): (
            -math.inf if low is None else low,
            math.inf if high is None else high,
        )
        for column, (low, high) in bounds.items()
    }


class SparseModel(SelectorMixin, Model):  # type: ignore[misc]
    _loss: str | None = None

    def _response(self, y: Any) -> Response:
        raise NotImplementedError

    def _learn_response(self, y: Any) -> None:
        """Keeps what the model file does not say of the targets."""

    def fit(
        self: Self,
        X: Any,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        *,
        offset: ArrayLike | None = None,
        folds: ArrayLike | None = None,
    ) -> Self:
        """Fits an array, a sparse matrix or a frame. Rows with one value in `folds` are held out together."""
        if y is None:
            raise ValueError(f"{type(self).__name__} requires y to be passed, but the target y is None")
        X = features_of(X)
        names = _tables.names_of(X)
        arguments = self._arguments() | ({"loss": self._loss} if self._loss else {})
        _tables.name_columns(arguments, _LISTS_OF_COLUMNS, names)
        if arguments.get("loss") in ("logistic", "cox") and not self._loss:
            raise ValueError(_core.with_argument_names(f"this loss needs `loss={arguments['loss']}`"))
        if arguments.get("weights") == "balanced" and "balanced" not in (names or ()):
            arguments["balanced"] = bool(arguments.pop("weights"))
        if "positive" in arguments:
            arguments["positive"] = _tables.text_of(arguments["positive"])
        groups, bounds = _take_groups(arguments, names, X.shape[1]), _take_bounds(arguments, names)
        options = {key: arguments[key] for key in _TABLE_OPTIONS if key in arguments}
        if options and not names:  # Some columns may be no inputs, so their order does not tell them apart.
            names = [_tables.column_name(place, None) for place in range(X.shape[1])]
        samples = samples_of(
            X, names, self._response(y), roles_of(X.shape[0], sample_weight, offset, folds), options
        )
        model, outcome = _core.Regression.fit(samples, arguments, groups, bounds, self._progress())

        self._learn_columns(X)
        self._names = names
        self._held_out = model.held_out().values()
        self._keep(model, outcome)
        self._learn_response(y)
        return self

    @classmethod
    def _of(cls: type[Self], model: Any) -> Self:
        estimator = super()._of(model)
        estimator.n_features_in_ = model.inputs()
        estimator._names = None
        estimator._held_out = model.held_out().values()
        return estimator

    def _samples(self, X: Any, y: Any = None, sample_weight: Any = None, offset: Any = None) -> Any:
        X = features_of(X)
        self._check_width(X)
        response = Response() if y is None else self._response(y)
        names = _tables.names_of(X) or self._names
        return samples_of(X, names, response, roles_of(X.shape[0], sample_weight, offset), {})

    def _predictions(self, X: Any, offset: Any, **options: Any) -> Any:
        given = {name: value for name, value in options.items() if value is not None}
        predictions = self._fitted.predict(self._samples(X, offset=offset), given)
        _messages.warn(predictions.warnings)
        return predictions

    def evaluate(
        self,
        X: Any,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        *,
        offset: ArrayLike | None = None,
        **options: Any,
    ) -> dict[str, Any]:
        """The scores that `foursplit evaluate --json` prints. The options are `threshold` and `clip`."""
        given = _parameters.given(_parameters.table("regression_predict"), options)
        scores, warnings = self._fitted.evaluate(self._samples(X, y, sample_weight, offset), given)
        _messages.warn(warnings)
        return dict(scores)

    def report(self, X: Any = None, y: ArrayLike | None = None, *, offset: ArrayLike | None = None) -> Report:
        """The HTML report, with the errors on X and y if they are given."""
        if (X is None) != (y is None):
            raise ValueError("give both X and y, or neither")
        model = self._fitted
        samples = None if X is None else self._samples(X, y, offset=offset)
        page, warnings = model.report(samples, type(self).__name__)
        _messages.warn(warnings)
        return Report(page)

    def export(self, language: Literal["sql", "c", "python"]) -> str:
        """The model as source text that needs nothing of foursplit."""
        return str(self._fitted.source(language))

    def _positions(self) -> dict[str, int]:
        """Of the columns in use, among those of X. The library's own count skips ids and ignored ones."""
        used = self._fitted.used_columns()
        places = {name.strip(): place for place, name in enumerate(self._names or ())}
        return {name: places.get(name, place) for name, place in used.items()}

    def _get_support_mask(self) -> NDArray[np.bool_]:
        positions = list(self._positions().values())
        mask = np.zeros(self.n_features_in_, bool)
        mask[positions] = True
        return mask

    def _by_column(self, values: Mapping[str, Any], outputs: int) -> _tables.Numbers:
        positions = self._positions()
        array = np.zeros((outputs, self.n_features_in_))
        for term, value in values.items():
            name = term if term in positions else term.removesuffix("=True")
            if name not in positions:
                raise AttributeError(
                    f"the term {name!r} is no column of X, so see `selected_` for the coefficients"
                )
            array[:, positions[name]] = value
        return array

    def _coefficient_rows(self) -> _tables.Numbers:
        facts = self.facts_
        return self._by_column(facts["coefficients"], np.size(facts["intercept"]))

    @property
    def selected_(self) -> dict[str, Any]:
        """Each chosen feature, level or term with its coefficient, the most important first."""
        return dict(self.facts_["coefficients"])

    @property
    def feature_importances_(self) -> _tables.Numbers:
        """Each column's share of the model, free of its units."""
        return self._by_column(self.facts_["importance"], 1).ravel()

    @property
    def k_(self) -> int:
        return int(self.facts_["k"])

    @property
    def path_(self) -> dict[str, Any]:
        """A column for each fact of the sizes that were tried, ready for `pandas.DataFrame`."""
        steps = self._fitted.path()
        if not steps:
            raise AttributeError("a fit at a fixed `k` has a path only with path=True")
        columns = {key: [step[key] for step in steps] for key in steps[0]}
        kept = {"intercepts": columns.pop("intercepts"), "coefficients": columns.pop("coefficients")}
        return {key: np.array(values, int if key == "k" else float) for key, values in columns.items()} | kept

    def _held_out_rows(self) -> _tables.Numbers:
        if self._fitted is not None and len(self._held_out) == 0:
            raise AttributeError("held-out predictions need a fit with held_out=True")
        return np.array(self._held_out)

    def _more_tags(self) -> dict[str, Any]:
        return {"allow_nan": True, "requires_y": True}

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = tags.input_tags.sparse = tags.target_tags.required = True
        return tags

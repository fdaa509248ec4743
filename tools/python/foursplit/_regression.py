"""What the three sparse estimators share."""

import math
import os
from collections.abc import Mapping
from typing import Any, Literal, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.feature_selection import SelectorMixin
from sklearn.utils.validation import check_is_fitted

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
    if not hasattr(groups, "items") and np.shape(groups) != (width,):
        raise ValueError(f"`groups` has {np.size(groups)} entries, but X has {width} columns")
    pairs = groups.items() if hasattr(groups, "items") else enumerate(groups)
    return {
        _tables.column_name(column, names): str(group)
        for column, group in pairs
        if group is not None and not (isinstance(group, float) and math.isnan(group))
    }


def _take_bounds(arguments: dict[str, Any], names: list[str] | None) -> dict[str, tuple[float, float]]:
    bounds = arguments.pop("bounds") if isinstance(arguments.get("bounds"), Mapping) else {}
    if any(np.shape(ends) != (2,) for ends in bounds.values()):
        raise ValueError("`bounds` needs a lower and an upper end for each column that it names")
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
        _tables.name_column(arguments, _TABLE_OPTIONS, names)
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
        self._learn_model(model, names)
        self._keep(model, outcome)
        self._learn_response(y)
        return self

    @classmethod
    def _of(cls: type[Self], model: Any) -> Self:
        estimator = super()._of(model)
        estimator.n_features_in_ = model.inputs()
        estimator._learn_model(model, None)
        return estimator

    def _learn_model(self, model: Any, names: list[str] | None) -> None:
        facts = model.facts()
        self._names = names
        self._held_out = model.held_out().values()
        # Only a table's numbers can be codes, or spell a missing cell.
        has_levels = any("=" in term for term in facts["coefficients"].keys() - model.used_columns().keys())
        self._needs_table = has_levels or bool(facts["options"]["missing"] or facts["reference_levels"])

    def _samples(self, X: Any, y: Any = None, sample_weight: Any = None, offset: Any = None) -> Any:
        X = features_of(X)
        self._check_width(X)
        response = Response() if y is None else self._response(y)
        names = _tables.names_of(X) or self._names
        # A column that is no input may hold the offsets.
        as_table = self._needs_table or X.shape[1] > self._fitted.inputs()
        return samples_of(X, names, response, roles_of(X.shape[0], sample_weight, offset), {}, as_table)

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

    def transform(self, X: Any) -> Any:
        """The columns of X that the model uses. They go by position, as in any selector."""
        names = _tables.names_of(X)
        if names and not hasattr(self, "feature_names_in_"):  # With them, scikit-learn checks the order.
            for name, place in self._positions().items():
                if name in names and names.index(name) != place:
                    raise ValueError(f"the column {name!r} must be at position {place}, as it was in the fit")
        return super().transform(X)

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
        check_is_fitted(self)
        if len(self._held_out) == 0:
            raise AttributeError("held-out predictions need a fit with held_out=True")
        return np.array(self._held_out)

    def _more_tags(self) -> dict[str, Any]:
        return {"allow_nan": True, "requires_y": True}

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = tags.input_tags.sparse = tags.target_tags.required = True
        return tags

"""What every estimator has: its fitted model, and how that is saved, pickled and described."""

import html
import os
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import numpy as np
from sklearn.base import BaseEstimator
from sklearn.exceptions import NotFittedError

from . import _core, _messages, _tables
from ._parameters import Parameters

Self = TypeVar("Self", bound="Model")


class Report(str):
    """An HTML document, which a notebook shows inline."""

    def _repr_html_(self) -> str:
        return (
            f'<iframe sandbox srcdoc="{html.escape(self)}" style="width:100%;height:48em;border:0"></iframe>'
        )


class Model(Parameters, BaseEstimator):  # type: ignore[misc]
    _model: Any
    verbose: int

    def __sklearn_is_fitted__(self) -> bool:
        return "_model" in vars(self)

    @property
    def _fitted(self) -> Any:
        try:
            return self._model
        except AttributeError:
            raise NotFittedError(f"This {type(self).__name__} is not fitted yet: call `fit` first.") from None

    def _progress(self) -> Callable[[str, float], None] | None:
        return _messages.stage_printer() if self.verbose else None

    def _learn_columns(self, X: Any) -> None:
        self.n_features_in_ = X.shape[1]
        self.__dict__.pop("feature_names_in_", None)
        if names := _tables.names_of(X):
            self.feature_names_in_ = np.array(names, object)

    def _check_width(self, X: Any) -> None:
        """In scikit-learn's words. The library matches columns that have names."""
        width = getattr(self, "n_features_in_", X.shape[1])
        if X.shape[1] != width and _tables.names_of(X) is None:
            name = type(self).__name__
            raise ValueError(
                f"X has {X.shape[1]} features, but {name} is expecting {width} features as input"
            )

    def _keep(self, model: Any, outcome: Mapping[str, Any]) -> None:
        self._model = model
        self.notes_ = outcome["notes"]
        _messages.tell(outcome, bool(self.verbose))

    @classmethod
    def _of(cls: type[Self], model: Any) -> Self:
        """An estimator of a saved model, with its options as they were given, but for those on the data."""
        asked = model.arguments()
        names = {parameter.name for parameter in cls._parameters}
        estimator = cls(**{name: value for name, value in asked.items() if name in names})
        estimator._model = model
        estimator.notes_ = []
        return estimator

    @property
    def facts_(self) -> dict[str, Any]:
        """All that `foursplit inspect --json` prints, with each "auto" resolved."""
        facts: dict[str, Any] = self._fitted.facts()
        return facts

    @property
    def status_(self) -> str:
        return str(self.facts_["status"])

    @property
    def n_iter_(self) -> int:
        """The number of four-operator steps."""
        return int(self.facts_["iterations"])

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the model file that `foursplit.load`, the command line and C++ all open."""
        self._fitted.save(path)

    def __getstate__(self) -> dict[str, Any]:
        state = dict(super().__getstate__())
        if "_model" in state:
            state["_model"] = state["_model"].to_bytes()
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        defaults = {parameter.name: parameter.default for parameter in self._parameters}
        state = defaults | state  # A later release has more parameters.
        if "_model" in state:
            state["_model"] = _core.from_bytes(state["_model"])
        super().__setstate__(state)

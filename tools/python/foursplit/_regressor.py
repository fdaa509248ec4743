from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import RegressorMixin
from sklearn.utils import check_array

from . import _tables
from ._parameters import RegressorParameters
from ._regression import SparseModel
from ._samples import Response, target_name


def _flat_if_single(columns: _tables.Numbers) -> _tables.Numbers:
    return columns.ravel() if columns.shape[1] == 1 else columns


class SparseRegressor(RegressorMixin, SparseModel, RegressorParameters):  # type: ignore[misc]
    """A regression on the best k features, and a selector of them. The columns of a wide y share them."""

    def _response(self, y: Any) -> Response:
        targets = check_array(y, ensure_2d=False, dtype=np.float64, input_name="y")
        columns = list(targets.reshape(len(targets), -1).T)
        name = target_name(y)
        numbered = [name] if len(columns) == 1 else [f"{name}_{place + 1}" for place in range(len(columns))]
        return Response(columns, [name.replace(",", " ") for name in _tables.names_of(y) or numbered])

    def predict(
        self, X: Any, *, offset: ArrayLike | None = None, clip: bool | None = None
    ) -> _tables.Numbers:
        """A frame's columns are matched by name. `clip` holds each input within its training range."""
        return _flat_if_single(self._predictions(X, offset, clip=clip).values())

    def predict_interval(
        self, X: Any, level: float = 0.9, *, offset: ArrayLike | None = None, clip: bool | None = None
    ) -> _tables.Numbers:
        """The lower and the upper end for each row, from the residuals of cross-validation."""
        return np.column_stack(self._predictions(X, offset, interval=level, clip=clip).ends())

    @property
    def coef_(self) -> _tables.Numbers:
        """For each column of X, in its units; with several targets, a row for each."""
        return _flat_if_single(self._coefficient_rows().T).T

    @property
    def intercept_(self) -> float | _tables.Numbers:
        intercept = self.facts_["intercept"]
        return np.array(intercept) if isinstance(intercept, list) else float(intercept)

    @property
    def held_out_(self) -> _tables.Numbers:
        """Each training row's prediction by the folds that did not see it."""
        return _flat_if_single(self._held_out_rows())

    def _more_tags(self) -> dict[str, Any]:
        return {"multioutput": True}

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.target_tags.multi_output = True
        return tags

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _tables
from ._parameters import CoxParameters
from ._regression import SparseModel
from ._samples import Response


def _fields_of(y: Any) -> list[Any]:
    if _tables.is_frame(y):
        return [np.asarray(column) for column in _tables.columns_of(y)]
    array = np.asarray(y)
    if array.dtype.names:
        return [array[name] for name in array.dtype.names]
    if array.ndim != 1 or array.dtype == bool:
        return []
    return [np.ones(len(array), bool), array.astype(np.float64)]


class SparseCox(SparseModel, CoxParameters):
    """Cox's proportional hazards on the best k features, and a selector of them.

    y is scikit-survival's structured array, or a frame, of a boolean event and a time. A plain vector holds
    times that were all observed.
    """

    _loss = "cox"

    def _response(self, y: Any) -> Response:
        fields = _fields_of(y)
        events = [field for field in fields if field.dtype == bool]
        times = [field for field in fields if field.dtype.kind in "iuf"]
        if (len(fields), len(events), len(times)) != (2, 1, 1):
            raise ValueError(
                "y must be a structured array or a frame with two fields: a boolean event, and a time"
            )
        return Response([times[0].astype(np.float64)], ["time"], events[0].astype(np.float64))

    def predict(
        self, X: Any, *, offset: ArrayLike | None = None, clip: bool | None = None
    ) -> _tables.Numbers:
        """The logarithm of each row's relative hazard."""
        return np.ravel(self._predictions(X, offset, clip=clip).values())

    def score(self, X: Any, y: ArrayLike, sample_weight: ArrayLike | None = None) -> float:
        """Harrell's concordance."""
        return float(self.evaluate(X, y, sample_weight)["concordance"])

    @property
    def coef_(self) -> _tables.Numbers:
        return self._coefficient_rows().ravel()

    @property
    def held_out_(self) -> _tables.Numbers:
        """Each training row's prediction by the folds that did not see it."""
        return self._held_out_rows().ravel()

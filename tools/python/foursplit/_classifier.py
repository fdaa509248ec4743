from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import ClassifierMixin
from sklearn.utils import assert_all_finite, column_or_1d
from sklearn.utils.multiclass import check_classification_targets

from . import _tables
from ._parameters import ClassifierParameters
from ._regression import SparseModel
from ._samples import Response, target_name


def _number_or_text(label: str) -> float | str:
    try:
        number = float(label)
    except ValueError:
        return label.strip()
    return label.strip() if "_" in label else number  # Only Python reads 1_0 as a number.


def _as_given(labels: NDArray[Any]) -> NDArray[Any]:
    """As the library is given them: numbers, or text."""
    return labels.astype(np.float64 if labels.dtype.kind in "iuf" else str)


class SparseClassifier(ClassifierMixin, SparseModel, ClassifierParameters):  # type: ignore[misc]
    """A logistic regression of two or more classes on the best k features, and a selector of them."""

    _loss = "logistic"

    def _response(self, y: Any) -> Response:
        labels = column_or_1d(y, warn=True)
        assert_all_finite(labels, input_name="y")
        check_classification_targets(labels)
        return Response([_as_given(labels)], [target_name(y)])

    def _keep_classes(self, labels: NDArray[Any]) -> None:
        """From the labels in the library's order. scikit-learn wants them sorted."""
        self._labels = labels
        self._order = np.argsort(labels)
        self.classes_ = labels[self._order]

    def _learn_response(self, y: Any) -> None:
        labels = np.unique(np.asarray(y))
        places = {_number_or_text(label): place for place, label in enumerate(_as_given(labels).astype(str))}
        self._keep_classes(labels[[places[_number_or_text(name)] for name in self._model.classes()]])

    @classmethod
    def _of(cls, model: Any) -> "SparseClassifier":
        estimator = super()._of(model)
        names = model.classes()
        numbers = [label for label in map(_number_or_text, names) if isinstance(label, float)]
        if sorted(names) == ["False", "True"]:
            estimator._keep_classes(np.array(names) == "True")
        elif len(numbers) == len(names):
            estimator._keep_classes(np.array(numbers, int if all(map(float.is_integer, numbers)) else float))
        else:
            estimator._keep_classes(np.array(names, object))
        return estimator

    def predict(
        self,
        X: Any,
        *,
        threshold: float | None = None,
        offset: ArrayLike | None = None,
        clip: bool | None = None,
    ) -> NDArray[Any]:
        """The likeliest class or, of two, the positive one from the probability `threshold` on."""
        places: NDArray[np.int64] = self._predictions(X, offset, threshold=threshold, clip=clip).classes()
        return np.take(self._labels, places)

    def predict_proba(
        self, X: Any, *, offset: ArrayLike | None = None, clip: bool | None = None
    ) -> _tables.Numbers:
        """A column for each of `classes_`."""
        return np.take(self._predictions(X, offset, clip=clip).values(), self._order, axis=1)

    def _by_class(self, rows: _tables.Numbers) -> _tables.Numbers:
        """Of two classes, scikit-learn's one row is the log-odds of the last."""
        if len(self._order) > 2:
            return np.take(rows, self._order, axis=0)
        return rows if self._fitted.classes()[self._order[1]] == self.facts_["positive"] else 0 - rows

    @property
    def coef_(self) -> _tables.Numbers:
        """A row for each class, or one for two classes, in the units of X."""
        return self._by_class(self._coefficient_rows())

    @property
    def intercept_(self) -> _tables.Numbers:
        return self._by_class(np.atleast_1d(self.facts_["intercept"]))

    @property
    def held_out_(self) -> _tables.Numbers:
        """Each training row's probabilities by the folds that did not see it."""
        return np.take(self._held_out_rows(), self._order, axis=1)

import os

from . import _core
from ._classifier import SparseClassifier
from ._completion import MatrixCompletion
from ._cox import SparseCox
from ._feasibility import Feasibility
from ._imputer import LowRankImputer
from ._regressor import SparseRegressor

Estimator = SparseRegressor | SparseClassifier | SparseCox | MatrixCompletion | LowRankImputer | Feasibility


def load(path: str | os.PathLike[str]) -> Estimator:
    """Opens a model file of any kind and release, whether Python, C++ or the command line wrote it."""
    model = _core.load(path)
    if isinstance(model, _core.Feasibility):
        return Feasibility._of(model)
    if isinstance(model, _core.Completion):
        return LowRankImputer._of(model) if model.facts()["grid"] else MatrixCompletion._of(model)
    loss = model.facts()["options"]["loss"]
    if loss == "logistic":
        return SparseClassifier._of(model)
    return SparseCox._of(model) if loss == "cox" else SparseRegressor._of(model)

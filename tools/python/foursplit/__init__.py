"""Sparse regression, low-rank completion and nonconvex feasibility, as scikit-learn estimators."""

from . import _core, sets, terms
from ._classifier import SparseClassifier
from ._completion import MatrixCompletion
from ._cox import SparseCox
from ._feasibility import Feasibility, nearest_correlation
from ._imputer import LowRankImputer
from ._load import load
from ._regressor import SparseRegressor
from ._solver import Solution, solve

__version__: str = _core.version

__all__ = [
    "Feasibility",
    "LowRankImputer",
    "MatrixCompletion",
    "Solution",
    "SparseClassifier",
    "SparseCox",
    "SparseRegressor",
    "load",
    "nearest_correlation",
    "sets",
    "solve",
    "terms",
]

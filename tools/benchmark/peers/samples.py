"""Reads the regression benchmark's files for the Python peers."""

from typing import Any

import numpy as np
from sklearn.datasets import load_svmlight_file


def read_samples(path: str, width: int | None = None) -> tuple[Any, Any]:
    """A .npy matrix with its targets beside it, or LIBSVM text."""
    if path.endswith(".npy"):
        return np.load(path), np.load(path.removesuffix(".npy") + "-targets.npy")
    features, targets = load_svmlight_file(path, zero_based=False, n_features=width)
    return features.tocsc(), targets

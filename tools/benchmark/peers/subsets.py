"""subsets.py abess|omp LOSS K|auto MAX_K THREADS FILE...: fits each file, and prints the models."""

import json
import sys
import time
from importlib.metadata import version
from typing import Any

import abess
import numpy as np
from samples import read_samples
from scipy import sparse
from sklearn.linear_model import OrthogonalMatchingPursuit

DENSE_LIMIT = 10**8


def fit(method: str, loss: str, k: str, max_k: int, threads: int, path: str) -> dict[str, Any]:
    features, targets = read_samples(path)
    # OMP takes dense data alone, and abess is far faster on it.
    if sparse.issparse(features) and np.prod(features.shape) < DENSE_LIMIT:
        features = features.toarray()
    if method == "omp":
        model = OrthogonalMatchingPursuit(n_nonzero_coefs=int(k))
    else:
        kind = abess.LogisticRegression if loss == "logistic" else abess.LinearRegression
        sizes = {"support_size": range(max_k + 1), "cv": 5} if k == "auto" else {"support_size": [int(k)]}
        model = kind(thread=threads, **sizes)
    targets = (targets > 0).astype(int) if loss == "logistic" else targets
    # The first call loads code, which is no part of a fit's time.
    type(model)().fit(np.random.default_rng(0).normal(size=(40, 10)), np.arange(40) % 2)
    start = time.perf_counter()
    model.fit(features, targets)
    seconds = time.perf_counter() - start
    values = np.ravel(model.coef_)
    return {
        "fit_seconds": seconds,
        "intercept": float(np.ravel(model.intercept_)[0]),
        "coefficients": {str(j + 1): values[j] for j in np.flatnonzero(values)},
    }


if __name__ == "__main__":
    method, loss, k, max_k, threads, *paths = sys.argv[1:]
    models = [fit(method, loss, k, int(max_k), int(threads), path) for path in paths]
    release = abess.__version__ if method == "abess" else f"of scikit-learn {version('scikit-learn')}"
    print(json.dumps(models[0] | {"models": models, "version": release}))

"""estimator.py X.npy Y.npy K: times the Python package's fit, and one row's prediction beside Lasso's."""

import json
import resource
import sys
import time
import timeit
from typing import Any

import numpy as np
from sklearn.linear_model import Lasso

import foursplit


def peak_mb() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def row_seconds(model: Any, row: Any) -> float:
    return min(timeit.repeat(lambda: model.predict(row), number=200, repeat=5)) / 200


def main() -> None:
    X, y = np.load(sys.argv[1]), np.load(sys.argv[2])
    foursplit.SparseRegressor(k=1).fit(X[:20, :5], y[:20])  # The first call loads code.
    before, start = peak_mb(), time.perf_counter()
    model = foursplit.SparseRegressor(k="auto" if sys.argv[3] == "auto" else int(sys.argv[3])).fit(X, y)
    result = {
        "fit_seconds": time.perf_counter() - start,
        "added_share": (peak_mb() - before) * 2**20 / X.nbytes,
    }
    row = np.ascontiguousarray(X[:1])
    lasso = Lasso(alpha=1).fit(X[:100], y[:100])
    print(
        json.dumps(
            result | {"row_seconds": row_seconds(model, row), "lasso_row_seconds": row_seconds(lasso, row)}
        )
    )


if __name__ == "__main__":
    main()

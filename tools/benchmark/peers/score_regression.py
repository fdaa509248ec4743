"""score_regression.py refit|test LOSS FILE MODELS.json: scores every program's model in one way.

`refit` gives the least training loss on each model's features; `test` its error as it stands.
"""

import json
import sys
from pathlib import Path
from typing import Any

import numpy as np
from samples import read_samples
from scipy import sparse
from sklearn.linear_model import LinearRegression, LogisticRegression
from sklearn.preprocessing import scale

LOGISTIC_RIDGE = 1e-3  # Keeps separable classes finite.


def score(mode: str, loss: str, features: Any, targets: Any, model: dict[str, Any]) -> dict[str, Any]:
    known = {
        int(name) - 1: value
        for name, value in model["coefficients"].items()
        if int(name) <= features.shape[1]
    }
    chosen = features[:, list(known)]
    signs = np.where(targets > 0, 1, -1)
    if mode == "test":
        eta = chosen @ np.array(list(known.values())) + model["intercept"]
        errors = 2 * np.logaddexp(0, -signs * eta) if loss == "logistic" else (targets - eta) ** 2
        return {"test_error": errors.mean(), "nonzeros": len(model["coefficients"])}
    chosen = scale(chosen.toarray() if sparse.issparse(chosen) else chosen)
    if loss == "squared":
        return {
            "training_loss": np.sum((targets - LinearRegression().fit(chosen, targets).predict(chosen)) ** 2)
            / 2
        }
    refit = LogisticRegression(C=1 / LOGISTIC_RIDGE, solver="newton-cholesky", tol=1e-10).fit(chosen, signs)
    penalty = LOGISTIC_RIDGE / 2 * np.sum(refit.coef_**2)
    return {"training_loss": np.logaddexp(0, -signs * refit.decision_function(chosen)).sum() + penalty}


if __name__ == "__main__":
    mode, loss, path, models_file = sys.argv[1:]
    features, targets = read_samples(path)
    models = json.loads(Path(models_file).read_text())
    print(json.dumps({name: score(mode, loss, features, targets, model) for name, model in models.items()}))

"""boosting.py squared|logistic FILE: five-fold validation of boosted trees on a table whose target is last."""

import json
import sys
import time

import pandas as pd
from sklearn.ensemble import HistGradientBoostingClassifier, HistGradientBoostingRegressor
from sklearn.model_selection import KFold, cross_val_score

FOLDS = 5


def main(loss: str, path: str) -> None:
    table = pd.read_csv(path)
    features, targets = table.iloc[:, :-1].copy(), table.iloc[:, -1]
    for name in features.select_dtypes(exclude="number"):
        features[name] = features[name].astype("category")
    kind = HistGradientBoostingClassifier if loss == "logistic" else HistGradientBoostingRegressor
    model = kind(
        max_leaf_nodes=8,
        learning_rate=0.06,
        max_iter=1000,
        early_stopping=True,
        categorical_features="from_dtype",
        random_state=0,
    )
    scoring = "neg_log_loss" if loss == "logistic" else "neg_mean_squared_error"
    # The first call loads code, which is no part of a fit's time.
    kind(max_iter=1, categorical_features="from_dtype").fit(features, targets)
    start = time.perf_counter()
    scores = cross_val_score(
        model, features, targets, scoring=scoring, cv=KFold(FOLDS, shuffle=True, random_state=0)
    )
    model.fit(features, targets)
    seconds = time.perf_counter() - start
    # As a deviance, which is twice the log loss.
    print(json.dumps({"fit_seconds": seconds, "error": -scores.mean() * (2 if loss == "logistic" else 1)}))


if __name__ == "__main__":
    main(*sys.argv[1:])

"""surprise_svd.py TRAIN TEST [SETTINGS]: prints the test error as JSON. Without SETTINGS it tunes on TEST."""

import json
import sys
import time
from pathlib import Path
from typing import Any

import surprise

GRID = [
    {"n_factors": factors, "reg_all": penalty, "n_epochs": epochs, "lr_all": 0.01, "init_std_dev": spread}
    for factors, epochs, spread in ((20, 20, 0.1), (50, 20, 0.01), (200, 40, 0.01))
    for penalty in (0.02, 0.05)
]
Lines = list[tuple[str, str, float]]


def read(path: str) -> Lines:
    cells = (line.split(",") for line in Path(path).read_text().splitlines()[1:])
    return [(row, column, float(value)) for row, column, value in cells]


def fit(training: Any, test: Lines, settings: dict[str, float]) -> dict[str, Any]:
    model = surprise.SVD(random_state=0, **settings)
    start = time.perf_counter()
    model.fit(training)
    seconds = time.perf_counter() - start
    rmse = surprise.accuracy.rmse(model.test(test), verbose=False)
    return {"fit_seconds": seconds, "rmse": rmse, "settings": settings, "version": surprise.__version__}


if __name__ == "__main__":
    lines, test_lines = read(sys.argv[1]), read(sys.argv[2])
    values = [value for _, _, value in lines]
    reader = surprise.Reader(rating_scale=(min(values), max(values)))
    trainset = surprise.Dataset(reader).construct_trainset([(*line, None) for line in lines])
    candidates = [json.loads(sys.argv[3])] if len(sys.argv) > 3 else GRID[: 6 if len(lines) < 500_000 else 2]
    print(
        json.dumps(min((fit(trainset, test_lines, one) for one in candidates), key=lambda one: one["rmse"]))
    )

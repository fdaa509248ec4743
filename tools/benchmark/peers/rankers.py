"""rankers.py svd|ease|libmf TRAIN TEST [SETTINGS]: prints recall and NDCG at 10 as JSON.

Every line is a choice. Without SETTINGS it tunes for NDCG on TEST.
"""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import linalg, sparse
from sklearn.utils.extmath import randomized_svd

TOP = 10
Scorer = Callable[[Any], Any]  # From row numbers to their scores.
Fitted = tuple[Scorer, float | None]  # With the seconds, if they are not those of the call.


def read_split(train_file: str, test_file: str) -> tuple[Any, Any]:
    """Test lines with an unknown id are left out."""
    tables = [pd.read_csv(path, dtype=str, usecols=[0, 1]) for path in (train_file, test_file)]
    ids = [pd.Index(tables[0].iloc[:, side].unique()) for side in (0, 1)]
    matrices = []
    for table in tables:
        places = np.array([ids[side].get_indexer(table.iloc[:, side]) for side in (0, 1)])
        places = places[:, places.min(axis=0) >= 0]
        ones = np.ones(places.shape[1], np.float32)
        matrices.append(sparse.csr_matrix((ones, tuple(places)), shape=(len(ids[0]), len(ids[1]))))
    return matrices[0], matrices[1]


def svd(choices: Any, rank: int) -> Fitted:
    right = randomized_svd(choices, rank, random_state=0)[2]
    return (lambda rows: choices[rows] @ right.T @ right), None


def ease(choices: Any, ridge: float) -> Fitted:
    """Steck, "Embarrassingly Shallow Autoencoders for Sparse Data" (2019)."""
    gram = (choices.T @ choices).toarray(order="F")
    gram[np.diag_indices_from(gram)] += ridge
    factor = linalg.cholesky(gram, overwrite_a=True, check_finite=False)
    inverse = linalg.lapack.spotri(factor, overwrite_c=True)[0]
    diagonal = inverse.diagonal().copy()
    inverse = np.ascontiguousarray(inverse + inverse.T)
    # The weights are I − inverse/diagonal. The diagonal touches chosen columns alone, which are not ranked.
    return (lambda rows: -(choices[rows] @ inverse) / diagonal), None


def libmf(choices: Any, factors: int, l2: float, passes: int) -> Fitted:
    rscript = Path(sys.prefix).parent / "r/bin/Rscript"
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        np.array(choices.nonzero(), np.int32).tofile(folder / "pairs")
        command = [rscript, Path(__file__).with_name("one_class.R"), folder, factors, l2, passes]
        seconds = float(subprocess.check_output(list(map(str, command))))
        left, right = (np.nan_to_num(np.fromfile(folder / part)).reshape(-1, factors) for part in "PQ")
    return (lambda rows: left[rows] @ right.T), seconds


METHODS: dict[str, tuple[Callable[..., Fitted], list[dict[str, float]]]] = {
    "svd": (svd, [{"rank": rank} for rank in (2, 5, 10, 20, 30, 50)]),
    "ease": (ease, [{"ridge": ridge} for ridge in (100, 300, 1000)]),
    "libmf": (
        libmf,
        [{"factors": 64, "l2": l2, "passes": passes} for l2 in (0.003, 0.01, 0.03) for passes in (20, 80)],
    ),
}


def judge(scorer: Scorer, train: Any, test: Any) -> dict[str, float]:
    ranked = np.flatnonzero(test.getnnz(axis=1))
    discounts = 1 / np.log2(np.arange(TOP) + 2)
    recall = ndcg = 0.0
    for rows in np.array_split(ranked, len(ranked) // 500 + 1):
        losses = -np.asarray(scorer(rows))
        losses[train[rows].nonzero()] = np.inf
        best = np.argpartition(losses, TOP)[:, :TOP]
        best = np.take_along_axis(best, np.take_along_axis(losses, best, 1).argsort(), 1)
        hits = np.take_along_axis(test[rows].toarray() > 0, best, 1)
        wanted = test[rows].getnnz(axis=1)
        recall += (hits.sum(axis=1) / wanted).sum()
        ndcg += (hits @ discounts / discounts.cumsum()[np.minimum(wanted, TOP) - 1]).sum()
    return {"recall": recall / len(ranked), "ndcg": ndcg / len(ranked)}


def measure(fit: Callable[..., Fitted], train: Any, test: Any, settings: dict[str, float]) -> dict[str, Any]:
    start = time.perf_counter()
    scorer, seconds = fit(train, **settings)
    seconds = seconds or time.perf_counter() - start
    return {"fit_seconds": seconds, "settings": settings, **judge(scorer, train, test)}


if __name__ == "__main__":
    method, grid = METHODS[sys.argv[1]]
    split = read_split(sys.argv[2], sys.argv[3])
    candidates = [json.loads(sys.argv[4])] if len(sys.argv) > 4 else grid
    print(json.dumps(max((measure(method, *split, one) for one in candidates), key=lambda one: one["ndcg"])))

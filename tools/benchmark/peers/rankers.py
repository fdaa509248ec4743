"""rankers.py popular|svd|ease|libmf TRAIN TEST: prints recall and NDCG at 10 as JSON.

Every pair is one choice. It tunes for NDCG on an inner split of TRAIN and refits, and times all those fits.
"""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import linalg, sparse
from sklearn.utils.extmath import randomized_svd

TOP = 10
Scorer = Callable[[Any], Any]  # From row numbers to their scores.
Fitted = tuple[Scorer, float | None]  # With the seconds, if they are not those of the call.


@dataclass
class Split:
    """Matrices of 0 and 1, and the age in days of each training choice, in the order of `choices.indices`."""

    choices: Any
    ages: Any
    wanted: Any


def make_split(train: Any, test: Any) -> Split:
    """Test lines with an unknown id, or with a pair of the training lines, are left out."""
    ids = [pd.Index(train.iloc[:, side].unique()) for side in (0, 1)]

    def matrix(table: Any, values: Any) -> Any:
        places = np.array([ids[side].get_indexer(table.iloc[:, side]) for side in (0, 1)])
        known = places.min(axis=0) >= 0
        return sparse.csr_matrix((values[known], tuple(places[:, known])), shape=tuple(map(len, ids)))

    pairs = train.drop_duplicates(list(train.columns[:2]), keep="last")
    times = pairs["time"].to_numpy(float) if "time" in pairs else np.zeros(len(pairs))
    dated = matrix(pairs, 1 + (times.max() - times) / 86400)
    choices = dated.sign().astype(np.float32)
    tested = matrix(test, np.ones(len(test))).sign()
    return Split(choices, dated.data - 1, tested - tested.multiply(choices))


def inner_split(train: Any) -> Split:
    """Holds out the latest fifth or, without times, every tenth line."""
    if "time" in train:
        times = train["time"].to_numpy(float)
        held = times > np.quantile(times, 0.8)
    else:
        held = np.arange(len(train)) % 10 == 9
    return make_split(train[~held], train[held])


def popular(split: Split, half_life: float) -> Fitted:
    counts = np.bincount(split.choices.indices, 0.5 ** (split.ages / half_life))
    return (lambda rows: np.tile(counts, (len(rows), 1))), None


def svd(split: Split, rank: int) -> Fitted:
    choices = split.choices
    right = randomized_svd(choices, rank, random_state=0)[2]
    return (lambda rows: choices[rows] @ right.T @ right), None


def ease(split: Split, ridge: float) -> Fitted:
    """Steck, "Embarrassingly Shallow Autoencoders for Sparse Data" (2019)."""
    choices = split.choices
    gram = (choices.T @ choices).toarray(order="F")
    gram[np.diag_indices_from(gram)] += ridge
    factor = linalg.cholesky(gram, overwrite_a=True, check_finite=False)
    inverse = linalg.lapack.spotri(factor, overwrite_c=True)[0]
    diagonal = inverse.diagonal().copy()
    inverse = np.ascontiguousarray(inverse + inverse.T)
    # The weights are I − inverse/diagonal. The diagonal touches chosen columns alone, which are not ranked.
    return (lambda rows: -(choices[rows] @ inverse) / diagonal), None


def libmf(split: Split, factors: int, l2: float, passes: int) -> Fitted:
    rscript = Path(sys.prefix).parent / "r/bin/Rscript"
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        np.array(split.choices.nonzero(), np.int32).tofile(folder / "pairs")
        command = [rscript, Path(__file__).with_name("one_class.R"), folder, factors, l2, passes]
        seconds = float(subprocess.check_output(list(map(str, command))))
        left, right = (np.nan_to_num(np.fromfile(folder / part)).reshape(-1, factors) for part in "PQ")
    return (lambda rows: left[rows] @ right.T), seconds


METHODS: dict[str, tuple[Callable[..., Fitted], list[dict[str, float]]]] = {
    "popular": (popular, [{"half_life": days} for days in (1, 3, 10, 30, 100, 1e9)]),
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


def measure(fit: Callable[..., Fitted], split: Split, settings: dict[str, float]) -> dict[str, Any]:
    start = time.perf_counter()
    scorer, seconds = fit(split, **settings)
    seconds = seconds or time.perf_counter() - start
    return {"fit_seconds": seconds, "settings": settings, **judge(scorer, split.choices, split.wanted)}


if __name__ == "__main__":
    method, grid = METHODS[sys.argv[1]]
    training, testing = (pd.read_csv(path, dtype=str, keep_default_na=False) for path in sys.argv[2:4])
    inner = inner_split(training)
    if method in (popular, svd):  # Only in fits this short does the first call's loading of code show.
        method(inner, **grid[0])
    trials = [measure(method, inner, settings) for settings in grid]
    best = max(trials, key=lambda trial: trial["ndcg"])
    result = measure(method, make_split(training, testing), best["settings"])
    result["fit_seconds"] += sum(trial["fit_seconds"] for trial in trials)
    print(json.dumps(result))

"""Formulas with curves and interactions, against boosted trees."""

import random
from functools import partial
from pathlib import Path

from bench import OURS, Bench, Section, in_words

TABLES = {
    "hitters": "squared",
    "concrete": "squared",
    "chem_proc": "squared",
    "sacramento": "squared",
    "credit": "logistic",
    "attrition": "logistic",
    "churn": "logistic",
    "sonar": "logistic",
}
PEER = "HistGradientBoosting"
COLUMNS = 20


def terms(bench: Bench) -> Section:
    section = Section(
        "Formulas against boosted trees",
        "`--terms interactions` against scikit-learn's `HistGradientBoosting` with 8 leaves, a rate of 0.06 and "
        "early stopping. Both times are for five-fold validation and one fit on all rows. The error is the mean squared "
        "error or deviance, each on its own folds: ours is the `nested_error` of a further run.",
        display="table",
    )
    for name, loss in TABLES.items():
        if not (path := bench.real_data(f"real/{name}.csv")):
            continue
        ours = partial(bench.train, "regression", path, "--loss", loss, "--terms", "interactions")
        trees = partial(bench.peer, "python", "boosting.py", loss, path)
        race = bench.race(name, 1, {OURS: ours, PEER: trees}, ("error", "nonzeros"))
        race.entries[OURS].runs[0].result["error"] = ours("--nested").result["nested_error"]
        section.races.append(race)
    return section


def curved_table(bench: Bench, rows: int) -> Path:
    """Every column bends and every pair of neighbours interacts, so the formula takes all the terms it may."""
    path = bench.folder / f"curved-{rows}.csv"
    if path.exists():
        return path
    draw = random.Random(1)
    with (partial_file := path.with_suffix(".part")).open("w") as out:
        print(*(f"x{j}" for j in range(COLUMNS)), "y", sep=",", file=out)
        for _ in range(rows):
            x = [draw.uniform(-2, 2) for _ in range(COLUMNS)]
            y = sum(a * a + a * b for a, b in zip(x, x[1:] + x[:1], strict=True)) + draw.gauss(0, 1)
            print(*(f"{value:.4f}" for value in [*x, y]), sep=",", file=out)
    return partial_file.rename(path)


def terms_memory(bench: Bench) -> Section:
    rows = 100_000 if bench.quick else 1_000_000
    threads = max(bench.thread_counts)
    run = bench.train("regression", curved_table(bench, rows), "--terms", "interactions", threads=threads)
    data_mb = 8 * rows * COLUMNS / 2**20
    return Section(
        "Memory of a formula's fit",
        f"`--terms interactions` on {rows:,} rows of {COLUMNS} columns that all bend and interact, on "
        f"{in_words(threads)}.",
        table=[
            ["Terms", "Fit (s)", "Data (MB)", "Peak (MB)"],
            [run.result["nonzeros"], run.fit_seconds, data_mb, run.peak_mb],
        ],
        summary=f"{data_mb:.0f} MB of numbers take {run.peak_mb:.0f} MB and {run.fit_seconds:.3g} s.",
    )


SUITES = {"terms": terms, "terms-memory": terms_memory}

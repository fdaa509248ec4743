"""Formulas with curves and interactions, against boosted trees."""

import random
from functools import partial
from pathlib import Path

from bench import OURS, Bench, Section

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
        "early stopping. Both times are for five-fold validation and one fit on all rows. `nested_error` is ours "
        "from a further run with `--nested`, and `cv_error` the peer's, each on its own folds.",
        table=[["Data", "Terms", "Our `nested_error`", "The peer's `cv_error`"]],
    )
    for name, loss in TABLES.items():
        if not (path := bench.real_data(f"real/{name}.csv")):
            continue
        ours = partial(bench.train, "regression", path, "--loss", loss, "--terms", "interactions")
        race = bench.race(
            name, 1, {OURS: ours, PEER: partial(bench.peer, "python", "boosting.py", loss, path)}
        )
        section.races.append(race)
        if runs := race.entries[PEER].runs:
            fit = ours("--nested").result
            errors = (fit["nested_error"], runs[0].result["cv_error"])
            section.table.append([name, str(fit["nonzeros"]), *(f"{error:.4g}" for error in errors)])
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
    figures = (run.result["nonzeros"], f"{run.fit_seconds:.3g}", f"{data_mb:.0f}", f"{run.peak_mb:.0f}")
    return Section(
        "Memory of a formula's fit",
        f"`--terms interactions` on {rows:,} rows of {COLUMNS} columns that all bend and interact. The target is four "
        "times the data's size, at 8 bytes a cell, plus 200 MB.",
        table=[
            ["Terms", "Fit (s)", "Data (MB)", "Peak (MB)", "Target (MB)"],
            [*map(str, figures), f"{4 * data_mb + 200:.0f}"],
        ],
    )


SUITES = {"terms": terms, "terms-memory": terms_memory}

"""Regression with no options on real tables, beside cv.glmnet."""

from pathlib import Path
from statistics import geometric_mean, mean, median

from bench import OURS, Bench, Cell, Section

TABLES = {
    "squared": ("hitters", "concrete", "chem_proc", "permeability", "sacramento"),
    "logistic": ("credit", "attrition", "churn", "pd_speech", "colon", "duke", "sonar", "penguins", "glass"),
}
FOLDS = 5
KEYS = ("fit_seconds", "test_error", "nonzeros")


def split(bench: Bench, path: Path, fold: int) -> tuple[Path, Path]:
    header, *lines = path.read_text().splitlines(keepends=True)
    training, test = (bench.folder / f"table-{fold}-{part}.csv" for part in ("train", "test"))
    training.write_text(header + "".join(line for i, line in enumerate(lines) if i % FOLDS != fold))
    test.write_text(header + "".join(lines[fold::FOLDS]))
    return training, test


def ours(bench: Bench, loss: str, training: Path, test: Path) -> dict[str, float]:
    fit = bench.train("regression", training, "--loss", loss).result
    scores = bench.ours("evaluate", bench.model, test, "--json", "--quiet").result
    return fit | {"test_error": scores["rmse"] ** 2 if loss == "squared" else scores["log_loss"]}


def tables(bench: Bench) -> Section:
    table: list[list[Cell]] = [
        ["Table", "Loss", "Fit (ms)", "cv.glmnet", "Test error", "cv.glmnet", "Size", "cv.glmnet"]
    ]
    speedups, errors, sizes = [], [], []
    for loss, names in TABLES.items():
        for path in filter(None, (bench.real_data(f"real/{name}.csv") for name in names)):
            splits = [split(bench, path, fold) for fold in range(1 if bench.quick else FOLDS)]
            fits = [ours(bench, loss, *pair) for pair in splits]
            seconds, error, size = (mean(float(fit[key]) for fit in fits) for key in KEYS)
            peer = bench.peer("r", "glmnet_table.R", loss, *(part for pair in splits for part in pair)).result
            peer_seconds, peer_error, peer_size = (float(peer[key]) for key in KEYS)
            figures = (1000 * seconds, 1000 * peer_seconds, error, peer_error, size, peer_size)
            table.append([path.stem, loss, *figures])
            speedups.append(peer_seconds / seconds)
            errors.append(error / peer_error)
            sizes.append(size / max(peer_size, 1))
    method = (
        f"Default options, on one thread. Row i is held out in fit i mod {FOLDS}. `cv.glmnet` fits the lasso at "
        "`lambda.min` on five inner folds, after text has become indicators and holes have been filled with means, "
        "which is not timed. The error is the mean squared error or the log loss, and the size counts columns in use. "
        "One input of chem_proc lies 99 deviations out, which `--clip` would hold; two rows of penguins have no "
        "measurements, and make up much of its error."
    )
    if not errors:
        return Section("Regression on real tables", method)
    summary = (
        f"`cv.glmnet` takes {geometric_mean(speedups):.1f} times the time of {OURS} in the geometric mean, and "
        f"{min(speedups):.1f} at least. Our error over its error is {median(errors):.3f} in the median and "
        f"{max(errors):.2f} at most, and our size over its size {median(sizes):.2f} in the median."
    )
    return Section("Regression on real tables", method, table=table, summary=summary, display="table")


SUITES = {"tables": tables}

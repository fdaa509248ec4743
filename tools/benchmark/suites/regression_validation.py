"""Whether a regression's held-out errors, warnings and intervals tell the truth on real tables."""

import json
import random
import subprocess
from pathlib import Path
from statistics import mean

from bench import OURS, Bench, Section

NUMERIC_TABLES = ("hitters", "concrete", "chem_proc", "sacramento", "permeability")
LEVEL = 0.9
FOLDS = 5


def coverage(bench: Bench, path: Path) -> tuple[float, int]:
    """The share of rows within their interval, each from a model of the other folds, and their number."""
    header, *lines = path.read_text().splitlines(keepends=True)
    training, test = bench.folder / "coverage-train.csv", bench.folder / "coverage-test.csv"
    covered, rows = 0.0, 0
    for fold in range(FOLDS):
        training.write_text(header + "".join(line for i, line in enumerate(lines) if i % FOLDS != fold))
        test.write_text(header + "".join(lines[fold::FOLDS]))
        bench.train("regression", training)
        scores = bench.ours("evaluate", bench.model, test, "--interval", LEVEL, "--json", "--quiet").result
        covered += scores["coverage"] * scores["samples"]
        rows += scores["samples"]
    return covered / rows, rows


def shuffled_labels(bench: Bench, path: Path, draws: int) -> list[list[str]]:
    header, *lines = path.read_text().splitlines()
    features, labels = zip(*(line.rsplit(",", 1) for line in lines), strict=True)
    shuffled = bench.folder / "shuffled.csv"
    command = [str(bench.programs / OURS), "train", "regression", str(shuffled), "--loss", "logistic"]
    command += ["--model", str(bench.model), "--threads", "1", "--json"]
    warnings, fits = 0, []
    for seed in range(draws):
        dealt = random.Random(seed).sample(labels, len(labels))
        shuffled.write_text("\n".join([header, *map(",".join, zip(features, dealt, strict=True))]) + "\n")
        plain = subprocess.run(command, capture_output=True, text=True, check=True)
        warnings += "no better than no features" in plain.stderr
        fits.append(json.loads(subprocess.check_output([*command, "--nested", "--quiet"])))
    name = f"{path.stem}, labels shuffled"
    return [[name, "warned, without `--nested`", f"{warnings} of {draws}"]] + [
        [name, f"`{key}` over `null_error`", f"{mean(fit[key] / fit['null_error'] for fit in fits):.3f}"]
        for key in ("cv_error", "nested_error")
    ]


def validation(bench: Bench) -> Section:
    table = [["Data", "Measure", "Result"]]
    paths = [path for name in NUMERIC_TABLES if (path := bench.real_data(f"real/{name}.csv"))]
    shares = [coverage(bench, path) for path in paths]
    measure = f"rows within the {LEVEL:.0%} interval"
    table += [[path.stem, measure, f"{share:.1%}"] for path, (share, _) in zip(paths, shares, strict=True)]
    if shares:
        pooled = sum(share * rows for share, rows in shares) / sum(rows for _, rows in shares)
        table.append(["all of those", measure, f"{pooled:.1%}"])
    if colon := bench.real_data("real/colon.csv"):
        table += shuffled_labels(bench, colon, 5 if bench.quick else 20)
    method = (
        f"Default options. Each row's interval comes from a model trained on the other {FOLDS - 1} of {FOLDS} folds. "
        "With shuffled labels there is nothing to learn, so a truthful error is no lower than `null_error`."
    )
    return Section("Validation", method, table=table)


SUITES = {"validation": validation}

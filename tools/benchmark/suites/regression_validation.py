"""Whether a regression's held-out errors, warnings and intervals tell the truth on real tables."""

import json
import random
import subprocess
from pathlib import Path
from statistics import fmean, mean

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


def shuffled_labels(bench: Bench, path: Path, draws: int) -> tuple[int, float, float]:
    """How many fits warn, and the means of `cv_error` and `nested_error` over `null_error`."""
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
    cv, nested = (mean(fit[key] / fit["null_error"] for fit in fits) for key in ("cv_error", "nested_error"))
    return warnings, cv, nested


def validation(bench: Bench) -> Section:
    section = Section(
        "Validation",
        f"Default options. Each row's interval comes from a model trained on the other {FOLDS - 1} of {FOLDS} folds. "
        "With shuffled labels there is nothing to learn, so a truthful error is no lower than `null_error`.",
        table=[["Data", "Measure", "Result"]],
    )
    paths = [path for name in NUMERIC_TABLES if (path := bench.real_data(f"real/{name}.csv"))]
    colon = bench.real_data("real/colon.csv")
    if not (paths and colon):
        return section
    shares, rows = zip(*(coverage(bench, path) for path in paths), strict=True)
    draws = 5 if bench.quick else 20
    warnings, cv, nested = shuffled_labels(bench, colon, draws)
    section.table += [[path.stem, "coverage", share] for path, share in zip(paths, shares, strict=True)]
    measures = {"share warned": warnings / draws, "cv_error over null": cv, "nested_error over null": nested}
    section.table += [["colon, labels shuffled", *pair] for pair in measures.items()]
    section.summary = (
        f"The {LEVEL:.0%} intervals hold {fmean(shares, rows):.1%} of the rows of {len(paths)} tables, and "
        f"{min(shares):.1%} on the worst. With colon's labels shuffled, {warnings} of {draws} fits warn; `cv_error` "
        f"is {cv:.3f} times `null_error`, and `nested_error` {nested:.3f} times."
    )
    return section


SUITES = {"validation": validation}

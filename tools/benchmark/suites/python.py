"""What the Python package adds to the command's time and memory."""

from functools import partial
from pathlib import Path

from bench import OURS, ROOT, Bench, Cell, Section
from process import Run, run

PYTHON = "/usr/bin/python3"  # The one that the package is built for.
WRITE = """import sys, numpy as np
random, rows, columns = np.random.default_rng(0), int(sys.argv[3]), int(sys.argv[4])
X = random.standard_normal((columns, rows)).T
np.save(sys.argv[1], X), np.save(sys.argv[2], X[:, :20].sum(1) + 2 * random.standard_normal(rows))"""


def in_python(bench: Bench, features: Path, targets: Path, k: str) -> Run:
    script = Path(__file__).parents[1] / "peers/estimator.py"
    return run(
        ["env", f"PYTHONPATH={ROOT / 'build/python'}", PYTHON, script, features, targets, k], 1, bench.seconds
    )


def python(bench: Bench) -> Section:
    rows, columns = (2_000, 2_000) if bench.quick else (10_000, 2_000)
    features, targets = (bench.folder / f"fortran-{rows}-{name}.npy" for name in "xy")
    run([PYTHON, "-c", WRITE, features, targets, rows, columns], 1, bench.seconds)
    table: list[list[Cell]] = [
        [
            "k",
            "Command (s)",
            "Python (s)",
            "Over the command",
            "Added memory (%)",
            "One row (µs)",
            "Lasso (µs)",
        ]
    ]
    for k in ("20", "auto"):
        contestants = {
            OURS: partial(bench.train, "regression", features, "--targets", targets, "--k", k),
            "Python": partial(in_python, bench, features, targets, k),
        }
        race = bench.race(f"k = {k}", 1, contestants)
        last = race.entries["Python"].runs[-1].result
        times = [entry.fit_seconds for entry in race.entries.values()]
        one_row = [1e6 * last[key] for key in ("row_seconds", "lasso_row_seconds")]
        table.append([k, *times, race.speedup("Python"), round(100 * last["added_share"]), *one_row])
    method = (
        f"`SparseRegressor.fit` on a {rows:,} × {columns:,} array in Fortran order, beside the command's `fit_seconds`, "
        "on one thread. Python's time includes the pass that checks the numbers, which the command counts as reading. "
        "The added peak memory is a share of the array."
    )
    return Section("Python", method, table=table, display="table")


SUITES = {"python": python}

"""Cox regression beside glmnet, and proofs of the best subset beside leaps."""

import math
import random
import statistics
from collections.abc import Callable
from functools import partial
from pathlib import Path

from bench import OURS, Bench, Race, Section
from process import Run
from regression_data import Planted

SURVIVAL = (
    Planted(400, 4000, 10, correlation=0.5, test_samples=1000),
    Planted(10_000, 200, 20, correlation=0.5, test_samples=5000),
)
# The spread of the true log hazard ratios, which gives a concordance near 0.8.
RISK_DEVIATION = 1.5


def as_survival(path: Path) -> Path:
    """The table with its target as the log hazard: an event and a whole number of days take its place."""
    survival = path.with_name(f"{path.stem}-survival.csv")
    if not survival.exists():
        header, *rows = (line.rsplit(",", 1) for line in path.read_text().splitlines())
        scale = RISK_DEVIATION / statistics.pstdev(float(target) for _, target in rows)
        draws = random.Random(len(rows))
        lines = [f"{header[0]},event,time"]
        for features, target in rows:
            death, censoring = draws.expovariate(math.exp(scale * float(target))), draws.expovariate(0.4)
            lines.append(f"{features},{int(death < censoring)},{math.ceil(1000 * min(death, censoring))}")
        survival.write_text("\n".join(lines) + "\n")
    return survival


def train_cox(bench: Bench, k: object, train: Path, test: Path) -> Run:
    run = bench.train("regression", train, "--loss", "cox", "--event", "event", "--k", k)
    run.result["concordance"] = bench.ours("evaluate", bench.model, test, "--json").result["concordance"]
    return run


def cox(bench: Bench) -> Section:
    races = []
    for planted in SURVIVAL[:1] if bench.quick else SURVIVAL:
        files = [as_survival(path) for path in planted.files(bench, suffix=".csv")]
        for k in (planted.k, "auto"):
            contestants: dict[str, Callable[[], Run]] = {
                OURS: partial(train_cox, bench, k, *files),
                "glmnet": partial(bench.peer, "r", "cox.R", k, 10 * planted.k, *files),
            }
            races.append(bench.race(f"{planted.title}, k = {k}", 1, contestants, ("concordance", "nonzeros")))
    method = (
        "Times are exponential in a planted log hazard, rounded up to days, and about a third are censored. "
        "At a fixed k glmnet stops at `dfmax` = k. With `auto` it is `cv.glmnet` at `lambda.min`, with five "
        "folds and a `dfmax` of ten times the planted k. The score is the concordance on fresh rows."
    )
    return Section("Cox regression", method, races, display="table")


def certify(bench: Bench) -> Section:
    races: list[Race] = []
    small = [
        (Planted(200, 40, 10, correlation=0.8, snr=1), 7),
        (Planted(200, 40, 10, correlation=0.8, snr=1), 10),
        (Planted(200, 40, 10, correlation=0.8, snr=0.2), 20),
    ]
    for planted, k in small[:1] if bench.quick else small:
        path = planted.files(bench, suffix=".csv")[0]
        contestants: dict[str, Callable[[], Run]] = {
            OURS: partial(bench.train, "regression", path, "--k", k, "--certify"),
            "leaps": partial(bench.peer, "r", "leaps.R", k, path),
        }
        title = f"{planted.title}, SNR {planted.snr:g}, k = {k}"
        races.append(bench.race(title, 1, contestants, ("gap", "rss")))
    large = Planted(5000, 500, 10, correlation=0.5, snr=5, test_samples=10)
    flags = (large.files(bench, suffix=".csv")[0], "--k", 10, "--ridge", 1, "--certify")
    alone: dict[str, Callable[[], Run]] = {OURS: partial(bench.train, "regression", *flags)}
    races.append(bench.race(f"{large.title}, SNR 5, k = 10, ridge 1", 1, alone, ("gap", "rss")))
    method = (
        "`--certify` beside the exhaustive search of R's leaps with `nvmax` = k, which also gives every smaller "
        "size. Neighbouring columns have a correlation of 0.8, and of 0.5 in the last row, where leaps sits out "
        "since it has no ridge. The score is the gap, which is 0 once the proof is finished."
    )
    return Section("Proving a subset best", method, races, display="table")


SUITES = {"cox": cox, "certify": certify}

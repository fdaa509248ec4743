"""Regression beside glmnet, abess and orthogonal matching pursuit."""

import json
import statistics
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from bench import OURS, Bench, Race, Section
from page import figure, span
from process import Run
from regression_data import DENSE, LARGE_DENSE, SPARSE, TALL, Planted, for_r, train_regression

# abess and OMP would need the matrix dense, or take hours, past this many cells.
WIDE_SPARSE_CELLS = 10**8
# abess's cross-validation fits each size in each fold, which takes minutes past this many.
ABESS_SEARCH_CELLS = 5 * 10**6


@dataclass
class Problem:
    title: str
    loss: str
    k: int
    train: Path
    test: Path | None
    cells: int


def problems(bench: Bench) -> Iterator[Problem]:
    for loss in ("squared", "logistic"):
        for planted in (DENSE, SPARSE) if bench.quick else (DENSE, LARGE_DENSE, TALL, SPARSE):
            if not (bench.quick and planted is SPARSE and loss == "logistic"):
                cells = planted.samples * planted.features
                yield Problem(planted.title, loss, planted.k, *planted.files(bench, loss), cells)
        if path := bench.real_data("libsvm/a9a"):
            yield Problem("a9a", loss, 12, path, bench.real_data("libsvm/a9a.t"), 32_561 * 123)
        if not bench.quick and (path := bench.real_data("libsvm/news20")):
            yield Problem("news20", loss, 50, path, None, 15_935 * 62_061)


def score(bench: Bench, race: Race, mode: str, loss: str, path: Path) -> None:
    results = {name: entry.runs[0].result for name, entry in race.entries.items() if entry.runs}
    models = bench.model.with_suffix(".json")
    models.write_text(json.dumps(results))
    for name, scores in bench.peer("python", "score_regression.py", mode, loss, path, models).result.items():
        results[name] |= scores
    models.unlink()


def races(bench: Bench, problem: Problem, cross_validated: bool) -> Iterator[Race]:
    k = "auto" if cross_validated else problem.k
    title = f"{problem.title}, {problem.loss}" + ("" if cross_validated else f", k = {k}")
    flags = ("--loss", problem.loss, "--k", k, *(("--max-k", 10 * problem.k) if cross_validated else ()))
    first: Race | None = None
    for threads in bench.thread_counts:
        contestants: dict[str, Callable[[], Run]] = {
            OURS: partial(train_regression, bench, problem.train, *flags, threads=threads)
        }
        if first is None:
            contestants["glmnet"] = partial(
                bench.peer, "r", "glmnet.R", problem.loss, k, 10 * problem.k, *for_r(bench, problem.train)
            )
        if not cross_validated and problem.cells < WIDE_SPARSE_CELLS:
            for name in ("abess", "OMP") if problem.loss == "squared" else ("abess",):
                arguments = (name.lower(), problem.loss, k, k, threads, problem.train)
                contestants[name] = partial(bench.peer, "python", "subsets.py", *arguments, threads=threads)
        if cross_validated and problem.cells < ABESS_SEARCH_CELLS and not bench.quick:
            search = ("abess", problem.loss, k, 3 * problem.k, threads, problem.train)
            contestants["abess"] = partial(bench.peer, "python", "subsets.py", *search, threads=threads)
        quality = ("test_error", "nonzeros") if cross_validated else ("training_loss", "passes")
        race = bench.race(title, threads, contestants, quality)
        if not cross_validated:
            score(bench, race, "refit", problem.loss, problem.train)
        elif problem.test:
            score(bench, race, "test", problem.loss, problem.test)
        first = first or race
        race.entries = {name: race.entries.get(name, entry) for name, entry in first.entries.items()}
        yield race


def summarise(all_races: list[Race], *peers: str) -> str:
    """On the fewest threads, against the fastest of those peers that finished."""
    threads = min(race.threads for race in all_races)
    finished = (
        [race.speedup(name) for name in peers if name in race.entries and race.entries[name].runs]
        for race in all_races
        if race.threads == threads
    )
    ratios = [min(speedups) for speedups in finished if speedups]
    return f"{statistics.geometric_mean(ratios):.1f} times our time in the geometric mean, and {min(ratios):.1f} at least"


def over_best_peer(all_races: list[Race], key: str) -> str:
    """Our score over the least of the peers'."""
    scores = (
        [entry.runs[0].result.get(key) for entry in race.entries.values() if entry.runs] for race in all_races
    )
    return span((ours / min(filter(None, theirs)) for ours, *theirs in scores if ours and any(theirs)), 3)


def fixed_k(bench: Bench) -> Section:
    found = [race for problem in problems(bench) for race in races(bench, problem, cross_validated=False)]
    method = (
        "glmnet stops at `dfmax` = k and keeps its k strongest features. abess and scikit-learn's orthogonal matching "
        "pursuit (OMP) get the size k and a dense matrix, and sit out where that would not fit. The training "
        "loss is that of an exact refit on each program's features. Passes count our work in sweeps over the data."
    )
    summary = (
        f"The fastest of the three peers takes {summarise(found, 'glmnet', 'abess', 'OMP')}. The faster of glmnet "
        f"and abess takes {summarise(found, 'glmnet', 'abess')}. Our training loss is "
        f"{over_best_peer(found, 'training_loss')} times the best peer's."
    )
    return Section("Regression at a fixed k", method, found, summary=summary, display="plot")


def cross_validated(bench: Bench) -> Section:
    found = [race for problem in problems(bench) for race in races(bench, problem, cross_validated=True)]
    method = (
        "`--k auto` beside `cv.glmnet` at `lambda.min`, with five folds each. Both stop at ten times the k of the next "
        "section, by `--max-k` and `dfmax`. abess tries each size up to three times that k, on the two smallest "
        "problems. The test error is the mean squared error or deviance on fresh rows."
    )
    summary = f"`cv.glmnet` takes {summarise(found, 'glmnet')}. Our test error is {over_best_peer(found, 'test_error')} times the best peer's."
    return Section("Cross-validated regression", method, found, summary=summary, display="plot")


def all_features(bench: Bench) -> Section:
    features = 200 if bench.quick else 2000
    planted = Planted(5 * features, features, features)
    train, test = planted.files(bench)
    contestants = {
        OURS: partial(train_regression, bench, train),
        "glmnet": partial(bench.peer, "r", "glmnet.R", "squared", "auto", features + 1, *for_r(bench, train)),
    }
    race = bench.race(planted.title, 1, contestants, ("test_error", "nonzeros"))
    score(bench, race, "test", "squared", test)
    kept = figure(race.entries[OURS].runs[0].result["nonzeros"])
    return Section(
        "When every feature matters",
        f"All {features:,} features are planted. Default options beside `cv.glmnet`, with the test error.",
        [race],
        summary=f"The default keeps {kept} features.",
        display="table",
    )


SUITES = {"fixed-k": fixed_k, "cross-validated": cross_validated, "all-features": all_features}

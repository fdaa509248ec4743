"""Regression beside glmnet, abess and orthogonal matching pursuit."""

import json
import statistics
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from bench import OURS, Bench, Race, Section, in_words
from process import Run
from regression_data import DENSE, LARGE_DENSE, SPARSE, TALL, train_regression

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
                bench.peer, "r", "glmnet.R", problem.loss, k, 10 * problem.k, problem.train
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


def summarise(all_races: list[Race], peers: tuple[str, ...]) -> str:
    sentences = []
    for threads in sorted({race.threads for race in all_races}):
        ratios = [
            min(finished)
            for race in all_races
            if race.threads == threads
            and (
                finished := [
                    race.speedup(name) for name, entry in race.entries.items() if name in peers and entry.runs
                ]
            )
        ]
        if ratios:
            sentences.append(
                f"On {in_words(threads)}, {'the faster of ' * (len(peers) > 1)}{' and '.join(peers)} takes "
                f"{statistics.geometric_mean(ratios):.1f} times our time in the geometric mean, and {min(ratios):.1f} at least."
            )
    return " ".join(sentences)


def fixed_k(bench: Bench) -> Section:
    found = [race for problem in problems(bench) for race in races(bench, problem, cross_validated=False)]
    method = (
        "glmnet stops at `dfmax` = k and keeps its k strongest features; it has one thread in every row. "
        "abess and OMP get the size k and a dense matrix, and sit out where that would not fit. The training "
        "loss is that of an exact refit on each program's features. Passes count our work in sweeps over the data."
    )
    return Section("Regression at a fixed k", method, found, summary=summarise(found, ("glmnet", "abess")))


def cross_validated(bench: Bench) -> Section:
    found = [race for problem in problems(bench) for race in races(bench, problem, cross_validated=True)]
    method = (
        "`--k auto` beside `cv.glmnet` at `lambda.min`, with five folds each. Both stop at ten times the k above, "
        "by `--max-k` and `dfmax`. glmnet has one thread in every row. abess tries each size up to three times that k, "
        "on the two smallest problems. The test error is the mean squared error or deviance on fresh rows."
    )
    return Section("Cross-validated regression", method, found, summary=summarise(found, ("glmnet",)))


SUITES = {"fixed-k": fixed_k, "cross-validated": cross_validated}

"""Completion of ratings beside LIBMF, softImpute and Surprise."""

import json
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from bench import OURS, Bench, Race, Section
from completion_data import Problem, chosen_flags, fewest_steps, fit_and_score, generated, real_problems
from process import Run

PEERS = ("LIBMF", "softImpute", "Surprise")
MARGIN = 1.002  # Another validation split moves a tuned peer's error by about this much.
QUALITY = ("rmse", "steps")


def run_peer(
    bench: Bench, name: str, problem: Problem, settings: dict[str, Any] | None, threads: int = 1
) -> Run:
    """Without settings it tunes on the problem's test lines."""
    arguments = [problem.train, problem.test, *([json.dumps(settings)] if settings else [])]
    if name == "Surprise":
        return bench.peer("surprise", "surprise_svd.py", *arguments)
    return bench.peer("r", "ratings.R", name.lower(), threads, *arguments, threads=threads)


def tuned(bench: Bench, name: str, problem: Problem) -> dict[str, Any]:
    patient = replace(bench, seconds=1800)
    return problem.remembered(
        name, lambda: run_peer(patient, name, problem.validation(), None).result["settings"]
    )


def tuned_libmf(bench: Bench, problem: Problem, threads: int) -> Run:
    """The grid and the refit, timed together."""
    search = run_peer(replace(bench, seconds=1800), "LIBMF", problem.validation(), None, threads)
    refit = run_peer(bench, "LIBMF", problem, search.result["settings"], threads)
    refit.result["fit_seconds"] += search.fit_seconds
    return replace(refit, wall_seconds=refit.wall_seconds + search.wall_seconds)


def races_to_error(
    bench: Bench, problem: Problem, flags: list[object], settings: dict[str, Any]
) -> Iterator[Race]:
    """The peers run first, to set the mark: the least of their test errors."""
    ours: list[object] | None = None
    first: Race | None = None
    for threads in bench.thread_counts:
        names = [name for name in settings if first is None or name == "LIBMF"]
        peers = {name: partial(run_peer, bench, name, problem, settings[name], threads) for name in names}
        theirs = bench.race(problem.title, threads, dict(peers), QUALITY)
        if first is None:
            errors = [entry.runs[0].result["rmse"] for entry in theirs.entries.values() if entry.runs]
            ours = fewest_steps(bench, problem, flags, "rmse", MARGIN * min(errors)) if errors else flags
            first = theirs
        fit = partial(fit_and_score, bench, problem, *(ours or flags), threads=threads)
        title = problem.title + ("" if ours else " (our whole fit, which misses the mark)")
        race = bench.race(title, threads, {OURS: fit}, QUALITY)
        race.entries |= first.entries | theirs.entries
        yield race


def searched(bench: Bench, problem: Problem) -> list[object]:
    """The settings that our search chooses."""
    flags = ("--average", 0)
    return chosen_flags(bench.train("completion", problem.train, *flags, threads=max(bench.thread_counts)))


def fixed_lambda(bench: Bench) -> Section:
    races: list[Race] = []
    for problem in real_problems(bench):
        settings = {name: tuned(bench, name, problem) for name in PEERS}
        races += races_to_error(bench, problem, searched(bench, problem), settings)
    if not bench.quick:
        for rows, peers in ((10_000, PEERS), (100_000, PEERS[:1])):
            problem = generated(bench, rows)
            settings = {name: tuned(bench, name, problem) for name in peers}
            races += races_to_error(bench, problem, searched(bench, problem), settings)
    method = (
        "Every tenth line is held out for the test. Each peer has the settings that did best on a tenth of the "
        "rest, and foursplit the λ₂, κ and limit on the rank of its own search. LIBMF and softImpute fit what ridge offsets leave "
        "over, and those offsets are not in their time. Ours is the time of the fewest steps that come within "
        "0.2% of the best peer's test error. softImpute and Surprise have one thread in every row, and sit out "
        "the largest problem."
    )
    return Section("Completion at a fixed λ₂", method, races)


def with_tuning(bench: Bench) -> Section:
    problems = [*real_problems(bench), *([] if bench.quick else [generated(bench, 10_000)])]
    races = [
        bench.race(
            problem.title,
            threads,
            {
                OURS: partial(fit_and_score, bench, problem, threads=threads),
                f"{OURS} --average 0": partial(
                    fit_and_score, bench, problem, "--average", 0, threads=threads
                ),
                "LIBMF": partial(tuned_libmf, bench, problem, threads),
            },
            ("rmse",),
        )
        for problem in problems
        for threads in bench.thread_counts
    ]
    method = (
        "Default options, search and averaging included, beside LIBMF on a grid of 12 settings and its refit."
    )
    return Section("Completion with tuning", method, races)


SUITES = {"completion": fixed_lambda, "completion-tuning": with_tuning}

"""Completion of ratings beside LIBMF, softImpute and Surprise."""

import json
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from bench import OURS, Bench, Race, Section
from completion_data import Problem, chosen_flags, fit_and_score, generated, real_problems
from process import Run

PEERS = {
    "LIBMF": "passes",
    "softImpute": "passes",
    "Surprise": "n_epochs",
}  # With the setting that stops each.
PASSES = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64)
OUR_PASSES = 1000  # The default of --max-iterations.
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


def fewest_passes(error_after: Callable[[int], float], most: int) -> int:
    """The one rule that stops every program: as few passes as come near the validation error of them all."""
    mark = MARGIN * error_after(most)
    return next((passes for passes in PASSES if passes < most and error_after(passes) <= mark), most)


def peer_settings(bench: Bench, name: str, problem: Problem) -> dict[str, Any]:
    def validate(settings: dict[str, Any] | None) -> dict[str, Any]:
        return run_peer(replace(bench, seconds=1800), name, problem.validation(), settings).result

    def tune() -> dict[str, Any]:
        settings, key = dict(validate(None)["settings"]), PEERS[name]
        settings[key] = fewest_passes(
            lambda passes: validate(settings | {key: passes})["rmse"], settings[key]
        )
        return settings

    return problem.remembered(f"{name}-stopped", tune)


def our_flags(bench: Bench, problem: Problem) -> list[object]:
    """Those of the convex fit that our search chooses."""
    threads = max(bench.thread_counts)
    search = bench.train("completion", problem.train, "--average", 0, threads=threads)
    flags = [*chosen_flags(search), "--max-iterations"]

    def error_after(passes: int) -> float:
        return float(
            fit_and_score(bench, problem.validation(), *flags, passes, threads=threads).result["rmse"]
        )

    return [*flags, fewest_passes(error_after, OUR_PASSES)]


def tuned_libmf(bench: Bench, problem: Problem, threads: int) -> Run:
    """The grid and the refit, timed together."""
    search = run_peer(replace(bench, seconds=1800), "LIBMF", problem.validation(), None, threads)
    refit = run_peer(bench, "LIBMF", problem, search.result["settings"], threads)
    refit.result["fit_seconds"] += search.fit_seconds
    return replace(refit, wall_seconds=refit.wall_seconds + search.wall_seconds)


def stopped_races(bench: Bench, problem: Problem, peers: list[str]) -> Iterator[Race]:
    """Of the peers only LIBMF has threads, so the others run once."""
    settings = {name: peer_settings(bench, name, problem) for name in peers}
    flags = our_flags(bench, problem)
    first: Race | None = None
    for threads in bench.thread_counts:
        contestants: dict[str, Callable[[], Run]] = {
            OURS: partial(fit_and_score, bench, problem, *flags, threads=threads)
        }
        for name in ["LIBMF"] if first else peers:
            contestants[name] = partial(run_peer, bench, name, problem, settings[name], threads)
        race = bench.race(problem.title, threads, contestants, QUALITY)
        first = first or race
        race.entries = first.entries | race.entries
        yield race


def fixed_lambda(bench: Bench) -> Section:
    races = [race for problem in real_problems(bench) for race in stopped_races(bench, problem, list(PEERS))]
    if not bench.quick:
        races += stopped_races(bench, generated(bench, 10_000), list(PEERS))
        races += stopped_races(bench, generated(bench, 100_000), ["LIBMF"])
    method = (
        "Each peer has the settings "
        "that validated best, and foursplit the λ₂, κ and limit on the rank of its own search, without averaging. "
        "One rule stops them all: the fewest passes or steps whose validation error is within 0.2% of that "
        "program's own when it runs in full. LIBMF and softImpute fit what ridge offsets leave over, and those "
        "offsets are not in their time. softImpute and Surprise have one thread in every row, and sit out the "
        "largest problem. The score is the RMSE."
    )
    return Section("Completion at a fixed λ₂", method, races, display="table")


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
        "Default options, search and averaging included, beside LIBMF on a grid of 12 settings and its refit. Every "
        "tenth line is held out for the RMSE, and a tenth of the rest validates. LIBMF is conda-forge's build in "
        "recosystem, which lacks its vector kernels: built with its own Makefile it is 1.3 to 2.2 times faster. "
        "cmfrec, libFM and Spark's ALS were not run."
    )
    return Section("Completion with tuning", method, races, display="table")


SUITES = {"completion": fixed_lambda, "completion-tuning": with_tuning}

"""Ranking from who chose what, beside popularity, a truncated SVD, EASE and LIBMF's one-class loss."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from bench import OURS, Bench, Section, in_words
from completion_data import Problem, fit_and_score, generated, real_problems
from page import figure, span
from process import Run

LOGS = ("steam", "retail", "tweetings")
PEERS = {
    "popular": "Popularity",
    "svd": "Truncated SVD",
    "ease": "EASE",
    "libmf": "LIBMF, one-class",
}


def real_logs(bench: Bench) -> Iterator[Problem]:
    for name in LOGS[: 1 if bench.quick else None]:
        if train := bench.real_data(f"logs/{name}.csv"):
            yield Problem(name, train, train.with_name(f"{name}-test.csv"))
    if not bench.quick:
        yield from real_problems(bench)


def default_fit(bench: Bench, problem: Problem, threads: int = 1) -> Run:
    with problem.train.open() as lines:
        has_times = "time" in next(lines).rstrip().split(",")
    flags = ["--time", "time"] if has_times else []
    return fit_and_score(bench, problem, "--implicit", *flags, threads=threads)


def ranking(bench: Bench) -> Section:
    patient = replace(bench, seconds=4 * bench.seconds)  # A peer's run is several fits.
    races = []
    for problem in real_logs(bench):
        contestants = {OURS: partial(default_fit, bench, problem)}
        for name in ("popular", "ease") if bench.quick else PEERS:
            contestants[PEERS[name]] = partial(
                patient.peer, "python", "rankers.py", name, problem.train, problem.test
            )
        races.append(bench.race(problem.title, 1, contestants, ("ndcg", "recall")))
    method = (
        "Default options, on one thread, with the NDCG of ten. The test is a random fifth of steam, the latest fifth of retail and "
        "tweetings, and every tenth line of the ratings, which count as choices. Only pairs that are new to a "
        "known row are wanted. Each peer tries its settings (three for EASE, at most six for the others) on an "
        "inner split, by time where there is one, and refits; the scoring of those trials is in our time and "
        "not in theirs. Popularity fades where there are times. The implicit package's ALS and "
        "BPR, LightFM, SLIM and neural recommenders were not run."
    )
    return Section("Ranking", method, races, display="table")


def costs(bench: Bench) -> Section:
    threads = max(bench.thread_counts)
    section = Section(
        "Costs of ranking",
        f"Default options, with 20,000 columns, on {in_words(threads)}. One list is a `recommend` call from C++, "
        "and the product is BLAS's of the columns' factors with one row's.",
        table=[
            ["Data", "Fit (s)", "Peak (MB)", "NDCG@10", "Popularity's", "One list (µs)", "Over a product"]
        ],
    )
    for rows in (1000,) if bench.quick else (10_000, 100_000):
        problem = generated(bench, rows, implicit=True)
        fit = default_fit(bench, problem, threads)
        call = bench.ours("latency", bench.model, program="benchmark-completion").result
        scores = (fit.result["ndcg"], fit.result["popular_ndcg"])
        latency = (1e6 * call["recommend_seconds"], call["recommend_seconds"] / call["product_seconds"])
        section.table.append([problem.title, fit.fit_seconds, fit.peak_mb, *scores, *latency])
    section.summary = (
        f"{problem.title} take {figure(fit.fit_seconds)} s and {fit.peak_mb:,.0f} MB. One list takes "
        f"{span(section.column('One list (µs)'))} µs."
    )
    return section


SUITES = {"ranking": ranking, "ranking-costs": costs}

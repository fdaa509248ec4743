"""Ranking from who chose what, beside popularity, a truncated SVD, EASE and LIBMF's one-class loss."""

from collections.abc import Iterator
from dataclasses import replace

from bench import OURS, Bench, Section, in_words
from completion_data import LIBMF_CAVEAT, Problem, fit_and_score, generated, real_problems
from page import figure
from process import DidNotFinish, Run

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


def rows_of(bench: Bench, problem: Problem) -> list[list[str]]:
    ours = default_fit(bench, problem)

    def cells(run: Run) -> list[str]:
        return [figure(value) for value in (run.result["recall"], run.result["ndcg"], run.fit_seconds)]

    rows = [[problem.title, OURS, *cells(ours), ""]]
    patient = replace(bench, seconds=4 * bench.seconds)  # A peer's run is several fits.
    for name in ("popular", "ease") if bench.quick else PEERS:
        try:
            peer = patient.peer("python", "rankers.py", name, problem.train, problem.test)
        except DidNotFinish as reason:
            rows.append(["", PEERS[name], "", "", str(reason).split(":")[0], ""])
            continue
        rows.append(["", PEERS[name], *cells(peer), f"{figure(peer.fit_seconds / ours.fit_seconds, 2)}×"])
    return rows


def ranking(bench: Bench) -> Section:
    table = [["Problem", "Method", "Recall@10", "NDCG@10", "Search and fit (s)", "Over ours"]]
    for problem in real_logs(bench):
        table += rows_of(bench, problem)
    method = (
        "Default options, on one thread. The test is a random fifth of steam, the latest fifth of retail and "
        "tweetings, and every tenth line of the ratings, which count as choices. Only pairs that are new to a "
        "known row are wanted. Each peer tries its settings (three for EASE, at most six for the others) on an "
        "inner split, by time where there is one, and refits; the scoring of those trials is in our time and "
        f"not in theirs. Popularity fades where there are times. {LIBMF_CAVEAT} The implicit package's ALS and "
        "BPR, LightFM, SLIM and neural recommenders were not run."
    )
    return Section("Ranking", method, table=table)


def costs(bench: Bench) -> Section:
    table = [
        [
            "Data",
            "Search and fit (s)",
            "Peak (MB)",
            "NDCG@10",
            "Popularity's",
            "One list (µs)",
            "Over a product",
        ]
    ]
    threads = max(bench.thread_counts)
    for rows in (1000,) if bench.quick else (10_000, 100_000):
        problem = generated(bench, rows, implicit=True)
        fit = default_fit(bench, problem, threads)
        call = bench.ours("latency", bench.model, program="benchmark-completion").result
        figures = (
            fit.fit_seconds,
            fit.peak_mb,
            fit.result["ndcg"],
            fit.result["popular_ndcg"],
            1e6 * call["recommend_seconds"],
            call["recommend_seconds"] / call["product_seconds"],
        )
        table.append([problem.title, *map(figure, figures)])
    method = (
        f"Default options, with 20,000 columns, on {in_words(threads)}. One list is a `recommend` call from C++, "
        "and the product is BLAS's of the columns' factors with one row's."
    )
    return Section("Costs of ranking", method, table=table)


SUITES = {"ranking": ranking, "ranking-costs": costs}

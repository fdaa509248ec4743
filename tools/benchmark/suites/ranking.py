"""Ranking from who chose what, beside popularity, a truncated SVD, EASE and LIBMF's one-class loss."""

import json
from dataclasses import replace

from bench import Bench, Section
from completion_data import Problem, chosen_flags, fewest_steps, fit_and_score, generated, real_problems
from page import figure
from process import DidNotFinish, Run

PEERS = {"svd": "Truncated SVD", "ease": "EASE", "libmf": "LIBMF, one-class"}


def run_peer(bench: Bench, name: str, problem: Problem) -> Run:
    def tune() -> dict[str, float]:
        inner = problem.validation()
        search = replace(bench, seconds=1800).peer("python", "rankers.py", name, inner.train, inner.test)
        return dict(search.result["settings"])

    settings = json.dumps(problem.remembered(f"ranking-{name}", tune))
    return bench.peer("python", "rankers.py", name, problem.train, problem.test, settings)


def rows_of(bench: Bench, problem: Problem, peers: list[str]) -> list[list[str]]:
    def row(name: str, run: Run) -> list[str]:
        return ["", name, figure(run.result["recall"]), figure(run.result["ndcg"]), figure(run.fit_seconds)]

    default = fit_and_score(bench, problem, "--implicit")
    popular = [figure(default.result[f"popular_{key}"]) for key in ("recall", "ndcg")]
    rows = [[problem.title, "Most popular", *popular, ""]]
    flags = chosen_flags(default)
    for name in peers:
        try:
            peer = run_peer(bench, name, problem)
        except DidNotFinish as reason:
            rows.append(["", PEERS[name], "", "", str(reason).split(":")[0]])
            continue
        rows.append(row(PEERS[name], peer))
        if name == "libmf" and (
            early := fewest_steps(bench, problem, flags, "recall", peer.result["recall"])
        ):
            rows.append(row("foursplit, stopped at LIBMF's recall", fit_and_score(bench, problem, *early)))
    rows.append(row("foursplit, at the chosen settings", fit_and_score(bench, problem, *flags)))
    return [*rows, row("foursplit, with its search", default)]


def ranking(bench: Bench) -> Section:
    table = [["Problem", "Method", "Recall@10", "NDCG@10", "Fit (s)"]]
    for problem in real_problems(bench):
        table += rows_of(bench, problem, ["svd", "libmf"] if bench.quick else list(PEERS))
    if not bench.quick:
        table += rows_of(bench, generated(bench, 10_000, implicit=True), ["svd", "libmf"])
    method = (
        "Every line is a choice, and every tenth is held out. Each peer has the settings with the best NDCG on "
        "a tenth of the rest, and its search is not in its time. foursplit also reads the values, as counts. "
        "One thread, one run."
    )
    return Section("Ranking", method, table=table)


SUITES = {"ranking": ranking}

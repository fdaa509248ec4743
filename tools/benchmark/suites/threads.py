"""What more threads gain, and whether a time limit holds, on a job of each kind."""

import statistics
from collections.abc import Iterator

from bench import Bench, Section
from completion_data import generated, real_problems
from page import span
from regression_data import DENSE, LARGE_DENSE, SPARSE, TALL, data_arguments
from suites.feasibility import generate
from suites.regression_shapes import with_classes
from suites.regression_terms import curved_table

SHORT_FIT_SECONDS = 0.5  # Below it, starting the threads and first touching memory take much of the time.
Job = tuple[str, str, list[object]]  # A title, the model, and the arguments of `train`.


def jobs(bench: Bench) -> Iterator[Job]:
    for planted in (DENSE,) if bench.quick else (LARGE_DENSE, TALL, SPARSE):
        for loss in ("squared", "logistic"):
            arguments = [*data_arguments(planted.files(bench, loss)[0]), "--loss", loss]
            yield f"{planted.title}, {loss}, k = {planted.k}", "regression", [*arguments, "--k", planted.k]
            yield f"{planted.title}, {loss}", "regression", arguments
    for problem in [*real_problems(bench), generated(bench, 1000 if bench.quick else 10_000)]:
        yield problem.title, "completion", [problem.train]
        yield f"{problem.title} as choices", "completion", [problem.train, "--implicit"]
    if bench.quick:
        return
    yield "100 classes", "regression", with_classes(bench, 100)
    yield "a formula of 20,000 rows", "regression", [curved_table(bench, 20_000), "--terms", "interactions"]
    for name in ("churn", "credit"):
        if path := bench.real_data(f"holes/{name}.csv"):
            yield f"the holes of {name}", "completion", [path, "--format", "grid"]
    path = generate(bench, "order-500", "--problem", "correlation", "--size", 500)
    yield (
        "a correlation matrix of order 500",
        "feasibility",
        [path, "--near", path.with_name("order-500-near.csv")],
    )
    recovery = "--problem sparse-recovery --size 4000 --measurements 100"
    yield "sparse recovery", "feasibility", [generate(bench, "recovery", *recovery.split())]


def threads(bench: Bench) -> Section:
    most = max(2, *bench.thread_counts)
    section = Section(
        "Threads",
        "The time of the fit alone, with default options unless k is named.",
        table=[["Job", "Model", "One thread (s)", f"{most} threads (s)", "Speed-up"]],
    )
    speedups: dict[str, list[float]] = {}
    for title, model, arguments in jobs(bench):
        turns = [
            [bench.train(model, *arguments, threads=count).fit_seconds for count in (1, most)]
            for _ in range(bench.repeats)
        ]
        one, many = (statistics.median(times) for times in zip(*turns, strict=True))
        section.table.append([title, model, one, many, one / many])
        if one > SHORT_FIT_SECONDS:
            speedups.setdefault(model, []).append(one / many)
    ranges = "; ".join(f"{model}, {span(own, 3)}" for model, own in speedups.items())
    section.summary = f"The speed-up from {most} threads on fits of over {SHORT_FIT_SECONDS} s: {ranges}."
    return section


def time_limit(bench: Bench) -> Section:
    limit = 0.05 if bench.quick else 1
    section = Section(
        "Time limits",
        f"The jobs of the threads' section with `--time-limit {limit}`, on one thread.",
        table=[["Job", "Reading and fit (s)", "Status"]],
    )
    for title, model, arguments in jobs(bench):
        run = bench.train(model, *arguments, "--time-limit", limit)
        section.table.append([title, run.result["read_seconds"] + run.fit_seconds, run.result["status"]])
    *_, second, longest = sorted(section.column("Reading and fit (s)"))
    section.summary = (
        f"Given {limit} s, the longest of them takes {longest:.2f} s, and the next {second:.2f} s."
    )
    return section


SUITES = {"threads": threads, "time-limit": time_limit}

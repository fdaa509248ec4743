"""How well the machine is used: memory bandwidth, start-up, a busy machine, and growth with the data."""

import os
import statistics
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

from bench import OURS, Bench, Section
from completion_data import generated
from page import figure
from process import Command, Run, run
from regression_data import DENSE, LARGE_DENSE, SPARSE, TALL, Planted, data_arguments


def bandwidth(bench: Bench) -> Section:
    table = [["Threads", "Memory (GB/s)", "Dense Aᵀr (GB/s)", "Share", "Sparse Aᵀr (GB/s)", "Share"]]
    for threads in bench.thread_counts:
        rates = bench.ours(threads, program="benchmark-bandwidth").result
        kernels = [
            text
            for key in ("dense", "sparse")
            for text in (figure(rates[key]), f"{rates[key] / rates['memory']:.0%}")
        ]
        table.append([str(threads), figure(rates["memory"]), *kernels])
    method = (
        "The best of nine sweeps. Memory is a vectorised sum over 320 MB; the kernels read the dense 2,000×20,000 "
        "and the sparse 100,000×200,000 problem."
    )
    return Section("Memory bandwidth", method, table=table)


def threads(bench: Bench) -> Section:
    most = max(bench.thread_counts)
    table = [["Problem", "Fit", "One thread (s)", f"{most} threads (s)", "Speed-up"]]

    def add_row(problem: str, fit: str, train: Callable[..., Run]) -> None:
        turns = [[train(threads=count).fit_seconds for count in (1, most)] for _ in range(bench.repeats)]
        one, many = (statistics.median(times) for times in zip(*turns, strict=True))
        table.append([problem, fit, figure(one), figure(many), f"{one / many:.2f}×"])

    for planted in (DENSE,) if bench.quick else (LARGE_DENSE, TALL, SPARSE):
        for k in (planted.k, "auto"):
            arguments = (*data_arguments(planted.files(bench)[0]), "--k", k)
            add_row(planted.title, f"`--k {k}`", partial(bench.train, "regression", *arguments))
    ratings = generated(bench, 1000 if bench.quick else 10_000)
    flags = ["--lambda", "1", "--offset-ridge", "2", "--max-rank", "60", "--max-iterations", "3"]
    add_row(
        ratings.title, "three steps at rank 60", partial(bench.train, "completion", ratings.train, *flags)
    )
    return Section("Threads", "The time of the fit alone.", table=table)


def small_file(bench: Bench) -> Section:
    path = Planted(300, 20, 4).files(bench)[0]
    race = bench.race(
        "300×20, k = 4",
        1,
        {
            OURS: partial(bench.train, "regression", *data_arguments(path), "--k", 4),
            "glmnet in R": partial(bench.peer, "r", "glmnet.R", "squared", 4, 4, path),
            "abess in Python": partial(bench.peer, "python", "subsets.py", "abess", "squared", 4, 4, 1, path),
        },
    )
    table = [["Program", "Start to exit (s)", "Over ours"]]
    for name, entry in race.entries.items():
        if entry.runs:
            table.append(
                [
                    name,
                    figure(entry.wall_seconds),
                    f"{entry.wall_seconds / race.entries[OURS].wall_seconds:.0f}×",
                ]
            )
    return Section(
        "A small file",
        "The best 4 of 20 features on 300 rows, from the process's start to its exit.",
        table=table,
    )


def busy_machine(bench: Bench) -> Section:
    cores = sorted(os.sched_getaffinity(0))
    fit: Command = [
        bench.programs / OURS,
        "train",
        "regression",
        *data_arguments(DENSE.files(bench)[0]),
        "--model",
        os.devnull,
    ]

    def seconds(command: Command, copies: int = 1) -> float:
        def once() -> float:
            start = time.perf_counter()
            with ThreadPoolExecutor(copies) as pool:
                list(pool.map(lambda _: run(command, len(cores), bench.seconds), range(copies)))
            return time.perf_counter() - start

        return statistics.median(once() for _ in range(bench.repeats + 2))

    alone = seconds([*fit, "--threads", 1])
    pinned: Command = ["taskset", "--cpu-list", cores[0], *fit]
    cases = [
        ("one thread, alone", alone, alone),
        ("one allowed core", seconds(pinned), alone),
        ("one allowed core, `--threads 4`", seconds([*pinned, "--threads", 4]), alone),
        ("eight fits at once", seconds(fit, 8), alone * max(1, 8 / len(cores))),
    ]
    table = [["Case", "Seconds", "Over its fair share"]]
    table += [[name, figure(taken), f"{taken / fair:.2f}×"] for name, taken, fair in cases]
    method = "The cross-validated dense 500×5,000 fit, start to exit. A fair share is the one-thread work over the cores."
    return Section("A busy or restricted machine", method, table=table)


def growth(bench: Bench) -> Section:
    sparse = Planted(4000, 20_000, 20, entries_per_row=50, test_samples=1)
    dense = Planted(200, 1000, 10, test_samples=1)
    factors = (1, 10) if bench.quick else (1, 10, 100)
    families = {
        "more sparse rows": [replace(sparse, samples=sparse.samples * factor) for factor in factors],
        "more dense rows": [replace(dense, samples=dense.samples * factor) for factor in factors],
        "more dense columns": [replace(dense, features=dense.features * factor) for factor in factors],
    }
    table = [["Family", "Problem", "Read (s)", "Fit (s)", "Peak (MB)", "Data (MB)"]]
    for family, problems in families.items():
        for planted in problems:
            train = partial(
                bench.train, "regression", *data_arguments(planted.files(bench)[0]), "--k", planted.k
            )
            ours = bench.race(planted.title, 1, {OURS: train}).entries[OURS]
            compact = planted.samples * (12 * planted.entries_per_row or 8 * planted.features) / 2**20
            read = ours.median(lambda one: one.result["read_seconds"])
            table.append(
                [
                    family,
                    planted.title,
                    figure(read),
                    figure(ours.fit_seconds),
                    f"{ours.peak_mb:.0f}",
                    f"{compact:.0f}",
                ]
            )
    method = "A fixed k on one thread. The data's size is 8 bytes an entry if dense, and 12 if sparse."
    return Section("Growth of regression", method, table=table)


SUITES = {
    "bandwidth": bandwidth,
    "threads": threads,
    "small-file": small_file,
    "busy": busy_machine,
    "growth": growth,
}

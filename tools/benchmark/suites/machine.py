"""How well the machine is used: memory bandwidth, start-up, a busy machine, and growth with the data."""

import os
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

from bench import OURS, Bench, Cell, Section
from page import span
from process import Command, run
from regression_data import DENSE, Planted, data_arguments, for_r


def bandwidth(bench: Bench) -> Section:
    section = Section(
        "Memory bandwidth",
        "The best of nine sweeps. Memory is a vectorised sum over 320 MB; the kernels read the dense 2,000×20,000 "
        "and the sparse 100,000×200,000 problem.",
        table=[["Threads", "Memory (GB/s)", "Dense (%)", "Sparse (%)"]],
    )
    for threads in bench.thread_counts:
        rates = bench.ours(threads, program="benchmark-bandwidth").result
        shares = (100 * rates[key] / rates["memory"] for key in ("dense", "sparse"))
        section.table.append([threads, rates["memory"], *shares])
    section.summary = (
        f"Aᵀr reads dense data at {span(section.column('Dense (%)'))}% of memory's speed, and sparse data at "
        f"{span(section.column('Sparse (%)'))}%."
    )
    return section


def small_file(bench: Bench) -> Section:
    path = Planted(300, 20, 4).files(bench)[0]
    race = bench.race(
        "300×20, k = 4",
        1,
        {
            OURS: partial(bench.train, "regression", *data_arguments(path), "--k", 4),
            "glmnet in R": partial(bench.peer, "r", "glmnet.R", "squared", 4, 4, *for_r(bench, path)),
            "abess in Python": partial(bench.peer, "python", "subsets.py", "abess", "squared", 4, 4, 1, path),
        },
    )
    ours, *theirs = (entry.wall_seconds for entry in race.entries.values() if entry.runs)
    return Section(
        "A small file",
        "The best 4 of 20 features on 300 rows.",
        [race],
        summary=f"From start to exit the command takes {1000 * ours:.0f} ms, and the peers {span(theirs)} s.",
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
        ("one allowed core", seconds(pinned), alone),
        ("`--threads 4` on one core", seconds([*pinned, "--threads", 4]), alone),
        ("eight fits at once", seconds(fit, 8), alone * max(1, 8 / len(cores))),
    ]
    table: list[list[Cell]] = [["Case", "Seconds", "Over its fair share"]]
    table += [[name, taken, taken / fair] for name, taken, fair in cases]
    method = "The cross-validated dense 500×5,000 fit, start to exit. A fair share is the one-thread work over the cores."
    summary = "; ".join(f"{name}, {taken / fair:.2f}" for name, taken, fair in cases)
    return Section(
        "A busy or restricted machine", method, table=table, summary=f"Time over the fair share: {summary}."
    )


def growth(bench: Bench) -> Section:
    sparse = Planted(4000, 20_000, 20, entries_per_row=50, test_samples=1)
    dense = Planted(200, 1000, 10, test_samples=1)
    factors = (1, 10) if bench.quick else (1, 10, 100)
    families = {
        "more sparse rows": [replace(sparse, samples=sparse.samples * factor) for factor in factors],
        "more dense rows": [replace(dense, samples=dense.samples * factor) for factor in factors],
        "more dense columns": [replace(dense, features=dense.features * factor) for factor in factors],
    }
    table: list[list[Cell]] = [["Family", "Problem", "Read (s)", "Fit (s)", "Peak (MB)", "Data (MB)"]]
    times, peaks = [], []
    for family, problems in families.items():
        totals = []
        for planted in problems:
            train = partial(
                bench.train, "regression", *data_arguments(planted.files(bench)[0]), "--k", planted.k
            )
            ours = bench.race(planted.title, 1, {OURS: train}).entries[OURS]
            compact = planted.samples * (12 * planted.entries_per_row or 8 * planted.features) / 2**20
            read = ours.median(lambda one: one.result["read_seconds"])
            table.append([family, planted.title, read, ours.fit_seconds, ours.peak_mb, compact])
            totals.append(read + ours.fit_seconds)
        times.append(totals[-1] / totals[-2])
        peaks.append(ours.peak_mb / compact)
    summary = (
        f"Ten times the rows or columns take {span(times)} times as long to read and fit. At the largest sizes the "
        f"peak memory is {span(peaks)} times the data's size."
    )
    method = "A fixed k on one thread. The data's size is 8 bytes an entry if dense, and 12 if sparse."
    return Section("Growth of regression", method, table=table, summary=summary)


SUITES = {
    "bandwidth": bandwidth,
    "small-file": small_file,
    "busy": busy_machine,
    "growth": growth,
}

"""One rank against two, and the messages that a fit sends."""

import os
import statistics
from dataclasses import replace
from pathlib import Path

from bench import Bench, Cell, Section
from process import Run, run
from regression_data import Planted

LOCAL_ONLY = ("--mca", "btl", "self,vader", "--mca", "pml", "ob1", "--mca", "oob_tcp_if_include", "lo")


def train(bench: Bench, ranks: int, path: Path, k: int) -> Run:
    """Its peak memory is the largest rank's."""
    launch = [
        "mpirun",
        "-n",
        ranks,
        "--oversubscribe",
        *LOCAL_ONLY,
        *["--allow-run-as-root"] * (os.geteuid() == 0),
    ]
    fit = ["train", "regression", path, "--k", k, "--threads", 1, "--model", bench.model, "--json"]
    return run([*launch, bench.programs / "foursplit-mpi", *fit], 1, 600)


def mpi(bench: Bench) -> Section:
    if not (bench.programs / "foursplit-mpi").exists():
        return Section("MPI", "")
    large = Planted(200_000 if bench.quick else 2_000_000, 100_000, 100, entries_per_row=30, test_samples=1)
    header = [
        "Rows",
        "Ranks",
        "File to model (s)",
        "Largest rank (MB)",
        "Passes",
        "Reductions",
        "MB sent by a rank",
    ]
    table: list[list[Cell]] = [[*header]]
    for planted in (replace(large, samples=large.samples // 10), large):
        path = planted.files(bench)[0]
        turns = [[train(bench, ranks, path, planted.k) for ranks in (1, 2)] for _ in range(bench.repeats)]
        seconds = [statistics.median(turn[place].wall_seconds for turn in turns) for place in (0, 1)]
        for place, one in enumerate(turns[0]):
            sent = one.result.get("reduced_bytes")
            messages = (one.result["passes"], one.result.get("reductions"), sent and sent / 1e6)
            table.append([planted.samples, place + 1, seconds[place], one.peak_mb, *messages])
    summary = (
        f"On {large.samples:,} rows two ranks are {seconds[0] / seconds[1]:.2f} times as fast as one, and each takes "
        f"{turns[0][1].peak_mb / turns[0][0].peak_mb:.0%} of its memory."
    )
    method = (
        "One LIBSVM file with 100,000 features and 30 entries a row, k = 100, one thread a rank, over shared memory. "
        "The time includes starting `mpirun`. Reductions and bytes are those of the fit."
    )
    return Section("MPI", method, table=table, summary=summary)


SUITES = {"mpi": mpi}

"""Feasibility beside the two textbook projection methods, and the nearest correlation matrix beside nearPD."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from bench import OURS, Bench, Cell, Section

# A label, the method, and whether it has the common budget or foursplit's default one.
METHODS = (
    (f"{OURS} with its own budget", "lifted", False),
    (OURS, "lifted", True),
    ("Douglas-Rachford", "douglas-rachford", True),
    ("alternating projections", "alternating", True),
    ("`--strategy direct`", "direct", True),
)
FAMILIES = {
    "Sparse recovery, 100 x 4,000": "sparse-recovery --size 4000 --measurements 100",
    "Sparse recovery, 200 x 4,000": "sparse-recovery --size 4000 --measurements 200",
    "Rank-3 correlation matrix of order 20": "correlation --size 20 --k 3",
    "Portfolio of 10 among 100 assets": "portfolio",
    "Queens, 8 to 27": "queens --size {queens}",
    "Distance matrix of 30 points": "distance-matrix",
    "Phase retrieval, 200 x 50": "phase-retrieval",
}
# Douglas-Rachford spends its whole budget on each of these, at the dearest steps of all.
FEWER_DRAWS = {"Sparse recovery, 200 x 4,000": 10}


def generate(bench: Bench, name: str, *flags: object) -> Path:
    path = bench.folder / "feasibility" / f"{name}.json"
    path.parent.mkdir(exist_ok=True)
    bench.ours("generate", "feasibility", "--output", path, *flags)
    return path


def problem_files(bench: Bench) -> Iterator[tuple[str, list[Path]]]:
    """Each family's files replace those of the one before."""
    for name in ("easy50", "top95", "17-clues"):
        if path := bench.real_data(f"sudoku/{name}.txt"):
            lines = path.read_text().split()[: 5 if bench.quick else None]
            yield (
                f"Sudoku, {name}",
                [generate(bench, str(i), "--puzzle", line) for i, line in enumerate(lines)],
            )
    for family, flags in FAMILIES.items():
        files = [
            generate(bench, str(seed), "--seed", seed, "--problem", *flags.format(queens=8 + seed).split())
            for seed in range(1 if bench.quick else FEWER_DRAWS.get(family, 20))
        ]
        yield family, files


def solved_share(bench: Bench) -> Section:
    steps = 5_000 if bench.quick else 20_000
    header = (f"{label}: {measure}" for label, _, _ in METHODS for measure in ("solved", "seconds"))
    table: list[list[Cell]] = [["Family", "Problems", *header]]
    count = 0
    totals = [(0, 0.0)] * len(METHODS)
    for family, files in problem_files(bench):
        runs = [
            bench.ours(method, steps if common else 0, *files, program="benchmark-projections")
            for _, method, common in METHODS
        ]
        cells = [(int(run.result["solved"]), run.fit_seconds) for run in runs]
        totals = [(a + b, s + t) for (a, s), (b, t) in zip(totals, cells, strict=True)]
        table.append([family, len(files), *(value for cell in cells for value in cell)])
        count += len(files)
    results = (
        f"{label}, {solved} in {time:.3g} s"
        for (label, _, _), (solved, time) in zip(METHODS, totals, strict=True)
    )
    summary = f"Of {count} problems in {len(table) - 1} families, each method solves: {'; '.join(results)}."
    method = (
        f"Problems solved to a distance of 1e-6 within {steps:,} iterations each, on one thread, with the "
        "failures' time. They are sudoku, queens, sparse recovery, phase retrieval, portfolios, and low-rank "
        "correlation and distance matrices. All methods use the same projections. Douglas-Rachford runs in the same "
        "product space, without restarts, acceleration or "
        "the removal of what fixed entries settle. Alternating projections, which is the model without "
        "its splitting stage, stops early at a fixed point."
    )
    return Section("Feasibility", method, table=table, summary=summary)


def nearest_correlation(bench: Bench) -> Section:
    section = Section(
        "Nearest correlation matrix",
        "The score is the Frobenius norm of the repair. The generated matrices are five-factor correlations with "
        "uniform errors of up to 0.2. nearPD runs with `corr = TRUE` until it converges.",
        display="table",
    )
    problems = []
    for order in (100,) if bench.quick else (100, 500):
        path = generate(bench, f"order-{order}", "--problem", "correlation", "--size", order)
        problems.append((f"Generated, order {order}", path, path.with_name(f"{path.stem}-near.csv")))
    if near := bench.real_data("correlation/usgs13.csv"):
        problems.append(
            ("usgs13, order 94", generate(bench, "order-94", "--problem", "correlation", "--size", 94), near)
        )
    for name, path, near in problems:
        for threads in bench.thread_counts:
            contestants = {
                OURS: partial(bench.train, "feasibility", path, "--near", near, threads=threads),
                "nearPD": partial(bench.peer, "r", "near_pd.R", near, threads=threads),
            }
            section.races.append(bench.race(name, threads, contestants, ("near_distance", "iterations")))
    return section


SUITES = {"feasibility": solved_share, "correlation": nearest_correlation}

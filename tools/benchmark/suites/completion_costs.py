"""How completion's costs grow, what a warm start saves, and what the splitting step earns."""

import random
from collections.abc import Callable
from functools import partial
from pathlib import Path

from bench import Bench, Cell, Section, in_words
from completion_data import Problem, chosen_flags, fit_and_score, generated, real_problems
from page import figure, span
from process import Run

PROGRAM = "benchmark-completion"


def fastest(bench: Bench, measure: Callable[[], Run]) -> Run:
    return min((measure() for _ in range(bench.repeats)), key=lambda run: run.fit_seconds)


def growth(bench: Bench) -> Section:
    threads = max(bench.thread_counts)
    section = Section(
        "Growth of completion",
        f"20,000 columns and 100 entries a row, on {in_words(threads)}. Three steps at a small λ₂ fill the "
        "rank's limit of 60. `--all` is `recommend --all --top 10`. The last "
        "column is one `recommend` call from C++ over BLAS's single-precision product of the same size.",
        table=[
            ["Data", "Rank", "Step (s)", "Peak (MB)", "--all (s)", "--all (MB)", "One call over a product"]
        ],
    )
    for implicit in (False, True):
        for rows in (1000, 10_000) if bench.quick else (1000, 10_000, 100_000):
            problem = generated(bench, rows, implicit)
            settings = "--implicit --unobserved-weight 0.3" if implicit else "--offset-ridge 2"
            flags = f"{settings} --lambda 1 --max-rank 60 --max-iterations 3".split()
            fit = bench.train("completion", problem.train, *flags, threads=threads)
            lists = bench.ours(
                "recommend", bench.model, "--all", "--output", "/dev/null", "--threads", threads
            )
            call = bench.ours("latency", bench.model, program=PROGRAM).result
            figures = (
                fit.fit_seconds / fit.result["iterations"],
                fit.peak_mb,
                lists.wall_seconds,
                lists.peak_mb,
            )
            ratio = call["recommend_seconds"] / call["product_seconds"]
            section.table.append([problem.title, fit.result["rank"], *figures, ratio])
    steps = section.column("Step (s)")
    growths = (steps[last] / steps[last - 1] for last in (len(steps) // 2 - 1, -1))
    section.summary = (
        f"Ten times the entries, up to {100 * rows:,}, make a step {span(growths)} times as long. One list takes "
        f"{span(section.column('One call over a product'))} times the product that it needs."
    )
    return section


def many_ids(bench: Bench) -> Section:
    sizes = (2000, 20_000, 200_000)[: 2 if bench.quick else None]
    section = Section(
        "Completion with many ids",
        "A square matrix with ten entries a row, at rank 28, on one thread.",
        table=[["Rows and columns", "Fit of one step (s)"]],
    )
    flags = ("--lambda", 1, "--offset-ridge", 2, "--max-rank", 28, "--max-iterations", 1)
    for ids in sizes:
        path = bench.folder / f"square-{ids}.csv"
        if not path.exists():
            recipe = f"--rows {ids} --columns {ids} --entries {10 * ids} --rank 10 --noise 0.3"
            bench.ours("generate", "completion", *recipe.split(), "--output", path)
        section.table.append(
            [ids, fastest(bench, partial(bench.train, "completion", path, *flags)).fit_seconds]
        )
    *_, fewer, more = section.column("Fit of one step (s)")
    section.summary = (
        f"A step on {sizes[-1]:,} ids takes {figure(more / fewer)} times as long as on a tenth of them."
    )
    return section


def short_rows(bench: Bench, rows: int) -> Path:
    """Two entries a row, of which each has a taste for one trait of the columns."""
    path = bench.folder / f"short-rows-{rows}.csv"
    if not path.exists():
        draw = random.Random(0)
        traits = [draw.uniform(-1, 1) for _ in range(2000)]
        with path.open("w") as file:
            for row in range(rows):
                taste = draw.uniform(-1, 1)
                for column in draw.sample(range(len(traits)), 2):
                    file.write(f"{row},{column},{3 + taste * traits[column] + draw.random():.2f}\n")
    return path


def memory(bench: Bench) -> Section:
    table: list[list[Cell]] = [["Data", "Rank", "Fit (s)", "Peak (MB)", "Bytes an entry", "Bytes a row"]]
    threads = max(bench.thread_counts)
    rows = 100_000 if bench.quick else 1_000_000
    long = generated(bench, rows // 10)
    for title, path in ((long.title, long.train), (f"{rows:,} rows of two entries", short_rows(bench, rows))):
        fit = bench.train("completion", path, threads=threads)
        shares = (1e6 * fit.peak_mb / fit.result[key] for key in ("observed", "rows"))
        table.append([title, fit.result["rank"], fit.fit_seconds, fit.peak_mb, *shares])
    method = f"Default options, on {in_words(threads)}."
    return Section("Memory of completion", method, table=table, display="table")


def warm_start_row(bench: Bench, problem: Problem, flags: list[object], cold: Run) -> list[Cell]:
    """Yesterday's log lacks every hundredth line."""
    lines = problem.train.read_text().splitlines(keepends=True)
    log, earlier = bench.model.with_suffix(".csv"), bench.model.with_suffix(".earlier")
    log.write_text("".join(line for at, line in enumerate(lines) if at % 100 != 99))
    bench.train("completion", log, *flags)
    bench.model.rename(earlier)
    warm = fastest(bench, partial(fit_and_score, bench, problem, "--warm-start", earlier))
    log.unlink()
    earlier.unlink()
    return row_of("Warm start", warm, cold)


def row_of(name: str, run: Run, cold: Run) -> list[Cell]:
    result = run.result
    quality = result["recall" if "unobserved_weight" in cold.result else "rmse"]
    excess = 100 * (result["objective"] / cold.result["objective"] - 1)
    return [name, result["rank"], round(excess, 3) + 0.0, quality, run.fit_seconds / cold.fit_seconds]


def stages(bench: Bench) -> Section:
    table: list[list[Cell]] = [["Data", "Fit", "Rank", "Objective (% above)", "RMSE or recall", "Time"]]
    for problem in list(real_problems(bench))[:1]:
        for kind, mode in (("ratings", []), ("choices", ["--implicit", "--blend", "1,0,0"])):
            flags = chosen_flags(
                bench.train("completion", problem.train, *mode, threads=max(bench.thread_counts))
            )
            cold = fastest(bench, partial(fit_and_score, bench, problem, *flags))
            fits = [row_of("Cold", cold, cold), warm_start_row(bench, problem, flags, cold)]
            settings = [word for word in flags if not str(word).startswith("--")][:2]
            for rank in (32, 252):
                arguments = (kind, problem.train, problem.test, *settings, rank)
                fits.append(row_of("No splitting", bench.ours(*arguments, program=PROGRAM), cold))
            table += [[kind, *fit] for fit in fits]
    method = (
        "Fits of movielens-small at the settings that the search chose, on one thread. The warm start has a model of 99% of the "
        "lines. Without the splitting step only the sweeps run, from random factors 32 and then 252 wide: "
        "nothing finds the rank. Objectives and times are relative to the cold fit's."
    )
    return Section(
        "Warm starts, and what the solver earns in completion", method, table=table, display="table"
    )


SUITES = {
    "completion-growth": growth,
    "completion-ids": many_ids,
    "completion-memory": memory,
    "completion-stages": stages,
}

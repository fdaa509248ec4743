"""How completion's costs grow, what a warm start saves, and what the splitting step earns."""

import random
from collections.abc import Callable
from functools import partial
from pathlib import Path

from bench import Bench, Section, in_words
from completion_data import Problem, chosen_flags, fit_and_score, generated, real_problems
from page import figure
from process import Run

PROGRAM = "benchmark-completion"


def fastest(bench: Bench, measure: Callable[[], Run]) -> Run:
    return min((measure() for _ in range(bench.repeats)), key=lambda run: run.fit_seconds)


def growth(bench: Bench) -> Section:
    table = [
        [
            "Data",
            "Rank",
            "Each step (s)",
            "Fit's peak (MB)",
            "`--all` (s)",
            "Its peak (MB)",
            "One call over a product",
        ]
    ]
    threads = max(bench.thread_counts)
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
            table.append([problem.title, str(fit.result["rank"]), *map(figure, figures), figure(ratio, 2)])
    method = (
        f"20,000 columns and 100 entries a row, on {in_words(threads)}. Three steps at a small λ₂ fill the "
        "rank's limit of 60. `--all` is `recommend --all --top 10`. The last "
        "column is one `recommend` call from C++ over BLAS's single-precision product of the same size."
    )
    return Section("Growth of completion", method, table=table)


def many_ids(bench: Bench) -> Section:
    table = [["Rows and columns", "Threads", "Fit of one step (s)", "Over a tenth of the ids"]]
    flags = ("--lambda", 1, "--offset-ridge", 2, "--max-rank", 28, "--max-iterations", 1)
    for threads in bench.thread_counts:
        before = None
        for ids in (2000, 20_000) if bench.quick else (20_000, 200_000):
            path = bench.folder / f"square-{ids}.csv"
            if not path.exists():
                recipe = f"--rows {ids} --columns {ids} --entries {10 * ids} --rank 10 --noise 0.3"
                bench.ours("generate", "completion", *recipe.split(), "--output", path)
            seconds = fastest(
                bench, partial(bench.train, "completion", path, *flags, threads=threads)
            ).fit_seconds
            table.append([f"{ids:,}", str(threads), figure(seconds), figure(before and seconds / before)])
            before = seconds
    return Section(
        "Completion with many ids", "A square matrix with ten entries a row, at rank 28.", table=table
    )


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
    table = [["Data", "Rank", "Sweeps", "Fit (s)", "Peak (MB)", "Bytes an entry", "Bytes a row"]]
    threads = max(bench.thread_counts)
    rows = 100_000 if bench.quick else 1_000_000
    long = generated(bench, rows // 10)
    for title, path in ((long.title, long.train), (f"{rows:,} rows of two entries", short_rows(bench, rows))):
        fit = bench.train("completion", path, threads=threads)
        shares = (1e6 * fit.peak_mb / fit.result[key] for key in ("observed", "rows"))
        figures = map(figure, (fit.fit_seconds, fit.peak_mb, *shares))
        table.append([title, str(fit.result["rank"]), str(fit.result["average"]), *figures])
    return Section("Memory of completion", f"Default options, on {in_words(threads)}.", table=table)


def warm_start_row(bench: Bench, problem: Problem, flags: list[object], cold: Run) -> list[str]:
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


def row_of(name: str, run: Run, cold: Run) -> list[str]:
    result = run.result
    quality = result["recall" if "unobserved_weight" in cold.result else "rmse"]
    excess = f"{result['objective'] / cold.result['objective'] - 1:+.3%}"
    time = f"{figure(run.fit_seconds)} ({run.fit_seconds / cold.fit_seconds:.2f})"
    return ["", name, str(result["rank"]), excess, f"{result['gap']:.1e}", figure(quality, 4), time]


def stages(bench: Bench) -> Section:
    table = [["Problem", "Fit", "Rank", "Objective", "Gap", "RMSE or recall", "Seconds (share)"]]
    for problem in list(real_problems(bench))[:1]:
        for kind, mode in (("ratings", []), ("choices", ["--implicit", "--blend", "1,0,0"])):
            flags = chosen_flags(
                bench.train("completion", problem.train, *mode, threads=max(bench.thread_counts))
            )
            cold = fastest(bench, partial(fit_and_score, bench, problem, *flags))
            table.append([f"{problem.title}, {kind}", *row_of("Cold", cold, cold)[1:]])
            table.append(warm_start_row(bench, problem, flags, cold))
            settings = [word for word in flags if not str(word).startswith("--")][:2]
            for rank in (32, 252):
                arguments = (kind, problem.train, problem.test, *settings, rank)
                table.append(row_of("No splitting", bench.ours(*arguments, program=PROGRAM), cold))
    method = (
        "Fits at the settings that the search chose, on one thread. The warm start has a model of 99% of the "
        "lines. Without the splitting step only the polish runs, from random factors 32 and then 252 wide: "
        "nothing finds the rank. Objectives and times are relative to the cold fit's."
    )
    return Section("Warm starts, and what the solver earns in completion", method, table=table)


SUITES = {
    "completion-growth": growth,
    "completion-ids": many_ids,
    "completion-memory": memory,
    "completion-stages": stages,
}

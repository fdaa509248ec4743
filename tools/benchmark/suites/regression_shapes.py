"""How a regression's time grows with levels, columns, classes and groups."""

import math
import random
from collections.abc import Iterable
from functools import partial
from pathlib import Path

from bench import Bench, Cell, Section
from regression_data import Planted, data_arguments


def write_table(path: Path, rows: Iterable[list[object]]) -> Path:
    lines = [
        ",".join(f"{cell:.4f}" if isinstance(cell, float) else str(cell) for cell in row) for row in rows
    ]
    header = ",".join(f"x{j}" for j in range(lines[0].count(","))) + ",y"
    path.write_text("\n".join([header, *lines, ""]))
    return path


def with_levels(bench: Bench, levels: int) -> list[object]:
    """Two text columns with ten rows a level, and five numbers of which one matters."""
    draw = random.Random(0)
    effects = [draw.gauss(0, 1) for _ in range(2 * levels)]

    def row() -> list[object]:
        first, second = draw.randrange(levels), levels + draw.randrange(levels)
        numbers = [draw.gauss(0, 1) for _ in range(5)]
        return [
            f"a{first}",
            f"b{second}",
            *numbers,
            effects[first] + effects[second] + draw.gauss(numbers[0], 1),
        ]

    return [write_table(bench.folder / f"levels-{levels}.csv", (row() for _ in range(10 * levels)))]


def with_classes(bench: Bench, classes: int) -> list[object]:
    """5,000 rows of 50 numbers, of which ten matter."""
    draw = random.Random(0)
    slopes = [[draw.gauss(0, 1) for _ in range(10)] for _ in range(classes)]

    def row() -> list[object]:
        numbers = [draw.gauss(0, 1) for _ in range(50)]
        odds = [math.exp(sum(a * b for a, b in zip(own, numbers, strict=False))) for own in slopes]
        return [*numbers, f"c{draw.choices(range(classes), odds)[0]}"]

    path = write_table(bench.folder / f"classes-{classes}.csv", (row() for _ in range(5000)))
    return [path, "--loss", "logistic"]


def with_columns(bench: Bench, columns: int) -> list[object]:
    return data_arguments(Planted(50, columns, 3, test_samples=1).files(bench)[0])


def with_groups(bench: Bench, width: int) -> list[object]:
    groups = bench.folder / f"groups-{width}.csv"
    groups.write_text("feature,group\n" + "".join(f"{j + 1},g{j // width}\n" for j in range(20 * width)))
    path = Planted(2000, 20 * width, 3, test_samples=1).files(bench)[0]
    return [*data_arguments(path), "--groups", groups, "--k", 3]


def shapes(bench: Bench) -> Section:
    families = (
        ("levels in each of two text columns", with_levels, (300, 1000)),
        ("columns, with 50 rows", with_columns, (10_000, 100_000) if bench.quick else (100_000, 1_000_000)),
        ("classes", with_classes, (5, 20) if bench.quick else (20, 100)),
        ("columns in each of 20 groups, k = 3", with_groups, (50, 200)),
    )
    table: list[list[Cell]] = [["Problems", "Smaller (s)", "Larger (s)", "Ratio", "Larger's peak (MB)"]]
    for title, make, (few, many) in families:
        contestants = {
            str(count): partial(bench.train, "regression", *make(bench, count)) for count in (few, many)
        }
        small, large = bench.race(title, 1, contestants).entries.values()
        times = (small.fit_seconds, large.fit_seconds, large.fit_seconds / small.fit_seconds)
        table.append([f"{few:,} and {many:,} {title}", *times, round(large.peak_mb)])
    method = "Generated problems, with default options on one thread."
    return Section("Awkward shapes of regression", method, table=table, display="table")


SUITES = {"shapes": shapes}

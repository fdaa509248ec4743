"""Portfolios with few holdings, beside SCIP's proven optimum."""

import json
import math
from functools import partial
from pathlib import Path

from bench import OURS, Bench, Section
from process import Run

# A file of OR-Library, the most holdings and the least mean return.
PORTFOLIOS = (("port1", 5, 0.004515), ("port2", 10, 0.002517), ("port5", 10, -0.000514))
TRACKED_DAYS = 126


def write_table(path: Path, rows: list[list[float]]) -> str:
    path.write_text("".join(",".join(map(repr, row)) + "\n" for row in rows))
    return path.name


def holding_sets(k: int, lower: float, upper: float) -> list[dict[str, object]]:
    return [
        {"name": "budget", "type": "affine", "matrix": 1, "rhs": 1},
        {"name": "lots", "type": "zero_or_between", "lower": lower, "upper": upper},
        {"name": "few", "type": "sparse", "k": k},
    ]


def least_variance(source: Path, folder: Path, k: int, floor: float) -> Path:
    """The source has the number of assets, each one's mean and deviation, and then `i j correlation`."""
    count, *numbers = map(float, source.read_text().split())
    n = int(count)
    means, deviations, pairs = numbers[: 2 * n : 2], numbers[1 : 2 * n : 2], numbers[2 * n :]
    covariance = [[0.0] * n for _ in range(n)]
    for first, second, correlation in zip(pairs[::3], pairs[1::3], pairs[2::3], strict=True):
        i, j = int(first) - 1, int(second) - 1
        covariance[i][j] = covariance[j][i] = correlation * deviations[i] * deviations[j]
    row = write_table(folder / f"{source.stem}-means.csv", [means])
    problem = {
        "shape": [n],
        "minimize": {"quadratic": write_table(folder / f"{source.stem}-covariance.csv", covariance)},
        "sets": [
            *holding_sets(k, 0.05, 0.4),
            {"name": "return", "type": "linear", "matrix": row, "lower": floor},
        ],
    }
    path = folder / f"{source.stem}.json"
    path.write_text(json.dumps(problem))
    return path


def train_portfolio(bench: Bench, path: Path) -> Run:
    run = bench.train("feasibility", path)
    run.result["deviation"] = 100 * math.sqrt(2 * run.result["cost"])
    return run


def track_index(bench: Bench, source: Path, folder: Path) -> str:
    """The source has a header, and on each line the return of the index and then those of its stocks."""
    lines = source.read_text().splitlines()[1 : TRACKED_DAYS + 1]
    days = [[float(cell) for cell in line.split(",")] for line in lines]
    squares = {
        "matrix": write_table(folder / "stocks.csv", [day[1:] for day in days]),
        "rhs": [day[0] for day in days],
    }
    stocks = len(days[0]) - 1
    path = folder / "tracker.json"
    path.write_text(
        json.dumps(
            {"shape": [stocks], "minimize": {"least_squares": squares}, "sets": holding_sets(20, 0.02, 0.15)}
        )
    )
    run = bench.train("feasibility", path)
    error = 100 * math.sqrt(252 * 2 * run.result["cost"] / TRACKED_DAYS)
    return (
        f"Tracking the S&P 500 over the first {TRACKED_DAYS} days of 2010 with 20 of {stocks} stocks, each from 2% to "
        f"15%, takes {run.fit_seconds:.3g} s and leaves an error on those days of {error:.3g}% a year."
    )


def portfolios(bench: Bench) -> Section:
    section = Section(
        "Portfolios",
        "The least variance with weights that sum to 1, at most k of them held and those from 0.05 to 0.4, and a floor "
        "on the mean return. The data are OR-Library's, by Chang, Meade, Beasley and Sharaiha. The score is the deviation in "
        "percent. SCIP's time includes its proof of the optimum, and foursplit proves nothing.",
        display="table",
    )
    folder = bench.folder / "portfolios"
    folder.mkdir(exist_ok=True)
    for name, k, floor in PORTFOLIOS[: 1 if bench.quick else None]:
        if source := bench.real_data(f"portfolio/{name}.txt"):
            path = least_variance(source, folder, k, floor)
            contestants = {
                OURS: partial(train_portfolio, bench, path),
                "SCIP": partial(bench.peer, "python", "scip_portfolio.py", path),
            }
            section.races.append(bench.race(f"{name}, k = {k}", 1, contestants, ("deviation",)))
    if source := bench.real_data("portfolio/sp500-2010.csv"):
        section.summary = track_index(bench, source, folder)
    return section


SUITES = {"portfolios": portfolios}

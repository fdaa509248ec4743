"""What the splitting stage earns in regression."""

from bench import Bench, Cell, Section

# Samples, features, k, correlation and SNR.
PROBLEMS = (
    (500, 5000, 20, 0.5, 10),
    (200, 2000, 20, 0.8, 10),
    (150, 2000, 20, 0.5, 20),
    (200, 2000, 30, 0.8, 20),
    (120, 2000, 20, 0.5, 50),
)


def splitting(bench: Bench) -> Section:
    draws = 5 if bench.quick else 50
    measures = {"Recovered": "recovery", "RSS": "rss", "Seconds": "seconds"}
    sides = ("with", "without")
    table: list[list[Cell]] = [["Problem", *(f"{title} {side}" for title in measures for side in sides)]]
    for problem in PROBLEMS:
        result = bench.ours(*problem, draws, program="benchmark-splitting").result
        title = "{:,}×{:,}, k = {}, correlation {}, SNR {}".format(*problem)
        table.append([title, *(float(result[side][key]) for key in measures.values() for side in sides)])
    method = (
        "The fit at the planted k, with and without its splitting stage; without it, forward selection alone "
        f"starts the exchanges. Recovered is the share of the planted features found. Means of {draws} draws "
        "on one thread."
    )
    return Section("What the solver earns in regression", method, table=table, display="table")


SUITES = {"regression-splitting": splitting}

"""What the splitting stage earns in regression."""

from bench import Bench, Section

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
    measures = (
        ("Recovered", "recovery", ".3f"),
        ("RSS", "rss", ".4g"),
        ("Seconds", "seconds", ".2g"),
    )
    sides = ("with", "without")
    table = [["Problem", *(f"{title} {side}" for title, _, _ in measures for side in sides)]]
    for problem in PROBLEMS:
        result = bench.ours(*problem, draws, program="benchmark-splitting").result
        title = "{:,}×{:,}, k = {}, correlation {}, SNR {}".format(*problem)
        table.append([title, *(f"{result[side][key]:{form}}" for _, key, form in measures for side in sides)])
    method = (
        "The fit at the planted k, with and without its splitting stage; without it, forward selection alone "
        f"starts the exchanges. Recovered is the share of the planted features found. Means of {draws} draws "
        "on one thread."
    )
    return Section("What the solver earns in regression", method, table=table)


SUITES = {"regression-splitting": splitting}

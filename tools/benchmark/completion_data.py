"""The completion problems that several suites share, and how foursplit is scored on them."""

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from bench import Bench
from process import Run

REAL_FILES = {"movielens-small": "movielens-small.csv", "movietweetings-100k": "movietweetings-100k.dat"}
HEADER = "user,item,rating\n"


@dataclass(frozen=True)
class Problem:
    title: str
    train: Path
    test: Path

    def validation(self) -> "Problem":
        """The training lines, split once more."""
        return _split(self.title, self.train, self.train.with_name(f"{self.train.stem}-inner"), skip=1)

    def remembered(self, name: str, find: Callable[[], dict[str, Any]]) -> dict[str, Any]:
        """Tuned settings, kept beside the data so that later runs skip the search."""
        path = self.train.with_name(f"{self.train.stem}-{name}.json")
        if not path.exists():
            path.write_text(json.dumps(find()))
        return dict(json.loads(path.read_text()))


def _split(title: str, source: Path, stem: Path, skip: int) -> Problem:
    """Every tenth line is held out. It streams, since a child's peak memory starts from this process's."""
    problem = Problem(title, Path(f"{stem}.csv"), Path(f"{stem}-test.csv"))
    if not problem.test.exists():
        with source.open() as lines, problem.train.open("w") as train, problem.test.open("w") as test:
            for at, line in enumerate(islice(lines, skip, None)):
                cells = line.rstrip("\n").replace("::", ",").split(",")[:3]
                for part in (train, test) if at == 0 else ():
                    part.write(HEADER if len(cells) == 3 else "user,item\n")
                (test if at % 10 == 9 else train).write(",".join(cells) + "\n")
    return problem


def real_problems(bench: Bench) -> Iterator[Problem]:
    for title, name in list(REAL_FILES.items())[: 1 if bench.quick else None]:
        if source := bench.real_data(f"ratings/{name}"):
            yield _split(title, source, bench.folder / title, skip=int(source.suffix == ".csv"))


def generated(bench: Bench, rows: int, implicit: bool = False) -> Problem:
    """A planted matrix of rank 10 with 20,000 columns, 100 entries a row, skewed counts and noise."""
    kind = "choices" if implicit else "ratings"
    stem = bench.folder / f"{kind}-{rows}"
    problem = Problem(f"{100 * rows:,} generated {kind}", Path(f"{stem}.csv"), Path(f"{stem}-test.csv"))
    if not problem.train.exists():
        recipe = f"--rows {rows} --columns 20000 --rank 10 --skew 1 --test-entries {min(10 * rows, 100_000)}"
        recipe += " --implicit" if implicit else " --noise 0.3"
        bench.ours(
            "generate",
            "completion",
            *recipe.split(),
            "--output",
            problem.train,
            "--test-output",
            problem.test,
        )
    return problem


def fit_and_score(bench: Bench, problem: Problem, *flags: object, threads: int = 1) -> Run:
    """Its result also has what `evaluate` prints for the test lines."""
    run = bench.train("completion", problem.train, *flags, threads=threads)
    run.result |= bench.ours("evaluate", bench.model, problem.test, "--json").result
    run.result["steps"] = run.result["iterations"]
    return run


def chosen_flags(run: Run) -> list[object]:
    """The flags that repeat a fit without its search."""
    result = run.result
    if "unobserved_weight" in result:
        return [
            "--implicit",
            "--lambda",
            result["lambda"],
            "--unobserved-weight",
            result["unobserved_weight"],
        ]
    return [
        "--lambda",
        result["lambda"],
        "--offset-ridge",
        result["offset_ridge"],
        "--max-rank",
        result["max_rank"],
    ]

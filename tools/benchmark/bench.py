"""What a suite is given: the programs, the data, and a fair way to race them."""

import os
import statistics
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from process import Command, DidNotFinish, Run, run

ROOT = Path(__file__).resolve().parents[2]
CACHE = Path(os.environ.get("FOURSPLIT_CACHE", Path.home() / ".cache/foursplit"))
OURS = "foursplit"
LONG_RUN_SECONDS = 5  # A run this long varies little, and is not repeated.
Cell = str | int | float | None


def in_words(threads: int) -> str:
    return "one thread" if threads == 1 else f"{threads} threads"


@dataclass
class Runs:
    """One contestant's repeats, or why there are none."""

    runs: list[Run] = field(default_factory=list)
    failure: str = ""

    def median(self, measure: Callable[[Run], float]) -> float:
        return statistics.median(map(measure, self.runs))

    @property
    def fit_seconds(self) -> float:
        return self.median(lambda one: one.fit_seconds)

    @property
    def wall_seconds(self) -> float:
        return self.median(lambda one: one.wall_seconds)

    @property
    def peak_mb(self) -> float:
        return self.median(lambda one: one.peak_mb)

    @property
    def spread(self) -> float:
        """Half the range of the fit times, as a share of their median."""
        times = [one.fit_seconds for one in self.runs]
        return (max(times) - min(times)) / 2 / self.fit_seconds


@dataclass
class Race:
    """All contestants on one problem. `quality` names the keys of their results to show."""

    problem: str
    threads: int
    entries: dict[str, Runs]
    quality: tuple[str, ...] = ()

    def speedup(self, peer: str) -> float:
        return self.entries[peer].fit_seconds / self.entries[OURS].fit_seconds


@dataclass
class Section:
    """A part of the page. Its races, or else its table, are written out as CSV."""

    title: str
    method: str
    races: list[Race] = field(default_factory=list)
    table: list[list[Cell]] = field(default_factory=list)  # The header first.
    summary: str = ""
    display: Literal["table", "plot"] | None = None  # What the page shows beside the summary.

    def column(self, name: str) -> list[Any]:
        """The table's filled cells under that heading."""
        place = self.table[0].index(name)
        return [row[place] for row in self.table[1:] if row[place] is not None]


@dataclass
class Bench:
    quick: bool
    repeats: int
    thread_counts: list[int]
    seconds: float  # The cap for one run.
    programs: Path = ROOT / "build/bin"
    folder: Path = CACHE / "benchmark"  # For generated data and models; kept between runs.

    def real_data(self, name: str) -> Path | None:
        """A file below $FOURSPLIT_DATA. Without it, says so, and the suite leaves that row out."""
        path = Path(os.environ.get("FOURSPLIT_DATA", "")) / name
        if "FOURSPLIT_DATA" in os.environ and path.exists():
            return path
        print(f"left out: FOURSPLIT_DATA holds no {name}", file=sys.stderr)
        return None

    def ours(self, *arguments: object, threads: int = 1, program: str = OURS) -> Run:
        return run([self.programs / program, *arguments], threads, max(self.seconds, 600))

    def train(self, kind: str, *arguments: object, threads: int = 1) -> Run:
        """The model is left in `self.model`."""
        flags = ("--model", self.model, "--threads", threads, "--json", "--quiet")
        return self.ours("train", kind, *arguments, *flags, threads=threads)

    @property
    def model(self) -> Path:
        return self.folder / f"model-{os.getpid()}.fsm"

    def peer(self, environment: str, script: str, *arguments: object, threads: int = 1) -> Run:
        """Runs peers/SCRIPT in one of the environments that `run` installs. It prints a JSON object."""
        interpreter = CACHE / "peers" / environment / "bin" / ("Rscript" if environment == "r" else "python")
        command: Command = [interpreter, Path(__file__).parent / "peers" / script, *arguments]
        return run(command, threads, self.seconds, is_peer=True)

    def race(
        self,
        problem: str,
        threads: int,
        contestants: Mapping[str, Callable[[], Run]],
        quality: tuple[str, ...] = (),
    ) -> Race:
        """The contestants take turns, so that a slow spell of the machine falls on all of them."""
        entries = {name: Runs() for name in contestants}
        for _ in range(self.repeats):
            for name, entry in entries.items():
                if entry.failure or (entry.runs and entry.runs[0].wall_seconds > LONG_RUN_SECONDS):
                    continue
                try:
                    entry.runs.append(contestants[name]())
                except DidNotFinish as reason:
                    if name == OURS:
                        raise
                    entry.failure = str(reason)
        times = (f"{name} {entry.failure or f'{entry.fit_seconds:.3g} s'}" for name, entry in entries.items())
        print(f"{problem}, {in_words(threads)}: {', '.join(times)}", file=sys.stderr)
        return Race(problem, threads, entries, quality)

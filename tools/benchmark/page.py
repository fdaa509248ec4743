"""Writes a section as Markdown, in its place on the page, and its rows as CSV."""

import csv
import math
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from bench import OURS, Cell, Race, Section
from plot import speedup_plot


def figure(value: object, digits: int = 3) -> str:
    """A number in that many significant digits, with no exponent where it would be read at a glance."""
    if not isinstance(value, float):
        return "" if value is None else str(value)
    if value == 0 or not 1e-4 <= abs(value) < 1e9:
        return f"{value:.{digits}g}"
    return f"{value:,.{max(digits - 1 - math.floor(math.log10(abs(value))), 0)}f}"


def span(values: Iterable[float], digits: int = 2) -> str:
    """From the least to the largest."""
    ordered = sorted(map(float, values))
    return " to ".join(dict.fromkeys(figure(value, digits) for value in ordered[:1] + ordered[-1:]))


def _markdown_table(rows: Sequence[Sequence[Cell]]) -> str:
    lines: list[Sequence[Cell]] = [rows[0], ["---"] * len(rows[0]), *rows[1:]]
    return "\n".join(f"| {' | '.join(map(figure, line))} |" for line in lines)


def _race_digest(races: list[Race]) -> list[list[str]]:
    """A row for each problem on the fewest threads: our time, each peer's over it, and the first score."""

    def cell(race: Race, name: str) -> str:
        entry = race.entries.get(name)
        if entry is None or not entry.runs:
            return entry.failure.split(":")[0] if entry else ""
        time = f"{figure(entry.fit_seconds)} s" if name == OURS else f"{figure(race.speedup(name), 2)}×"
        score = figure(entry.runs[0].result.get(race.quality[0]), 4) if race.quality else ""
        return f"{time} ({score})" if score else time

    names = list(dict.fromkeys(name for race in races for name in race.entries))
    fewest = min(race.threads for race in races)
    return [
        ["Problem", *names],
        *([race.problem, *(cell(race, name) for name in names)] for race in races if race.threads == fewest),
    ]


def _race_rows(races: list[Race]) -> list[list[Cell]]:
    quality = list(dict.fromkeys(key for race in races for key in race.quality))
    header = ["Problem", "Threads", "Program", "Runs", "Fit (s)", "Spread", "Over ours", "File to model (s)"]
    rows: list[list[Cell]] = [[*header, "Peak (MB)", *quality]]
    for race in races:
        for name, entry in race.entries.items():
            row: list[Cell] = [race.problem, race.threads, name, len(entry.runs)]
            if entry.runs:
                row += [
                    entry.fit_seconds,
                    entry.spread,
                    race.speedup(name),
                    entry.wall_seconds,
                    entry.peak_mb,
                ]
                row += [entry.runs[0].result.get(key) for key in quality]
            rows.append(row + [None] * (len(rows[0]) - len(row)))
    return rows


def _write_csv(path: Path, rows: list[list[Cell]]) -> None:
    with path.open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(
            [f"{cell:.5g}" if isinstance(cell, float) else cell for cell in row] for row in rows
        )


def format_section(name: str, section: Section, origin: str, page: Path) -> str:
    """Also writes the section's rows and plot, in a folder named as the page."""
    heading = f"### {section.title}"
    if not section.races and len(section.table) < 2:
        return f"{heading}\n\nLeft out, for want of its data or program."
    folder = page.with_suffix("")
    folder.mkdir(parents=True, exist_ok=True)
    _write_csv(folder / f"{name}.csv", _race_rows(section.races) if section.races else section.table)
    display = ""
    if section.display == "plot":
        (folder / f"{name}.svg").write_text(speedup_plot(section.races))
        display = f"![Each peer's time over ours]({folder.name}/{name}.svg)"
    elif section.display == "table":
        display = _markdown_table(_race_digest(section.races) if section.races else section.table)
    versions = {
        f"{program} {entry.runs[0].result['version']}"
        for race in section.races
        for program, entry in race.entries.items()
        if entry.runs and "version" in entry.runs[0].result
    }
    source = "; ".join([f"[Rows]({folder.name}/{name}.csv) of {origin}", *sorted(versions)])
    return "\n\n".join(filter(None, [heading, section.summary, display, f"{section.method} {source}."]))


def update_page(page: Path, name: str, text: str) -> None:
    """Replaces the section of that name, or appends it."""
    old = page.read_text() if page.exists() else "# Benchmark\n"
    block = f"<!-- {name} -->\n{text}\n<!-- end -->\n"
    new, replaced = re.subn(
        rf"<!-- {re.escape(name)} -->\n.*?<!-- end -->\n", lambda _: block, old, flags=re.S
    )
    page.write_text(new if replaced else f"{old}\n{block}")

"""Writes a section as Markdown, in its place on the page."""

import math
import re
from pathlib import Path

from bench import OURS, Race, Section
from plot import speedup_plot


def figure(value: object, digits: int = 3) -> str:
    """A number in that many significant digits, with no exponent where it would be read at a glance."""
    if not isinstance(value, float):
        return "" if value is None else str(value)
    if value == 0 or not 1e-4 <= abs(value) < 1e9:
        return f"{value:.{digits}g}"
    return f"{value:,.{max(digits - 1 - math.floor(math.log10(abs(value))), 0)}f}"


def markdown_table(rows: list[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [rows[0], ["---"] * len(rows[0]), *rows[1:]])


def _race_rows(race: Race, quality: list[str]) -> list[list[str]]:
    ours = race.entries[OURS]
    rows = []
    for name, entry in race.entries.items():
        lead = [race.problem, str(race.threads)] if name == OURS else ["", ""]
        if not entry.runs:
            rows.append([*lead, name, entry.failure.split(":")[0], *[""] * (3 + len(quality))])
            continue
        spread = f" ±{entry.spread:.0%}" if len(entry.runs) > 1 else ""
        ratio = "" if name == OURS else f"**{figure(race.speedup(name), 2)}×**"
        memory = f"{entry.peak_mb:,.0f}" + ("" if name == OURS else f" ({entry.peak_mb / ours.peak_mb:.1f}×)")
        scores = [figure(entry.runs[0].result.get(key), 5) if key in race.quality else "" for key in quality]
        rows.append(
            [
                *lead,
                name,
                figure(entry.fit_seconds) + spread,
                ratio,
                figure(entry.wall_seconds),
                memory,
                *scores,
            ]
        )
    return rows


def format_section(name: str, section: Section, origin: str, page: Path) -> str:
    """Also writes the section's plot, in a folder named as the page."""
    parts = [f"## {section.title}", section.method, section.summary]
    if section.races:
        plot = page.with_suffix("") / f"{name}.svg"
        plot.parent.mkdir(parents=True, exist_ok=True)
        plot.write_text(speedup_plot(section.races))
        quality = list(dict.fromkeys(key for race in section.races for key in race.quality))
        header = ["Problem", "Threads", "Program", "Fit (s)", "Over ours", "File to model (s)", "Peak (MB)"]
        rows = [row for race in section.races for row in _race_rows(race, quality)]
        parts += [f"![Each peer's time over ours]({plot.relative_to(page.parent)})"]
        parts += [markdown_table([header + [key.replace("_", " ") for key in quality], *rows])]
    if section.table:
        parts.append(markdown_table(section.table))
    versions = {
        f"{program} {entry.runs[0].result['version']}"
        for race in section.races
        for program, entry in race.entries.items()
        if entry.runs and "version" in entry.runs[0].result
    }
    parts.append("; ".join([origin, *sorted(versions)]) + ".")
    return "\n\n".join(part for part in parts if part)


def update_page(page: Path, name: str, text: str) -> None:
    """Replaces the section of that name, or appends it."""
    old = page.read_text() if page.exists() else "# Benchmark\n"
    block = f"<!-- {name} -->\n{text}\n<!-- end -->\n"
    new, replaced = re.subn(
        rf"<!-- {re.escape(name)} -->\n.*?<!-- end -->\n", lambda _: block, old, flags=re.S
    )
    page.write_text(new if replaced else f"{old}\n{block}")

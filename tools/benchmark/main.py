"""Races foursplit against its peers, and writes the page, its plots and its rows."""

import argparse
import importlib
import os
import re
import sys
from collections.abc import Callable
from pathlib import Path

from bench import ROOT, Bench, Section
from page import format_section, update_page


def find_suites() -> dict[str, Callable[[Bench], Section]]:
    """Each module in suites/ may offer SUITES, from a name to the function that measures it."""
    suites: dict[str, Callable[[Bench], Section]] = {}
    for path in sorted((Path(__file__).parent / "suites").glob("*.py")):
        suites |= getattr(importlib.import_module(f"suites.{path.stem}"), "SUITES", {})
    return suites


def describe_machine() -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return f"{model[1] if model else 'an unknown processor'}, {len(os.sched_getaffinity(0))} cores"


def main() -> None:
    suites = find_suites()
    parser = argparse.ArgumentParser(prog="tools/benchmark/run", description=__doc__)
    parser.add_argument(
        "suites", nargs="*", metavar="SUITE", help=f"any of {', '.join(suites)} (default: all)"
    )
    parser.add_argument("--quick", action="store_true", help="small problems on one thread, each run once")
    parser.add_argument("--repeats", type=int, help="runs of each contestant (default: 3)")
    parser.add_argument("--threads", type=int, nargs="+", help="thread counts (default: 1, and all)")
    parser.add_argument(
        "--seconds", type=float, help="the cap for one run of a peer (default: 120; quick: 15)"
    )
    parser.add_argument("--page", type=Path, help="default: docs/benchmark.md; quick: build/benchmark.md")
    options = parser.parse_args()
    if unknown := set(options.suites) - set(suites):
        parser.error(f"no such suite: {', '.join(unknown)}")

    bench = Bench(
        quick=options.quick,
        repeats=options.repeats or (1 if options.quick else 3),
        thread_counts=options.threads
        or ([1] if options.quick else sorted({1, len(os.sched_getaffinity(0))})),
        seconds=options.seconds or (15 if options.quick else 120),
    )
    bench.folder.mkdir(parents=True, exist_ok=True)
    page = options.page or ROOT / ("build" if options.quick else "docs") / "benchmark.md"
    flags = [word for word in sys.argv[1:] if word not in options.suites]
    for name in options.suites or suites:
        origin = f"`{' '.join([name, *flags])}` on {describe_machine()}"
        text = format_section(name, suites[name](bench), origin, page)
        update_page(page, name, text)
        print(text, end="\n\n", flush=True)
    bench.model.unlink(missing_ok=True)


if __name__ == "__main__":
    main()

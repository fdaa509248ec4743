"""Passes on what the library has to say: warnings, notes and progress."""

import sys
import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from sklearn.exceptions import ConvergenceWarning

from . import _core

_UNFINISHED = {
    "max_iterations": "the fit stopped at `max_iterations`",
    "time_limit": "the fit stopped at `time_limit`",
    "interrupted": "the fit was interrupted",
    "diverged": "the fit diverged",
    "not_found": "no feasible point was found",
}


def warn(messages: Iterable[str], category: type[Warning] = UserWarning) -> None:
    """Each warning points at the first caller outside the package."""
    for message in messages:
        frame, level = sys._getframe(), 1
        while frame.f_back and frame.f_globals.get("__package__") == __package__:
            frame, level = frame.f_back, level + 1
        warnings.warn(_core.with_argument_names(message), category, stacklevel=level)


def tell(outcome: Mapping[str, Any], verbose: bool = False) -> None:
    for note in outcome["notes"] if verbose else ():
        print(f"note: {note}", file=sys.stderr)
    warn(outcome["warnings"])
    if outcome["status"] in _UNFINISHED:
        warn([f"{_UNFINISHED[outcome['status']]}; the result is the best one so far"], ConvergenceWarning)


def stage_printer() -> Callable[[str, float], None]:
    shown = ""

    def show(stage: str, _share: float) -> None:
        nonlocal shown
        if stage != shown:
            print(stage, file=sys.stderr)
        shown = stage

    return show

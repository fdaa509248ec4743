from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core, _messages, _parameters, _tables
from .terms import Term


@dataclass(frozen=True)
class Solution:
    point: _tables.Numbers
    objective: float
    residual: float
    iterations: int
    status: str
    alpha: float
    """The last step. With `point` it warm-starts a related problem."""


def solve(
    *,
    f: Term | None = None,
    g: Term | None = None,
    h: Term | None = None,
    p: Term | None = None,
    start: ArrayLike,
    alpha: float | None = None,
    **options: Any,
) -> Solution:
    """Minimises f + g + h + p by four-operator splitting, from `start`, whose shape is the problem's.

    f and g need a prox, h a gradient and p a subgradient; any may be absent. `alpha` is the first step.
    """
    for slot, term in zip("fghp", (f, g, h, p), strict=True):
        if term is not None and not isinstance(term, Term):
            raise TypeError(
                f"{slot} must come from foursplit.terms, where `make_term` takes your own functions"
            )
    first = np.asarray(start, np.float64)
    if first.ndim not in (1, 2):
        raise ValueError(f"start must be a vector or a matrix, not of the shape {first.shape}")
    arguments = _parameters.given(_parameters.table("run"), options)
    point, step, outcome = _core.solve([f, g, h, p], first, alpha, arguments)
    _messages.tell(outcome)
    facts = {key: outcome[key] for key in ("objective", "residual", "iterations", "status")}
    return Solution(point.reshape(first.shape), alpha=step, **facts)


solve.__doc__ = f"{solve.__doc__}\n{_parameters.documentation(_parameters.table('run'))}"

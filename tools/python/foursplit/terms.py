"""The catalogue of terms for `solve`. Weigh a term by multiplying it, as in `0.1 * l1_norm()`."""

import math
from collections.abc import Callable
from typing import Any

from . import _core

Term = _core.Term
globals().update({name: term for name, term in vars(_core.terms).items() if not name.startswith("_")})


def make_term(
    value: Callable[[Any], float],
    *,
    gradient: Callable[[Any], Any] | None = None,
    prox: Callable[[Any, float], Any] | None = None,
    curvature: tuple[float, float] = (-math.inf, math.inf),
    name: str = "the term",
) -> Any:
    """A term of your own: its value, and whichever of the gradient and the prox its slot needs.

    `prox(x, step)` minimises term(y) + ‖y − x‖²/(2·step). `curvature` bounds the Hessian's eigenvalues: the
    first end is 0 for a convex term, and the second is finite for a smooth one.
    """
    return _core.make_term(value, gradient, prox, curvature, name)


def check_term(term: Any, point: Any, random_state: int = 0) -> list[str]:
    """Tests a term's gradient, prox and curvature around `point`. Returns a sentence for each fault."""
    return list(_core.check_term(term, point, random_state))

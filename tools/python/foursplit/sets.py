"""The sets of a problem file, for `terms.indicator` and `terms.squared_distance`. `Set` makes your own."""

from . import _core

globals().update({name: kind for name, kind in vars(_core.sets).items() if not name.startswith("_")})

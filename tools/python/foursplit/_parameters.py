"""The estimators' parameters, made from the library's option tables. write_stub.py states their types."""

import inspect
import math
import textwrap
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, ClassVar

from . import _core

_TYPES = {
    "switch": "bool",
    "whole": "int",
    "number": "float",
    "numbers": "Sequence[float]",
    "names": "Sequence[str | int]",
    "bounds": "tuple[float | None, float | None] | str",
    "text": "str",
}


@dataclass(frozen=True)
class Parameter:
    name: str
    kind: str
    default: Any
    words: list[str]
    help: str
    other_type: str = ""

    @property
    def annotation(self) -> str:
        words = f"Literal{self.words}" if self.words else ""
        none = "None" if self.default is None else ""
        return " | ".join(filter(None, [_TYPES.get(self.kind), self.other_type, words, none]))


def table(name: str, without: Iterable[str] = (), only: Iterable[str] = ()) -> list[Parameter]:
    """The options of one of the library's tables. scikit-learn wants None for a default that is empty."""
    kept = [Parameter(**option) for option in _core.option_tables[name]]
    kept = [option for option in kept if option.name not in without and (not only or option.name in only)]
    return [
        replace(option, default=None)
        if option.kind in ("names", "bounds") or option.default == ""
        else option
        for option in kept
    ]


def _bounds_text(ends: Any) -> Any:
    if not isinstance(ends, tuple | list) or len(ends) != 2:
        return ends
    return ":".join("" if end is None or end in (-math.inf, math.inf) else str(end) for end in ends)


def given(parameters: Iterable[Parameter], values: Mapping[str, Any]) -> dict[str, Any]:
    """The values that are set, as the library takes them. It checks them."""
    known = {parameter.name: parameter for parameter in parameters}
    arguments = {}
    for name, value in values.items():
        if name not in known:
            raise TypeError(f"unexpected argument {name!r}")
        default = known[name].default
        if value is None or (type(value) is type(default) and value == default):
            continue
        if name == "n_jobs" and isinstance(value, int) and value < 0:
            continue
        if name == "random_state" and hasattr(value, "bytes"):
            value = int.from_bytes(value.bytes(4), "little")
        arguments[name] = _bounds_text(value) if known[name].kind == "bounds" else value
    return arguments


def documentation(parameters: Iterable[Parameter]) -> str:
    lines = ["Parameters", "----------"]
    for parameter in parameters:
        lines.append(f"{parameter.name} : {parameter.annotation}, default={parameter.default!r}")
        lines += textwrap.wrap(parameter.help, 100, initial_indent="    ", subsequent_indent="    ")
    return "\n".join(lines)


class Parameters:
    """Gives each class that lists `_parameters` the keyword-only __init__ that scikit-learn inspects."""

    _parameters: ClassVar[list[Parameter]]

    def __init_subclass__(cls, **keywords: Any) -> None:
        super().__init_subclass__(**keywords)
        if "_parameters" in vars(cls):
            cls.__init__ = _initializer(cls._parameters)  # type: ignore[method-assign]
        elif cls.__module__.startswith("foursplit.") and hasattr(cls, "_parameters"):
            cls.__doc__ = f"{inspect.cleandoc(cls.__doc__ or '')}\n\n{documentation(cls._parameters)}"

    def _arguments(self) -> dict[str, Any]:
        values = {parameter.name: getattr(self, parameter.name) for parameter in self._parameters}
        return given(self._parameters, values)


def _initializer(parameters: list[Parameter]) -> Any:
    """A feasibility problem may be given by position; all else goes by keyword."""
    kinds = inspect.Parameter
    signature = inspect.Signature(
        [kinds("self", kinds.POSITIONAL_OR_KEYWORD)]
        + [
            kinds(
                p.name,
                kinds.POSITIONAL_OR_KEYWORD if p is _PROBLEM else kinds.KEYWORD_ONLY,
                default=p.default,
            )
            for p in parameters
        ]
    )

    def initialize(self: Any, *arguments: Any, **keywords: Any) -> None:
        bound = signature.bind(self, *arguments, **keywords)
        bound.apply_defaults()
        for parameter in parameters:
            setattr(self, parameter.name, bound.arguments[parameter.name])

    initialize.__name__ = "__init__"
    initialize.__signature__ = signature  # type: ignore[attr-defined]
    return initialize


_VERBOSE = Parameter(
    "verbose", "switch", False, [], "print each stage, and the notes, on standard error", "int"
)
_PROBLEM = Parameter(
    "problem", "", None, [], "a problem file's object, with arrays for numbers", "Mapping[str, Any]"
)
_MISSING = table("read", only=["missing"])
_SIDE_FEATURES = [
    Parameter(
        f"{side}_features", "", None, [], f"a frame of what is known of each {side}, its id first", "Any"
    )
    for side in ("row", "column")
]
_GRID_COLUMNS = ["ignore", "categorical"]


def _regression(without: list[str]) -> list[Parameter]:
    other_types = {
        "groups": "Mapping[str | int, Any] | Sequence[Any]",
        "bounds": "Mapping[str | int, tuple[float | None, float | None]]",
        "positive": "float",
    }
    options = [
        replace(option, words=[word for word in option.words if word not in ("logistic", "cox")])
        for option in table("regression", without)
    ]
    options = [replace(option, other_type=other_types.get(option.name, "")) for option in options]
    # The target and the event are `y`, and the rest of these describe a file.
    columns = table("samples", without=["target", "targets", "event", "transpose"])
    return [*options, *columns, *_MISSING, _VERBOSE]


class RegressorParameters(Parameters):
    _parameters = _regression(without=["positive", "balanced"])


class ClassifierParameters(Parameters):
    _parameters = _regression(without=["loss", "huber_delta", "quantile", "log_target", "certify"])


class CoxParameters(Parameters):
    _parameters = _regression(
        without=["loss", "huber_delta", "quantile", "log_target", "certify", "positive", "balanced"]
    )


class CompletionParameters(Parameters):
    _parameters = [*table("completion"), *_SIDE_FEATURES, *table("ratings", _GRID_COLUMNS), _VERBOSE]


class ImputerParameters(Parameters):
    _parameters = [
        *table(
            "completion",
            [
                "implicit",
                "unobserved_weight",
                "neighbours",
                "neighbour_ridge",
                "blend",
                "half_life",
                "duplicates",
            ],
        ),
        *table("ratings", only=_GRID_COLUMNS),
        *_MISSING,
        Parameter("round", "switch", False, [], "fill a column of whole numbers with whole numbers"),
        _VERBOSE,
    ]


class FeasibilityParameters(Parameters):
    _parameters = [_PROBLEM, *table("feasibility"), _VERBOSE]

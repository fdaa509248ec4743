"""write_stub.py PACKAGE: writes the types of the estimators' parameters into the built package."""

import importlib
import sys
import types
from pathlib import Path

HEAD = """from collections.abc import Mapping, Sequence
from typing import Any, Literal

class Parameters: ...
"""


def main(folder: Path) -> None:
    # Stands in for the package, whose own __init__ needs scikit-learn.
    package = sys.modules["foursplit"] = types.ModuleType("foursplit")
    package.__path__ = [str(folder)]
    parameters = importlib.import_module("foursplit._parameters")
    lines = [HEAD]
    for kind in parameters.Parameters.__subclasses__():
        typed = [f"{parameter.name}: {parameter.annotation}" for parameter in kind._parameters]
        arguments = [f"{name} = ..." for name in typed]
        arguments.insert(1 if typed[0].startswith("problem:") else 0, "*")
        lines += [f"class {kind.__name__}(Parameters):", *(f"    {name}" for name in typed)]
        lines += ["    def __init__(", "        self,", *(f"        {text}," for text in arguments)]
        lines += ["    ) -> None: ...", ""]
    (folder / "_parameters.pyi").write_text("\n".join(lines))


if __name__ == "__main__":
    main(Path(sys.argv[1]))

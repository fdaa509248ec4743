# The compiled module is private, and the typed modules around it are the interface.
from typing import Any

def __getattr__(name: str) -> Any: ...

"""Self-avoiding walks and connective constants on small-world networks."""

import importlib
from pathlib import Path
from typing import Any

# The stub beside this file lists the public names, one to a line. They load on first use, so
# that `import sawnet` and `sawnet --help` do not wait for numpy.
_LINES = Path(__file__).with_suffix(".pyi").read_text(encoding="utf-8").splitlines()
_HOMES = {words[-1]: words[1] for words in map(str.split, _LINES)}
__all__ = [*_HOMES]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'sawnet' has no attribute {name!r}")
    if _HOMES[name] == ".":
        return importlib.import_module(f".{name}", __name__)
    return getattr(importlib.import_module(_HOMES[name], __name__), name)


def __dir__() -> list[str]:
    return sorted(__all__)

"""Self-avoiding walks and connective constants on small-world networks."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ._errors import SawnetError as SawnetError
    from ._errors import SawnetWarning as SawnetWarning
    from ._network import Network as Network

# Names load on first use, so that `import sawnet` and `sawnet --help` do not wait for numpy.
_HOMES = {
    "Network": "_network",
    "SawnetError": "_errors",
    "SawnetWarning": "_errors",
    "read_network": "_formats",
    "write_network": "_formats",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'sawnet' has no attribute {name!r}")
    return getattr(importlib.import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return sorted(_HOMES)

"""The `Network` class, in which sawnet holds every graph, and the tools that work on one."""

from .convert import GraphLike
from .lookup import find_sites
from .network import (
    MAX_BONDS,
    MAX_SITES,
    Network,
    check_limits,
    coordinates,
    joins_modes,
    plural,
    simplify,
    with_modes,
)

__all__ = [
    "MAX_BONDS",
    "MAX_SITES",
    "GraphLike",
    "Network",
    "check_limits",
    "coordinates",
    "find_sites",
    "joins_modes",
    "plural",
    "simplify",
    "with_modes",
]

"""What was chosen for each point. A sweep stores it, since a later release may choose otherwise."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

Chosen = Mapping[str, Mapping[str, Any]]
KEYS = ("method", "size", "steps", "networks", "bonds", "all_sites", "walks", "widths", "simplify")


def point_name(lattice: str, p: float) -> str:
    """Seeds and checkpoints depend on this."""
    return f"{lattice} {p!r}"


def record(points: Iterable[tuple[str, Mapping[str, Any]]]) -> Chosen:
    """From each point's name and parameters."""
    return {name: {key: given[key] for key in KEYS if key in given} for name, given in points}


def filled(asked: Mapping[str, Any], chosen: Mapping[str, Any]) -> dict[str, Any]:
    """What is asked for now comes first."""
    options = {key: chosen.get(key) if value is None else value for key, value in asked.items()}
    if chosen.get("all_sites") and options["bonds"] is None:
        options["all_sites"] = True
    return options

"""How many steps an exact count goes to."""

from __future__ import annotations

from typing import Literal

from .._errors import MAX_STEPS, SawnetError, argument, checked_steps
from .._network import Network

Steps = int | Literal["all"]


def steps_on(network: Network, steps: Steps, closed: bool = False) -> int:
    """`steps`, or for "all" those of a walk through every site; a `closed` one has a step more."""
    if not isinstance(steps, str):
        return checked_steps(steps)
    if steps != "all":
        raise SawnetError(f"{argument('steps')} must be a whole number or all, not {steps!r}")
    most = network.n_sites - (not closed)
    if most > MAX_STEPS:
        raise SawnetError(
            f"{argument('steps', 'all')} would mean {most:,} steps on this network, and the limit "
            f"is {MAX_STEPS:,}: give a number"
        )
    return most

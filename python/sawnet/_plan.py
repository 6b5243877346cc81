"""Filling in what the user left out, from estimates of work that never read a clock."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import asdict, dataclass
from functools import cache
from typing import Any

from ._errors import SawnetError, one_of, whole_number
from ._run.layout import (
    GROUPS,
    Costs,
    Layout,
    checked_steps,
    refuse_if_long,
    refuse_long_enumeration,
    sampling_seconds,
)
from ._run.runner import Runner
from ._subject import Given, Subject

METHODS = ("enumerate", "sample")
PAPER_STEPS = 21
# Seconds of one core that a run with default settings aims at.
MAIN_SECONDS = 7.0
DISTANCE_SECONDS = 1.5
SETUP_SECONDS_PER_BOND, SECONDS_PER_REWIRING = 1.5e-7, 4e-7
USUAL_NETWORKS, FEWEST_NETWORKS, MOST_NETWORKS = 32, 4, 1_000_000
# Default steps leave time for this many bonds over all networks.
ENOUGH_BONDS = 1500
FEWEST_BONDS, FEWEST_WALKS, MOST_WALKS = 4, 500, 10**15


@dataclass
class Effort:
    """How much the user asks to count. None asks for the default."""

    steps: int | None = None
    networks: int | None = None
    method: str = "enumerate"
    bonds: int | None = None
    all_sites: bool = False
    walks: int | None = None

    def __post_init__(self) -> None:
        self.method, self.all_sites = one_of("method", self.method, METHODS), bool(self.all_sites)
        if self.steps is not None:
            self.steps = checked_steps(self.steps)
        if self.networks is not None:
            self.networks = whole_number("networks", self.networks, 1, MOST_NETWORKS)
        if self.bonds is not None:
            self.bonds = whole_number("bonds", self.bonds, 1)
        if self.walks is not None:
            self.walks = whole_number("walks", self.walks, int(self.method == "sample"), MOST_WALKS)
        if self.bonds is not None and self.all_sites:
            raise SawnetError("give either --bonds or --all-sites, not both")
        if self.method == "sample" and (self.bonds is not None or self.all_sites):
            raise SawnetError(
                "--bonds and --all-sites belong to enumeration; sampling takes --walks"
            )


@dataclass
class Plan:
    steps: int
    networks: int
    method: str
    bonds: int | None
    all_sites: bool
    walks: int
    layout: Layout | None
    setup_seconds: float

    def __post_init__(self) -> None:
        self.layout = self.layout and Layout(*self.layout)  # A checkpoint gives a plain list.

    @property
    def seconds_per_network(self) -> float:
        enumerating = self.layout.seconds if self.layout else 0
        return enumerating + sampling_seconds(self.walks, self.steps)

    @property
    def seconds(self) -> float:
        return self.networks * (self.seconds_per_network + self.setup_seconds)

    @property
    def parameters(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in asdict(Effort())}


def costs_of(subject: Subject, runner: Runner) -> Callable[[int], Costs]:
    """Costs up to a number of steps. Their trial counts are not repeated for the same number."""
    return cache(lambda steps: Costs(runner, *subject.network(seed=0, index=0), steps))


def default_steps(subject: Subject, effort: Effort, costs_to: Callable[[int], Costs]) -> int:
    most = min(PAPER_STEPS, subject.pilot.n_sites - 1)
    if effort.method == "sample":
        return most
    costs = costs_to(most)
    # A few heavy bonds share out badly between threads, so a single network gets a margin.
    whole = costs.n_bonds / subject.cells * (FEWEST_NETWORKS if subject.varies else 1.5)
    sampled = not _is_exhaustive(subject, effort)
    n_bonds = max(1, min(whole, ENOUGH_BONDS) if sampled else whole)
    return min(most, max(2, costs.longest(MAIN_SECONDS / n_bonds, most, joined=sampled)))


def make_plan(subject: Subject, effort: Effort, runner: Runner, force: bool) -> Plan:
    costs_to = costs_of(subject, runner)
    steps = default_steps(subject, effort, costs_to) if effort.steps is None else effort.steps
    setup = (SETUP_SECONDS_PER_BOND + SECONDS_PER_REWIRING * subject.p) * len(subject.pilot.edges)
    networks = effort.networks or _affordable_networks(subject, 2 * setup)
    bonds = layout = None
    if effort.method == "enumerate":
        costs = costs_to(steps)
        n_bonds = costs.n_bonds // subject.cells
        if not _is_exhaustive(subject, effort):
            cost = costs.best(steps, joined=True)[1]
            bonds = effort.bonds or _afforded(MAIN_SECONDS, cost, networks, FEWEST_BONDS)
            # Newman–Watts networks vary in size, so measure against the bonds that all have.
            bonds = bonds if bonds < len(subject.pilot.edges) else None
        # A bond's share of a plain search is another quantity, so samples are always joined.
        kernel, cost = costs.best(steps, joined=bonds is not None)
        if bonds is None:
            networks = effort.networks or _affordable_networks(subject, setup + cost * n_bonds)
        n_bonds = bonds or n_bonds
        if not force:
            refuse_long_enumeration(costs, steps, n_bonds * networks, runner, bonds is not None)
        layout = Layout.of(kernel, cost, n_bonds, GROUPS if bonds and networks == 1 else 1)

    walks = effort.walks
    if walks is None and layout and subject.pilot.space is None and not subject.has_shortcuts:
        walks = 0  # There are neither distances nor rewired bonds to measure.
    if walks is None:
        seconds = DISTANCE_SECONDS if layout else MAIN_SECONDS
        crowding = max(1.0, len(subject.pilot.edges) / subject.pilot.n_sites / 10)
        each = sampling_seconds(1, max(steps, PAPER_STEPS)) * crowding
        walks = _afforded(seconds, each, networks, FEWEST_WALKS)
    all_sites = layout is not None and bonds is None
    plan = Plan(steps, networks, effort.method, bonds, all_sites, walks, layout, setup)
    if not force:
        refuse_if_long(plan.seconds, runner, "Fewer --walks or --networks would work")
    return plan


def _is_exhaustive(subject: Subject, effort: Effort) -> bool:
    """Where all networks are the same, the default is the exact answer."""
    if isinstance(subject, Given):
        return effort.bonds is None
    return effort.all_sites or subject.cells > 1


def _affordable_networks(subject: Subject, seconds_each: float) -> int:
    if not subject.varies:
        return 1
    return max(FEWEST_NETWORKS, int(min(USUAL_NETWORKS, MAIN_SECONDS / max(seconds_each, 1e-9))))


def _afforded(seconds: float, each: float, networks: int, fewest: int) -> int:
    """How many per network, to two figures. Networks past the usual number add to the time."""
    count = seconds / (min(networks, USUAL_NETWORKS) * max(each, 1e-7))
    return max(fewest, math.floor(float(f"{count:.2g}")))

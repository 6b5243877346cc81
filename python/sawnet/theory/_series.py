"""A lattice's series: what it supplies, and the rest counted."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache

import numpy as np

from .._counting.driver import Count
from .._counting.partition import Costs
from .._errors import SawnetError, checked_steps
from .._lattices.adapters import Fixed, as_lattice
from .._lattices.base import Lattice, Series, build, size_of
from .._lattices.unit_cell import cell_degrees, unit_cell, unwrapped_size, unwrapped_steps
from .._run.networks import Base, Draw
from .._run.runner import Runner
from .._statistics import Integers

SECONDS = 0.15
LEAST_STEPS, MOST_STEPS = 3, 40
PATCH_BONDS = 200_000
MOST_NEIGHBOURS = 300


def lattice_series(lattice: str | Lattice, size: int | None = None) -> Series:
    """The series that the theories use: the lattice's own, completed by `count_series`."""
    lattice = as_lattice(lattice)
    return _completed(lattice, size if lattice.is_random else None)


def own_series(lattice: Lattice) -> Series:
    given = lattice.series()
    if not isinstance(given, Series):
        raise SawnetError(f"lattice {lattice.name}: series() must return a Series")
    return given


@lru_cache(maxsize=64)
def _completed(lattice: Lattice, size: int | None) -> Series:
    given = own_series(lattice)
    if len(given.walks) > LEAST_STEPS and len(given.closing) > LEAST_STEPS:
        return given
    counted = count_series(lattice, size=size)
    return replace(
        given,
        walks=max(given.walks, counted.walks, key=len),
        closing=max(given.closing, counted.closing, key=len),
        credit="; ".join(filter(None, [given.credit, counted.credit])),
    )


def count_series(
    lattice: str | Lattice, steps: int | None = None, *, size: int | None = None
) -> Series:
    """Count c_n and a_n, by default as far as about half a second allows.

    A unit-cell lattice is counted on one cell of a patch too large to wrap. Any other is counted
    over one network, of `size` or its default size.
    """
    lattice = as_lattice(lattice)
    most = MOST_STEPS if steps is None else checked_steps(steps)
    if cell := unit_cell(lattice):
        if steps is None:
            if max(cell_degrees(cell)) > MOST_NEIGHBOURS:
                raise SawnetError(
                    f"the theories need a series, which is counted only up to {MOST_NEIGHBOURS} "
                    f"neighbours, and {lattice.name} has {max(cell_degrees(cell)):,}"
                )
            most = max(LEAST_STEPS, min(most, unwrapped_steps(cell, PATCH_BONDS)))
        network = build(cell, unwrapped_size(cell, most))
        bonds, sites = network.edges[: len(cell.bonds)], len(cell.sites)
    else:
        network = build(lattice, size_of(lattice, size))
        bonds, sites = network.edges, network.n_sites
    base = Base(network, bonds)
    with Runner() as runner:
        costs = Costs(runner, Draw(base.key), base, most)
        if steps is None:
            steps = max(LEAST_STEPS, costs.longest(SECONDS, most, len(bonds), sampled=True))
        costs.refuse_if_long(steps, len(bonds), sampled=True)
        closing = Costs(runner, Draw(base.key), base, steps, "polygons")
        walks, polygons = (
            Count(steps, quantity, prices.best(steps, len(bonds), sampled=True)).run(runner, base)
            for quantity, prices in (("walks", costs), ("polygons", closing))
        )

    return Series(
        walks=(1, *(per_site(total, sites) for total in walks.total()[1:])),
        closing=tuple(per_site(2 * count, sites) for count in polygons.total()),
        credit="counted by sawnet" + ("" if cell else f" on one network of {sites:,} sites"),
    )


def per_site(total: int, sites: int) -> float:
    return total / sites if total % sites else total // sites


def degrees_of(lattice: Lattice, size: int | None = None) -> Integers:
    if cell := unit_cell(lattice):
        return np.array(cell_degrees(cell))
    # A cache would keep a user's network alive.
    return lattice.network.degrees if isinstance(lattice, Fixed) else _built_degrees(lattice, size)


@lru_cache(maxsize=8)
def _built_degrees(lattice: Lattice, size: int | None) -> Integers:
    return build(lattice, size_of(lattice, size)).degrees

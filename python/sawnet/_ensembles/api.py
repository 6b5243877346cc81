"""Making one small-world network."""

from __future__ import annotations

from .._errors import one_of, probability
from .._lattices.base import Lattice, build, size_of
from .._lattices.registry import get_lattice
from .._network import Network
from .._run.networks import Draw
from .._run.runner import Runner, checked_seed, seed_or_drawn
from .rewired import REWIRINGS


def rewire(
    lattice: str | Lattice,
    p: float,
    *,
    size: int | None = None,
    seed: int | None = None,
    rewiring: str = "one-end",
    allow_isolated: bool = False,
) -> Network:
    """Rewire each bond of a lattice with probability `p`.

    This is the first network that `simulate` makes from the same seed. A seed left out is drawn,
    and kept in the network's `seed`.

    Args:
        size: Cells per side; by default the paper's size, or about 10⁵ sites.
        rewiring: "one-end" (the paper's rule), "watts-strogatz" or "newman-watts".
        allow_isolated: Let a site lose its last bond, which the paper forbids.
    """
    lattice, rule = get_lattice(lattice), one_of("rewiring", rewiring, REWIRINGS)
    draw = Draw("", probability(p), rule, bool(allow_isolated), seed_or_drawn(checked_seed(seed)))
    base = build(lattice, size_of(lattice, size), draw.seed)
    with Runner(threads=1) as runner:
        edges, rewired = runner.call(draw.rewire, base.n_sites, base.edges, runner.workers)
    network = Network(
        base.n_sites,
        edges,
        labels=base.labels,
        positions=base.positions,
        periods=base.periods,
        rewired=rewired,
    )
    network.seed = draw.seed
    return network

"""Making one small-world network."""

from __future__ import annotations

from typing import Any

from .. import _core
from .._errors import one_of, probability
from .._lattices.adapters import as_lattice
from .._lattices.base import build, size_of
from .._machine import require_memory
from .._network import Network
from .._run.networks import Draw
from .._run.runner import Runner, checked_seed, seed_or_drawn


def rewire(
    lattice: Any,
    p: float = 0.0,
    *,
    size: int | None = None,
    seed: int | None = None,
    rewiring: str = "one-end",
    allow_isolated: bool = False,
) -> Network:
    """Rewire each bond of a lattice or graph with probability `p`.

    This is the first network that `simulate` makes from the same seed. A seed left out is drawn,
    and kept in the network's `seed`.

    Args:
        lattice: A name or a `Lattice`; any graph that `read_network` takes, whose labels and notes
            are kept; or a function from a size and a NumPy generator to such a graph.
        size: Cells per side; by default the paper's size, or about 10⁵ sites.
        rewiring: "one-end" (the paper's rule), "watts-strogatz", "newman-watts", or "swap",
            which keeps every degree.
        allow_isolated: Let a site lose its last bond, which the paper forbids.
    """
    lattice, rule = as_lattice(lattice), one_of("rewiring", rewiring, _core.REWIRINGS)
    draw = Draw("", probability(p), rule, bool(allow_isolated), seed_or_drawn(checked_seed(seed)))
    base = build(lattice, size_of(lattice, size), draw.seed)
    require_memory(base.n_bonds)
    with Runner(threads=1) as runner:
        edges, rewired = runner.call(draw.rewire, base.n_sites, base.edges, runner.workers)
    network = Network(
        base.n_sites,
        edges,
        labels=base.labels,
        positions=base.positions,
        periods=base.periods,
        rewired=rewired,
        notes=base.notes,
    )
    network.seed, network.read_as, network._names = draw.seed, base.read_as, base._names
    return network

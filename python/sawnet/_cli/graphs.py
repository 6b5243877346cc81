"""The parts of `count --graph` that turn text into the API's arguments."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._count import count_walks_per_site
from .._errors import SawnetError
from .._formats import read_network
from .._network import Network
from .._results import SiteCounts
from .._subject import Given


def read(path: str, format: str | None, **options: Any) -> tuple[Network, dict[str, Any]]:
    """The network, and what a rerun needs to read it again."""
    if options["columns"] is not None:
        options["columns"] = [name.strip() for name in options["columns"].split(",")]
    given = {name: value for name, value in options.items() if value is not None}
    network = read_network(path, format=format, **given)
    return network, {"graph": path, **({"graph_format": format} if format else {}), **given}


def count_per_site(
    network: Network, steps: int | None, starts: list[str] | None, **how: Any
) -> SiteCounts:
    if steps is None:
        raise SawnetError("--start and --per-site need --steps")
    labels = {str(label): label for label in network.labels}
    chosen = [labels.get(text, text) for text in starts] if starts else None
    rows = count_walks_per_site(network, steps, starts=chosen, **how)
    return SiteCounts(
        parameters={"steps": steps, "starts": starts or None},
        source=Given(network).about,
        n=np.arange(steps + 1),
        sites=[*map(str, rows)],
        counts=[*rows.values()],
        totals=[[*map(sum, zip(*rows.values(), strict=True))]],
    )

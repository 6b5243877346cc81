"""Results for infinitely large networks, with no simulation. `docs/theory.md` has the formulas.

`sawnet.predict` gives u_n and μ by either theory; the rest of the paper's results are here.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ._comparison import compare
    from ._extras import first_order, mean_square_distance, paper_terms, plateau, slope
    from ._laws import (
        bethe_walks,
        poisson_degrees,
        q_in,
        q_out,
        random_graph_walks,
        rewired_degrees,
    )
    from ._series import count_series, lattice_series

__all__ = [
    "bethe_walks",
    "compare",
    "count_series",
    "first_order",
    "lattice_series",
    "mean_square_distance",
    "paper_terms",
    "plateau",
    "poisson_degrees",
    "q_in",
    "q_out",
    "random_graph_walks",
    "rewired_degrees",
    "slope",
]


def __getattr__(name: str) -> Any:
    """The names load on first use, since a count of a given network needs none of them."""
    if name in __all__:
        for home in ("_laws", "_series", "_extras", "_comparison"):
            if found := getattr(importlib.import_module(f".{home}", __name__), name, None):
                return found
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__

"""The options that say what to measure."""

from dataclasses import dataclass
from typing import Annotated

from .groups import Group, option

LATTICE = "ring-Z (Z even), square, triangular, honeycomb, cubic, or a plugin's name."
PROBABILITY = "The probability that a bond is rewired, from 0 to 1."

Lattice = Annotated[str, option("--lattice", "NAME", LATTICE)]
P = Annotated[str, option("--p", "P", PROBABILITY)]
Seed = Annotated[int | None, option("--seed", "S", "Default: drawn and reported.")]
Plugins = Annotated[
    list[str] | None,
    option("--plugin", "FILE.py", "Load lattices from this file. May be repeated."),
]


@dataclass
class Rule(Group):
    size: Annotated[
        int | None,
        option("--size", "L", "Cells per side. Default: the paper's, or about 10^5 sites."),
    ] = None
    rewiring: Annotated[
        str,
        option(
            "--rewiring", "RULE", "one-end (the paper's; default), watts-strogatz or newman-watts."
        ),
    ] = "one-end"
    allow_isolated: Annotated[
        bool, option("--allow-isolated", None, "Let a site lose its last bond.")
    ] = False


@dataclass
class Work(Group):
    networks: Annotated[
        int | None, option("--networks", "R", "Independent networks. Default: up to 32.")
    ] = None
    method: Annotated[
        str, option("--method", "NAME", "enumerate (default), or sample for long walks.")
    ] = "enumerate"
    bonds: Annotated[
        int | None, option("--bonds", "K", "Enumerate around K random bonds of each network.")
    ] = None
    all_sites: Annotated[
        bool, option("--all-sites", None, "Enumerate around all: exact totals.")
    ] = False
    walks: Annotated[int | None, option("--walks", "W", "Sampled walks per network.")] = None

    def __post_init__(self) -> None:
        self.method = self.method.lower()


Steps = Annotated[
    int | None,
    option("--steps", "N", "The longest walk. Default: 21, or fewer where that is dear."),
]

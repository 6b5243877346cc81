"""The options that commands share."""

from typing import Annotated, Any

import typer


def option(flag: str, metavar: str | None, text: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=text, show_default=False)


LATTICE = "ring-Z (Z even), square, triangular, honeycomb, cubic, or a plugin's name."
PROBABILITY = "The probability that a bond is rewired, from 0 to 1."

Lattice = Annotated[str, option("--lattice", "NAME", LATTICE)]
P = Annotated[str, option("--p", "P", PROBABILITY)]
Size = Annotated[
    int | None, option("--size", "L", "Cells per side. Default: the paper's, or about 10^5 sites.")
]
Steps = Annotated[
    int | None,
    option("--steps", "N", "The longest walk. Default: 21, or fewer where that is dear."),
]
Networks = Annotated[
    int | None, option("--networks", "R", "Independent networks. Default: up to 32.")
]
Seed = Annotated[int | None, option("--seed", "S", "Default: drawn and reported.")]
Method = Annotated[
    str, option("--method", "NAME", "enumerate (default), or sample for long walks.")
]
Bonds = Annotated[
    int | None, option("--bonds", "K", "Enumerate around K random bonds of each network.")
]
AllSites = Annotated[bool, option("--all-sites", None, "Enumerate around all: exact totals.")]
Walks = Annotated[int | None, option("--walks", "W", "Sampled walks per network.")]
Rewiring = Annotated[
    str,
    option("--rewiring", "RULE", "one-end (the paper's; default), watts-strogatz or newman-watts."),
]
AllowIsolated = Annotated[bool, option("--allow-isolated", None, "Let a site lose its last bond.")]
Format = Annotated[
    str | None,
    option("--format", "NAME", "table, json or csv. Default: by --out's suffix, or table."),
]
Out = Annotated[str | None, option("--out", "FILE", "Write the result here, and print its table.")]
Plot = Annotated[str | None, option("--plot", "FILE", "Draw a figure: .png, .pdf or .svg.")]
Threads = Annotated[
    int | None, option("--threads", "T", "Default: all cores, or 1 per task with --scheduler.")
]
Checkpoint = Annotated[
    str | None, option("--checkpoint", "PATH", "Record finished work; the same command resumes.")
]
Scheduler = Annotated[str | None, option("--scheduler", "ADDRESS", "Run on this Dask scheduler.")]
Plugins = Annotated[
    list[str] | None,
    option("--plugin", "FILE.py", "Load lattices from this file. May be repeated."),
]
Force = Annotated[bool, option("--force", None, "Run even if it would take more than a day.")]

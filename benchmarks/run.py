"""Measure sawnet against its targets and its peers. Run it on an otherwise idle machine.

Ratios are taken between runs that alternate, so that a change in the machine's speed cancels.
"""

import argparse
import platform
from collections.abc import Callable
from pathlib import Path

import commands
import kernel
import long_runs
import peers

from sawnet import __version__
from sawnet._machine import usable_cores


def main() -> None:
    folder: Path | None = None
    sections: dict[str, Callable[[], None]] = {
        "kernel": kernel.against_search,
        "peers": peers.compare,
        "scaling": kernel.scaling,
        "commands": commands.everyday,
        "long-runs": long_runs.overheads,
        "reproduce": commands.reproduce,
        "headline": commands.headline,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(sections)}; default: all")
    parser.add_argument("--networks", type=Path, help="a folder that holds the real graphs")
    arguments = parser.parse_args()
    folder = arguments.networks
    if unknown := set(arguments.sections) - set(sections):
        parser.error(f"no such section: {', '.join(unknown)}")
    print(f"sawnet {__version__}, {platform.machine()}, {usable_cores()} cores")
    for name in arguments.sections or sections:
        print(f"\n## {name}", flush=True)
        sections[name]()


if __name__ == "__main__":
    main()

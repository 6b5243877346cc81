"""What this process may use of the machine."""

from __future__ import annotations

import os

from ._errors import SawnetError

BYTES_PER_BOND = 400


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return cores or 1


def usable_memory() -> int:
    """In bytes."""
    if not hasattr(os, "sysconf"):
        return 2**34
    return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")


def require_memory(n_bonds: int) -> None:
    """Refuse a network that this machine could not build and count on."""
    have = usable_memory()
    if n_bonds * BYTES_PER_BOND > have:
        raise SawnetError(
            f"{n_bonds:,} bonds need about {n_bonds * BYTES_PER_BOND / 1e9:.0f} GB of memory, and "
            f"this machine has {have / 1e9:.0f}; up to {have // BYTES_PER_BOND:,} bonds would work"
        )

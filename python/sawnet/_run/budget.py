"""How many threads and units fit in memory.

A failed allocation in Rust aborts the process, and a cgroup kills it, so we must know beforehand.
The figures are measured peaks with a margin; `tests/run/test_limits.py` holds them to that.
"""

from __future__ import annotations

from typing import NamedTuple

from .._machine import memory_refusal
from .networks import Base, Draw

# A worker's stack, and that of the Python thread which feeds it.
WORKER_STACK, FEEDER_STACK = 17e6, 9e6
# What a thread works with on any network, and what the rest of the call may take.
THREAD_BYTES, SPARE_BYTES = 16e6, 24e6
THREAD_BYTES_PER_SITE = 16
# A unit holds its network, the tables that rewire it, and Rust's copies.
UNIT_BYTES_PER_SITE, UNIT_BYTES_PER_BOND, UNIT_BYTES_PER_REWIRING = 64, 96, 128


class Needs(NamedTuple):
    """Bytes for each thread, for each unit in flight, and once."""

    thread: float
    unit: float
    once: float

    @classmethod
    def of(cls, draw: Draw, base: Base, thread_bytes: float = 0, outcome_bytes: float = 0) -> Needs:
        per_bond = UNIT_BYTES_PER_BOND + UNIT_BYTES_PER_REWIRING * min(draw.p, 1)
        network = UNIT_BYTES_PER_SITE * base.n_sites + per_bond * len(base.edges)
        thread = THREAD_BYTES + THREAD_BYTES_PER_SITE * base.n_sites + thread_bytes
        # Threads each sum a share of the outcome, and its owner keeps one, in tighter forms.
        shared = outcome_bytes / 3
        return cls(thread + shared, FEEDER_STACK + network + outcome_bytes, SPARE_BYTES + shared)

    def fit(self, free: float, threads: int, base: Base) -> tuple[int, int]:
        """The most threads, up to those given, and then the most units. `free` includes stacks."""
        thread = WORKER_STACK + self.thread
        if free < (least := self.once + thread + self.unit):
            what = f"this work on {base.n_sites:,} sites and {len(base.edges):,} bonds"
            advice = "a smaller network, fewer steps or a higher limit would work"
            raise memory_refusal(what, least, free, advice)
        # Threads share a unit's work, but small units keep them busy only side by side.
        room = free - self.once
        for_threads = room - min(self.unit * (threads + 1), max(self.unit, room / 4))
        threads = max(1, min(threads, int(for_threads // thread)))
        return threads, max(1, int((room - threads * thread) // self.unit))

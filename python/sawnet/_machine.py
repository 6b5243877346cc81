"""What this process may use of the machine, and for how long.

SLURM and Docker set their quotas through cgroups, and shells through rlimits. Neither shows in
the number of processors or in the physical memory.
"""

from __future__ import annotations

import math
import os
import re
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

from ._errors import SawnetError

PROC = Path("/proc/self")
MAPPED, RESIDENT, DATA = 0, 1, 5  # Fields of its `statm`.
# Past `memory.high` a process is not killed, but is slowed almost to a stop.
MEMORY_LIMITS = ("memory.max", "memory.high", "memory.limit_in_bytes")
BYTES_PER_BOND = 400
START_BYTES = 160e6
# One engine may take this share of the usable memory. The rest is for the allocator's waste, and
# for everything else on the machine.
MEMORY_SHARE = 0.6
# glibc gives each thread a heap that reserves this much address space, used or not.
HEAP_BYTES = 64 << 20
# Those heaps may take one part in this many of a limited address space.
HEAP_SHARE = 16
M_ARENA_MAX = -8


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    quotas = []
    for group in _cgroups(PROC, "cpu"):
        version_1 = _numbers(group / "cpu.cfs_quota_us") + _numbers(group / "cpu.cfs_period_us")
        match _numbers(group / "cpu.max") or version_1:
            case [quota, period] if period:
                quotas.append(math.ceil(quota / period))
    return max(1, min([cores or 1, *quotas]))


def usable_memory() -> int:
    """The bytes that this process may still take. It varies, so no result may depend on it."""
    if sys.platform == "win32":
        return 2**34
    return max(0, min([_left_on_machine(), *_left_in_cgroups(), *_left_in_rlimits()]))


def require_room_to_start() -> None:
    """Under a very low rlimit numpy's libraries fail to load, or end the process themselves."""
    for left in _left_in_rlimits():
        if left < START_BYTES:
            raise memory_refusal("starting", START_BYTES, max(0, left), "raise the ulimit")


def require_memory(n_bonds: int) -> None:
    """Refuse a network that this process could not build and count on."""
    need, have = n_bonds * BYTES_PER_BOND, usable_memory()
    if need > have:
        advice = f"up to {have // BYTES_PER_BOND:,} bonds would fit"
        raise memory_refusal(f"a network of {n_bonds:,} bonds", need, have, advice)


def memory_refusal(what: str, need: float, have: float, advice: str) -> SawnetError:
    def amount(size: float) -> str:
        return f"{size / 1e9:,.1f} GB" if size >= 1e9 else f"{size / 1e6:.0f} MB"

    return SawnetError(
        f"{what} needs about {amount(need)} of memory, and this process may take only "
        f"{amount(have)} more; {advice}"
    )


def limit_heaps() -> None:
    """Under `ulimit -v`, keep threads from using up the limit by merely starting."""
    if sys.platform == "linux":
        import resource

        if (limit := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
            import ctypes

            with suppress(AttributeError):  # Other C libraries have no such heaps.
                ctypes.CDLL(None).mallopt(M_ARENA_MAX, 1 + limit // HEAP_SHARE // HEAP_BYTES)


class Terminated(BaseException):
    """A signal told this process to end."""


@contextmanager
def tidy_termination() -> Iterator[None]:
    """Let SIGTERM and its kin run all clean-up within, as Ctrl-C does, and then end the process.

    A signal that the program handles or ignores is left to it.
    """
    process, received = os.getpid(), []

    def unwind(number: int, _: object) -> None:
        signal.signal(number, signal.SIG_DFL)
        if os.getpid() != process:  # A forked child has nothing of ours to save.
            signal.raise_signal(number)
        received.append(number)
        raise Terminated

    known = [s for s in signal.Signals if s.name in ("SIGTERM", "SIGHUP", "SIGXCPU")]
    may_handle = threading.current_thread() is threading.main_thread()
    taken = [s for s in known if may_handle and signal.getsignal(s) == signal.SIG_DFL]
    try:
        for number in taken:
            signal.signal(number, unwind)
        yield
    finally:
        for number in taken:
            if signal.getsignal(number) is unwind:
                signal.signal(number, signal.SIG_DFL)
        if received:
            signal.raise_signal(received[0])
            sys.exit(128 + received[0])  # A container's first process is deaf to its own signals.


def _left_on_machine() -> int:
    """Linux tells what it could free without swapping. Elsewhere other processes go uncounted."""
    if found := re.search(r"^MemAvailable:\s*(\d+) kB$", _text(PROC.parent / "meminfo"), re.M):
        return 1024 * int(found[1])
    return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") - _used(RESIDENT)


def _left_in_rlimits() -> Iterator[int]:
    if sys.platform != "win32":
        import resource

        for kind, field in ((resource.RLIMIT_AS, MAPPED), (resource.RLIMIT_DATA, DATA)):
            if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                yield limit - limit // HEAP_SHARE - _used(field)


def _used(field: int) -> int:
    pages = _numbers(PROC / "statm")
    return pages[field] * os.sysconf("SC_PAGE_SIZE") if pages else 0


def _left_in_cgroups() -> Iterator[int]:
    for group, limit in _memory_limits(PROC):
        # The group's usage would count cached files, which give way when asked.
        version_1 = (group / "memory.limit_in_bytes").exists()
        held = r"^total_(?:rss|shmem) (\d+)$" if version_1 else r"^(?:anon|shmem) (\d+)$"
        yield limit - sum(map(int, re.findall(held, _text(group / "memory.stat"), re.M)))


@cache
def _memory_limits(proc: Path) -> list[tuple[Path, int]]:
    """Read once, since reading them takes longer than a small count."""
    return [
        (group, limit)
        for group in _cgroups(proc, "memory")
        for name in MEMORY_LIMITS
        for limit in _numbers(group / name)
        if limit < 2**62  # Version 1 writes "no limit" as a huge number.
    ]


@cache
def _cgroups(proc: Path, controller: str) -> list[Path]:
    """The folders of this process's cgroup and of those above it, whose limits all apply."""
    groups = re.findall(r"^\d+:([^:]*):(/.*)$", _text(proc / "cgroup"), re.M)
    mounts = r"^\S+ \S+ \S+ (\S+) (\S+) .* - (cgroup2?) \S+ (\S+)$"
    folders = []
    for root, top, kind, options in re.findall(mounts, _text(proc / "mountinfo"), re.M):
        for controllers, path in groups:
            version_1 = controller in controllers.split(",") and controller in options.split(",")
            if version_1 or (kind == "cgroup2" and not controllers):
                # A container may be shown only its own part of the tree.
                own = Path(path).relative_to(root) if Path(path).is_relative_to(root) else Path()
                folders += [top / level for level in (own, *own.parents)]
    return folders


def _numbers(file: Path) -> list[int]:
    """A file's whole numbers, which leaves out "max" and -1, the marks of no limit."""
    return [int(word) for word in _text(file).split() if word.isdecimal()]


def _text(file: Path) -> str:
    try:
        return os.fsdecode(file.read_bytes())
    except OSError:
        return ""

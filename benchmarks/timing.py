"""Clocks, and the line that each measurement prints."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from typing import NamedTuple, TypeVar

T = TypeVar("T")


class Usage(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def timed(work: Callable[[], T]) -> tuple[float, T]:
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def alternate(
    first: Callable[[], object], second: Callable[[], object], rounds: int
) -> list[float]:
    """The median seconds of each, and the median ratio of the first to the second."""
    pairs = []
    for index in range(rounds):
        order = (first, second) if index % 2 else (second, first)
        seconds = {work: timed(work)[0] for work in order}
        pairs.append((seconds[first], seconds[second], seconds[first] / seconds[second]))
    return [statistics.median(column) for column in zip(*pairs, strict=True)]


def in_new_process(*arguments: object) -> Usage:
    """Run Python with these arguments."""
    # A child's peak memory starts from its parent's, so a small launcher goes in between.
    launcher = (
        "import resource, subprocess, sys, time; start = time.perf_counter();"
        "subprocess.run(sys.argv[1:], check=True, stderr=subprocess.DEVNULL);"
        "print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    command = [sys.executable, "-c", launcher, sys.executable, *map(str, arguments)]
    output, _, usage = subprocess.check_output(command, text=True).rstrip().rpartition(os.linesep)
    seconds, peak = map(float, usage.split())
    return Usage(seconds, peak / (1e6 if sys.platform == "darwin" else 1e3), output)


def sawnet_command(words: str, *more: object) -> Usage:
    return in_new_process("-m", "sawnet", *words.split(), *more)


def report(name: str, figures: str, target: str = "", met: bool = True) -> None:
    verdict = f"  [{'meets' if met else 'MISSES'} {target}]" if target else ""
    print(f"{name:<46} {figures}{verdict}", flush=True)


def require_equal(*counts: object) -> None:
    if any(count != counts[0] for count in counts):
        raise SystemExit(f"the counts differ: {counts}")

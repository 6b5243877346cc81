"""Collecting outcomes in the order of their tasks, so that timing cannot change a sum of floats."""

from __future__ import annotations

import itertools
from collections.abc import Callable
from functools import partial
from typing import Any

Collect = Callable[[Any, Any], None]


class InOrder:
    def __init__(self, collect: Collect) -> None:
        self._collect, self._tickets, self._due = collect, itertools.count(), 0
        self._early: dict[int, tuple[Any, Any]] = {}

    def next_in_line(self) -> Collect:
        return partial(self._arrive, next(self._tickets))

    def _arrive(self, ticket: int, unit: Any, outcome: Any) -> None:
        self._early[ticket] = unit, outcome
        while self._due in self._early:
            self._collect(*self._early.pop(self._due))
            self._due += 1

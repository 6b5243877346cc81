"""What is to be counted.

A `Question` is made once from a user's options, and everything from there to the engines reads it.
It says whether walks or cycles are wanted, whether they must start at, end at or pass through
chosen sites, and whether the answer is one total or has a *row* of counts for each site. It does
not hold the network, nor the number of steps.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._errors import MAX_STEPS, SawnetError, argument, checked_steps, one_of
from .._network import Network, find_sites
from .._run.networks import Base, Flags

Steps = int | Literal["all"]
# Users name sites by their labels. Within sawnet, sites go by their indices.
Labels = Iterable[Hashable]
Sites = tuple[int, ...]

# The values that `by` may take.
ROWS = ("start", "end", "site")
# Each choice of sites, and its flag on the command line.
CHOICES = {"starts": "start", "ends": "end", "through": "through"}
# A heading lists up to this many chosen sites. If there are more, it only says how many.
MOST_LABELS_SHOWN = 5


class CheckpointNames(NamedTuple):
    """What a checkpoint calls a question, and what it calls the network with its chosen sites."""

    question: str
    network: str


@dataclass(frozen=True)
class Question:
    """What is to be counted. By default, that is all the walks of a network.

    Attributes:
        cycles: Whether cycles are counted in place of walks.
        by: None for totals only. Otherwise each site has a row, which counts what starts there
            ("start"), what ends there ("end") or what visits it ("site").
        starts: A walk must start at one of these sites. None allows any start.
        ends: A walk must end at one of these sites. None allows any end.
        through: A walk or a cycle must visit one of these sites. None asks for no such visit.
        backwards: Whether the question is asked of the network with every arc turned round. Only
            `simplified` sets this.
    """

    cycles: bool = False
    by: str | None = None
    starts: Sites | None = None
    ends: Sites | None = None
    through: Sites | None = None
    backwards: bool = False

    @classmethod
    def of(
        cls,
        network: Network,
        cycles: bool = False,
        by: str | None = None,
        *,
        starts: Labels | None = None,
        ends: Labels | None = None,
        through: Labels | None = None,
    ) -> Question:
        """Checks a user's options, in which sites go by their labels, and makes their question."""
        by = None if by is None else one_of("by", by, ROWS)
        for name, labels in (("starts", starts), ("ends", ends)):
            if cycles and labels is not None:
                raise SawnetError(
                    f"a cycle has no start and no end, so {argument(name, flag=CHOICES[name])} "
                    f"has no meaning: {argument('through')} counts the cycles that visit a site"
                )
        if cycles and by in ("start", "end"):
            raise SawnetError(
                f"a cycle has no start and no end, so {argument('by', by)} has no meaning: "
                f"{argument('by', 'site')} counts the cycles that visit each site"
            )

        def distinct_sites(labels: Labels | None, name: str) -> Sites | None:
            if labels is None:
                return None
            return tuple(dict.fromkeys(find_sites(network, labels, name, CHOICES[name])))

        return cls(
            cycles=bool(cycles),
            by=by,
            starts=distinct_sites(starts, "starts"),
            ends=distinct_sites(ends, "ends"),
            through=distinct_sites(through, "through"),
        )

    @property
    def chosen(self) -> dict[str, Sites]:
        """Those of `starts`, `ends` and `through` that were given, by name."""
        choices = {"starts": self.starts, "ends": self.ends, "through": self.through}
        return {name: sites for name, sites in choices.items() if sites is not None}

    @property
    def is_unrestricted(self) -> bool:
        """Whether it asks for one total, of all the walks or of all the cycles."""
        return self.by is None and not self.chosen

    @property
    def is_all_walks(self) -> bool:
        return self.is_unrestricted and not self.cycles

    @property
    def can_be_estimated(self) -> bool:
        """Whether a sample of bonds can answer it.

        A sample would miss the rows of most sites, and most routes from given starts to given ends.
        """
        return self.by is None and (self.starts is None or self.ends is None)

    def parameters(self, network: Network) -> dict[str, Any]:
        """The keyword arguments that ask this question again, except those at their defaults."""
        options: dict[str, Any] = {}
        if self.cycles:
            options["cycles"] = self.cycles
        if self.by:
            options["by"] = self.by
        for name, sites in self.chosen.items():
            options[name] = [str(network.labels[site]) for site in sites]
        if network.directed:
            options["directed"] = True
        return options

    def steps_on(self, network: Network, steps: Steps) -> int:
        """Checks a user's `steps`, and turns "all" into the greatest length that is possible."""
        if not isinstance(steps, str):
            return checked_steps(steps)
        if steps != "all":
            raise SawnetError(f"{argument('steps')} must be a whole number or all, not {steps!r}")
        most = self.longest_on(network.n_sites)
        if most > MAX_STEPS:
            raise SawnetError(
                f"{argument('steps', 'all')} would mean {most:,} steps on this network, and the "
                f"limit is {MAX_STEPS:,}: give a number"
            )
        return most

    def longest_on(self, n_sites: int) -> int:
        """The length of a walk, or of a cycle, that visits every site."""
        return n_sites if self.cycles else n_sites - 1

    def row_sites(self, n_sites: int) -> Sequence[int]:
        """The sites that have a row in the answer."""
        if self.by is None:
            return ()
        if self.by == "start" and self.starts:
            return self.starts
        if self.by == "end" and self.ends:
            return self.ends
        return range(n_sites)

    def renumbered(self, original_sites: NDArray[np.integer]) -> Question:
        """The same question, on a smaller network whose site i stands for `original_sites[i]`."""

        def new_numbers(sites: Sites | None) -> Sites | None:
            if sites is None:
                return None
            return tuple(np.flatnonzero(np.isin(original_sites, sites)).tolist())

        return replace(
            self,
            starts=new_numbers(self.starts),
            ends=new_numbers(self.ends),
            through=new_numbers(self.through),
        )

    # The remaining methods prepare the question for the engines.

    def simplified(self) -> Question:
        """A question with the same counts, in the form that the most engines can answer.

        No engine counts walks by their end. But a walk that ends at a site is, read backwards, a
        walk that starts there on the reversed network. And if only starts or only ends are chosen,
        the total is the sum of the rows of those sites.
        """
        choices = list(self.chosen)
        if self.by == "end" or (self.by is None and choices == ["ends"]):
            return replace(self, by="start", starts=self.ends, ends=self.starts, backwards=True)
        if self.by is None and choices == ["starts"]:
            return replace(self, by="start")
        return self

    def engine_steps(self, steps: int) -> int:
        """The length that the engines are given. They see a cycle as a walk that lacks one bond."""
        return max(steps - 1, 0) if self.cycles else steps

    def times_counted(self, steps: int) -> int:
        """How many times the engines count each walk or cycle of this length.

        In a plain total, a cycle is counted from each of its bonds. In any other question it is
        counted twice, as from the two bonds that it has at a site.
        """
        if not self.cycles:
            return 1
        return max(steps, 1) if self.is_unrestricted else 2

    def flags(self, n_sites: int) -> dict[str, Flags]:
        """Each of the `chosen` sets of sites, as an array that is true at those sites."""
        flags = {name: np.zeros(n_sites, dtype=np.bool_) for name in self.chosen}
        for name, sites in self.chosen.items():
            flags[name][list(sites)] = True
        return flags

    def for_engines(self, graph: _core.Graph, n_sites: int, steps: int) -> _core.Question:
        """Rust's form of this `simplified` question, which also holds the graph and the length."""
        return _core.Question(
            graph,
            self.engine_steps(steps),
            cycles=self.cycles,
            by=self.by,
            backwards=self.backwards,
            **self.flags(n_sites),
        )

    def names_on(self, base: Base) -> CheckpointNames:
        """What checkpoints call this `simplified` question, and the network that it is asked of.

        Released checkpoints hold these names, so they must not change.
        """
        flags = self.flags(base.n_sites)
        every_choice = [flags.get(name) for name in CHOICES]
        if self.backwards and base.directed:
            return CheckpointNames("walks by end", base.key_with(*every_choice))
        if self.is_unrestricted:
            return CheckpointNames("polygons" if self.cycles else "walks", base.key)
        if self.by == "start" and flags.keys() <= {"starts"}:
            everywhere = np.ones(base.n_sites, dtype=np.bool_)
            return CheckpointNames("per-site", base.key_with(flags.get("starts", everywhere)))
        if self.by is None and flags.keys() == {"starts", "ends"}:
            return CheckpointNames("between", base.key_with(flags["starts"], flags["ends"]))
        noun = "cycles" if self.cycles else "walks"
        return CheckpointNames(f"{noun} by {self.by or 'length'}", base.key_with(*every_choice))


ALL_WALKS = Question()


def in_words(parameters: Mapping[str, Any]) -> str:
    """The question that a result's `parameters` ask, such as "walks from a to each site"."""
    by, through = parameters.get("by"), parameters.get("through")
    words = ["directed"] if parameters.get("directed") else []
    words.append("cycles" if parameters.get("cycles") else "walks")
    if by == "start":
        words.append("from each site")
    elif parameters.get("starts"):
        words.append(f"from {_sites_in_words(parameters['starts'])}")
    if by == "end":
        words.append("to each site")
    elif parameters.get("ends"):
        words.append(f"to {_sites_in_words(parameters['ends'])}")
    if through:
        words.append(f"through {_sites_in_words(through)}")
    if by == "site":
        words.append("and each site" if through else "through each site")
    return " ".join(words)


def shortest_cycle(is_directed: bool) -> int:
    """The fewest bonds that a cycle can have.

    Two opposite arcs make a cycle, but going to and fro along an undirected bond does not.
    """
    return 2 if is_directed else 3


def _sites_in_words(labels: list[str]) -> str:
    if len(labels) > MOST_LABELS_SHOWN:
        return f"any of {len(labels):,} sites"
    return " or ".join(labels)

"""The options that pick what to count exactly on one network."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal

import sawnet

from .._errors import SawnetError, argument
from .groups import Group, forbid, option


@dataclass
class Exact(Group):
    start: Annotated[
        list[str] | None, option("--start", "LABEL", "Count from this site only. May be repeated.")
    ] = None
    end: Annotated[
        list[str] | None, option("--end", "LABEL", "Count to this site only. May be repeated.")
    ] = None
    per_site: Annotated[bool, option("--per-site", None, "Count from each site apart.")] = False
    cycles: Annotated[bool, option("--cycles", None, "Count cycles, by their length.")] = False

    def count(
        self, network: "sawnet.Network", steps: int | Literal["all"] | None, **running: Any
    ) -> Any:
        if steps is None:
            raise SawnetError(
                f"{argument(next(iter(self.given())))} needs --steps: a number, or all"
            )
        if self.cycles:
            forbid("--cycles", self.given() | {"cycles": None})
            return sawnet.measure_cycles(network, steps, **running)
        if self.end:
            forbid("--end", {"per_site": self.per_site or None})
            return sawnet.measure_paths(network, steps, starts=self.start, ends=self.end, **running)
        return sawnet.measure_sites(network, steps, starts=self.start, **running)

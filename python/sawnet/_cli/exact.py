"""The options that pick what to count exactly on one network."""

from dataclasses import dataclass
from typing import Annotated, Any

import sawnet

from .._errors import SawnetError
from .groups import Group, option


@dataclass
class Exact(Group):
    start: Annotated[
        list[str] | None, option("--start", "LABEL", "Count from this site only. May be repeated.")
    ] = None
    per_site: Annotated[bool, option("--per-site", None, "Count from each site apart.")] = False

    def count(self, network: "sawnet.Network", steps: int | None, **running: Any) -> Any:
        if steps is None:
            raise SawnetError("--start and --per-site need --steps")
        labels = {str(label): label for label in network.labels}
        starts = [labels.get(text, text) for text in self.start] if self.start else None
        return sawnet.measure_sites(network, steps, starts=starts, **running)

"""What a method of `limit` hands back."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

from .._ensembles.rewired import Rewired
from .._errors import Caution


class Outcome(NamedTuple):
    """An answer, or the reason that there is none.

    Attributes:
        chosen: The arguments of `limit` that repeat it, the method among them.
        found: Attributes of the result.
        ensemble: The one that was sampled, whose size may have grown.
    """

    chosen: dict[str, Any]
    found: dict[str, Any]
    cautions: list[Caution]
    ensemble: Rewired | None = None

    @property
    def mu(self) -> float:
        return float(self.found.get("mu", math.nan))

    @property
    def error(self) -> float:
        """Infinite where there is no answer."""
        return float(self.found.get("mu_err", math.inf))

"""When a measurement needs care."""

from __future__ import annotations

import numpy as np

from .._errors import Caution
from .._statistics import Floats

# Below this many effective walks, a length's error bar is itself unreliable.
FEWEST_EFFECTIVE = 200
# Networks whose estimates spread by more than this share of their mean have a long tail.
WIDEST_SPREAD = 0.6
# Walks of n steps on N sites meet themselves, which lowers ln μ by about this times n / N.
CROWDING = 0.5

ONE_NETWORK = Caution(
    "there is one network, so errors leave out the spread between networks, "
    "which is often the larger part; use 8 networks or more",
    "one network",
)


def collapse(effective: Floats, what: str) -> list[Caution]:
    texts = []
    if (thin := np.flatnonzero(effective < FEWEST_EFFECTIVE)).size:
        texts.append(
            f"the weights collapse: from n = {thin[0]}, fewer than {FEWEST_EFFECTIVE} walks "
            f"count in effect, so {what} and their errors are unreliable there; sample more walks"
        )
    if (dead := np.flatnonzero(np.isnan(effective))).size:
        texts.append(f"no sampled walk reached n = {dead[0]}, though such walks may exist")
    return [Caution(text, "collapse") for text in texts]


def drift(change: float, error: float, mu_err: float, steps: int) -> list[Caution]:
    if not abs(change) > np.nanmax([3 * error, mu_err, 1e-4]):
        return []
    text = (
        f"the ratio is still drifting: μ changed by {change:+.2g} from n = {steps - 2} to {steps}, "
        "so it is not yet the limit"
    )
    return [Caution(text, "drift")]


def carried_by_few(spread: Floats) -> list[Caution]:
    if not (wide := np.flatnonzero(spread > WIDEST_SPREAD)).size:
        return []
    text = (
        f"a few networks or walks carry the mean: from n = {wide[0]}, networks differ by over "
        f"{WIDEST_SPREAD:.0%}. Rarer ones may have been missed, so u_n may be far too low there, "
        "and its error too small"
    )
    return [Caution(text, "carried by few")]


def small_networks(steps: int, sites: int, relative_error: float) -> list[Caution]:
    if CROWDING * steps / sites < max(1e-3, relative_error / 2) or steps < 3:
        return []
    text = (
        f"the networks are small: walks of {steps} steps on {sites:,} sites meet themselves, "
        "so μ is lower than on large networks and in the theories; raise the size"
    )
    return [Caution(text, "small networks")]

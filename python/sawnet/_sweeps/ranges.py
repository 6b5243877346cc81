"""Values of p, as people type them."""

from __future__ import annotations

import re

import numpy as np

from .._errors import SawnetError, typed_probability

MAX_POINTS = 1000


def parse_p_values(text: str) -> list[float]:
    """Items between commas: a value, START:STOP:COUNT, or log:START:STOP:COUNT."""
    items = [item.strip() for item in text.split(",")]
    if text.count(",") and any(re.fullmatch(r"0\d+|[1-9]\d+|[2-9]", item) for item in items[1:]):
        raise SawnetError(
            f"p = {text} is outside the range 0 to 1, or has a decimal comma: "
            "commas separate values, as in 0.05,0.1"
        )
    return [
        p for item in items for p in (_range(item) if ":" in item else [typed_probability(item)])
    ]


def _range(text: str) -> list[float]:
    match = re.fullmatch(r"(?:(log|lin):)?([^:]+):([^:]+):(\d{1,9})", text.lower())
    if not match or not 2 <= int(match[4]) <= MAX_POINTS:
        raise SawnetError(
            f"a range of p is START:STOP:COUNT or log:START:STOP:COUNT, "
            f"with COUNT from 2 to {MAX_POINTS}; not {text!r}"
        )
    ends = typed_probability(match[2]), typed_probability(match[3])
    if match[1] == "log" and 0 in ends:
        raise SawnetError(f"the logarithmic range {text} cannot reach p = 0")
    values = (np.geomspace if match[1] == "log" else np.linspace)(*ends, int(match[4]))
    return [float(f"{value:.12g}") for value in values]

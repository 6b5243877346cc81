"""How values are written to JSON and read back. Each stored class lists its keys with these."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from .text import digits


class Codec(NamedTuple):
    """`required` is False for a key that older files lack; the class then gives the default."""

    write: Callable[[Any], Any]
    read: Callable[[Any], Any]
    required: bool = True


def jsonable(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: jsonable(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return jsonable(value.tolist())
    if isinstance(value, list | tuple):
        return [*map(jsonable, value)]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def added(codec: Codec) -> Codec:
    return codec._replace(required=False)


def nullable(codec: Codec) -> Codec:
    return Codec(
        lambda value: None if value is None else codec.write(value),
        lambda data: None if data is None else codec.read(data),
    )


def listed(codec: Codec) -> Codec:
    return Codec(lambda items: [*map(codec.write, items)], lambda data: [*map(codec.read, data)])


def record(make: Callable[..., Any], keys: Mapping[str, Codec]) -> Codec:
    """An object whose attributes have the names of the keys."""

    def read(data: dict[str, Any]) -> Any:
        present = (key for key, codec in keys.items() if codec.required or key in data)
        return make(**{key: keys[key].read(data[key]) for key in present})

    return Codec(lambda value: {k: c.write(getattr(value, k)) for k, c in keys.items()}, read)


PLAIN = Codec(jsonable, lambda data: data)
FLOAT = Codec(jsonable, lambda data: math.nan if data is None else data)
FLOATS = Codec(jsonable, lambda data: np.array(data, dtype=float))
INTEGERS = Codec(jsonable, lambda data: np.array(data, dtype=np.int64))
COUNTS = listed(Codec(digits, lambda text: int(Decimal(text))))  # JSON readers round past 2⁵³.
RATIONALS = listed(Codec(str, lambda text: Fraction(text) if "/" in text else int(text)))
ROWS = listed(Codec(jsonable, lambda row: {key: FLOAT.read(item) for key, item in row.items()}))

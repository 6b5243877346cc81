"""Two columns of a large, regular table through numpy, with no Python object for each cell.

Looking every cell up in a dict misses the cache each time, so equal cells are found by sorting.
"""

from __future__ import annotations

import re

import numpy as np
from numpy.typing import NDArray

from .syntax import SPACE, Pairs

Places = NDArray[np.int64]

_LONGEST = 256  # bytes in a name
_MASKS = np.array([2 ** (8 * size) - 1 for size in range(9)], dtype=np.uint64)
_MIXER = np.uint64(0x9E3779B97F4A7C15)


def read_columns(
    lines: list[str], delimiter: str, width: int, sites: tuple[int, int]
) -> tuple[list[str], Pairs] | None:
    """The cells in the order that they first appear, perhaps with repeats, and the bonds between
    them. None unless every row has `width` cells, and any quotes are around whole cells.
    """
    text = "\n".join(filter(None, lines))
    odd_spaces = delimiter == SPACE and not text.isascii() and re.search(r"[^\S \t\n]", text)
    if odd_spaces or not delimiter.isascii() or max(sites) >= width:
        return None
    data = text.encode(errors="surrogatepass") + b"\n" + bytes(_LONGEST + 8)
    del text
    if (bounds := _cells(data, delimiter, width)) is None:
        return None
    starts, stops = (places.reshape(-1, width)[:, sites].ravel() for places in bounds)
    del bounds
    if (stops - starts).max() > _LONGEST:
        return None
    firsts, ends = _group(data, starts, stops - starts)
    spans = map(slice, starts[firsts].tolist(), stops[firsts].tolist())
    cells = b"\n".join(map(data.__getitem__, spans)).decode(errors="surrogatepass")
    return cells.split("\n"), ends.reshape(-1, 2)


def _cells(data: bytes, delimiter: str, width: int) -> tuple[Places, Places] | None:
    """Where each cell starts and stops."""
    marks = [
        chr(b).isspace() if delimiter == SPACE else chr(b) in delimiter + "\n" for b in range(128)
    ]
    codes = np.frombuffer(data, np.uint8)
    stops = np.flatnonzero(np.frombuffer(data.translate(bytes(marks) + bytes(128)), np.bool_))
    starts = np.concatenate([[0], stops[:-1] + 1])
    ends_line = codes[stops] == ord("\n")
    rows = np.cumsum(ends_line, dtype=np.int32) - ends_line
    if delimiter == SPACE and not (filled := stops > starts).all():
        starts, stops, rows = starts[filled], stops[filled], rows[filled]
    if not np.isin(np.bincount(rows), (0, width)).all():
        return None
    if b'"' in data:
        quoted = (codes[starts] == 34) & (codes[stops - 1] == 34) & (stops - starts > 2)
        if 2 * quoted.sum() != data.count(b'"'):
            return None
        starts, stops = starts + quoted, stops - quoted
    return starts, stops


def _group(data: bytes, starts: Places, lengths: Places) -> tuple[Places, Places]:
    """The first cell of each group of equal cells, in order, and the group of each cell."""
    windows = np.ndarray(len(data) - 7, "<u8", data, strides=1)

    def word(offset: int) -> NDArray[np.uint64]:
        words: NDArray[np.uint64] = windows[starts + offset]
        return words & _MASKS.take(np.clip(lengths - offset, 0, 8))

    offsets = range(0, lengths.max(), 8)
    keys = np.zeros(len(starts), np.uint64)
    for offset in offsets:
        keys = (keys ^ (keys >> np.uint64(29)) ^ word(offset)) * _MIXER
    # A key's low bits give way to its cell's number, so that a plain sort will do.
    bits = np.uint64(len(keys).bit_length())
    keys = np.sort(keys >> bits << bits | np.arange(len(keys), dtype=np.uint64))
    order = (keys ^ (keys >> bits << bits)).view(np.int64)
    # Groups part where the bytes do, so keys that collide can split a group but never join two.
    begins = np.arange(len(order)) == 0
    for offset in offsets:
        begins[1:] |= np.diff(word(offset)[order]) != 0
    firsts = order[begins]
    groups = np.empty_like(order)
    groups[order] = np.argsort(np.argsort(firsts))[np.cumsum(begins) - 1]
    return np.sort(firsts), groups

"""Two columns of a large, regular table through numpy, with no Python object for each cell.

Looking every cell up in a dict misses the cache each time, so equal cells are found by sorting.
"""

from __future__ import annotations

import re

import numpy as np
from numpy.typing import NDArray

from .syntax import SPACE, Pairs

Places = NDArray[np.int64]

_LONGEST = 96  # bytes in a name, since every cell takes the room of the longest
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
    if odd_spaces or not delimiter.isascii() or max(sites) >= width or "\0" in text:
        return None
    data = text.encode(errors="surrogatepass") + b"\n" + bytes(_LONGEST + 8)
    del text
    if (bounds := _cells(data, delimiter, width)) is None:
        return None
    starts, stops = (places.reshape(-1, width).take(sites, axis=1).ravel() for places in bounds)
    del bounds
    lengths = stops - starts
    if not 0 < lengths.max() <= _LONGEST:
        return None
    # Each cell as words of eight bytes, padded with zeros.
    windows, lengths = np.ndarray(len(data) - 7, "<u8", data, strides=1), lengths.astype(np.int8)
    words = [
        windows[offset:][starts] & _MASKS.take(np.clip(lengths - offset, 0, 8))
        for offset in range(0, lengths.max(), 8)
    ]
    firsts, ends = _group(words)
    cells = (
        np.column_stack([word[firsts] for word in words]).astype("<u8").view(f"S{8 * len(words)}")
    )
    text = b"\n".join(cells.ravel().tolist()).decode(errors="surrogatepass")
    return text.split("\n"), ends.reshape(-1, 2)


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


def _group(words: list[NDArray[np.uint64]]) -> tuple[Places, Places]:
    """The first cell of each group of equal cells, in order, and the group of each cell."""
    keys = np.zeros(len(words[0]), np.uint64)
    for word in words:
        keys ^= keys >> np.uint64(29)
        keys ^= word
        keys *= _MIXER
    # A key's low bits give way to its cell's number, so that a plain sort will do.
    low = np.uint64(2 ** len(keys).bit_length() - 1)
    keys &= ~low
    keys |= np.arange(len(keys), dtype=np.uint64)
    keys.sort()
    keys &= low
    order = keys.view(np.int64)
    # Groups part where the bytes do, so keys that collide can split a group but never join two.
    begins = np.zeros(len(order), np.bool_)
    begins[0] = True
    for word in words:
        ordered = word.take(order)
        begins[1:] |= ordered[1:] != ordered[:-1]
    firsts = order[begins]
    groups = np.empty_like(order)
    sizes = np.diff(np.flatnonzero(begins), append=len(order))
    groups[order] = np.repeat(np.argsort(np.argsort(firsts)), sizes)
    return np.sort(firsts), groups

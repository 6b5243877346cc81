"""Numbers with errors, and tables of them as plain text, Markdown or HTML."""

from __future__ import annotations

import html
import math
from collections.abc import Sequence
from typing import NamedTuple

MISSING = "–"
Table = dict[str, list[str]]


def plain(value: float, digits: int = 6) -> str:
    if not math.isfinite(value):
        return MISSING
    mantissa, _, exponent = f"{value:.{digits}g}".partition("e")
    return f"{mantissa}e{int(exponent)}" if exponent else mantissa


def fixed(value: float, places: int = 4) -> str:
    return f"{value:.{places}f}" if math.isfinite(value) else MISSING


def with_error(value: float, error: float, power: int = 0) -> str:
    """(value ± error) × 10^power, as 2.846(3) or 6.04(12)e9."""
    if not math.isfinite(value):
        return MISSING
    if not (math.isfinite(error) and error > 1e-10 * abs(value)):
        if value == int(value) and abs(value) < 2**53 and not power:
            return str(int(value))
        return plain(value, 7) + (f"e{power}" if power else "")
    # An error that starts with 1 gets a second digit, since rounding it would mislead.
    places = -math.floor(math.log10(error / 1.95))
    magnitude = math.floor(math.log10(max(abs(value), error)))
    shift = magnitude if power or places < 0 or not -4 <= magnitude < 6 else 0
    digits = f"{value / 10.0**shift:.{max(places + shift, 0)}f}"
    uncertain = round(error * 10.0 ** max(places, -shift))
    return f"{digits}({uncertain})" + (f"e{shift + power}" if shift + power else "")


def printable(text: str) -> str:
    """Users' text must not carry control codes to a terminal."""
    return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in text)


class Report(NamedTuple):
    """Paragraphs and tables, in order."""

    blocks: Sequence[str | Table]

    def text(self) -> str:
        parts = (block if isinstance(block, str) else _aligned(block) for block in self.blocks)
        return printable("\n\n".join(filter(None, parts)))

    def html(self) -> str:
        return "\n".join(_html(block) for block in self.blocks if block)

    def markdown(self) -> str:
        parts = (block if isinstance(block, str) else _markdown(block) for block in self.blocks)
        return "\n\n".join(parts) + "\n"


def _rows(table: Table) -> list[tuple[str, ...]]:
    return [tuple(table), *zip(*table.values(), strict=True)]


def _aligned(table: Table) -> str:
    padded = []
    for title, cells in table.items():
        column = [printable(cell).replace("\n", "\\n") for cell in (title, *cells)]
        numeric = all(cell[:1] in "0123456789-+" + MISSING for cell in cells)
        pad, width = str.rjust if numeric else str.ljust, max(map(len, column))
        padded.append([pad(cell, width) for cell in column])
    return "\n".join("  ".join(row).rstrip() for row in zip(*padded, strict=True))


def _markdown(table: Table) -> str:
    header, *body = _rows(table)
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *body])


def _html(block: str | Table) -> str:
    if isinstance(block, str):
        return "<p>" + html.escape(block).replace("\n", "<br>") + "</p>"
    rows = []
    for number, row in enumerate(_rows(block)):
        tag = "td" if number else "th"
        rows.append("<tr>" + "".join(f"<{tag}>{html.escape(x)}</{tag}>" for x in row) + "</tr>")
    return f"<table>{''.join(rows)}</table>"

"""Numbers with errors, and tables of them as plain text, Markdown or HTML."""

from __future__ import annotations

import codecs
import html
import math
import re
import sys
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import repeat
from typing import NamedTuple

MISSING = "–"
WIDTH = 80
# Cells by title. A title may have several lines.
Table = dict[str, list[str]]
# The name of the codec error handler that puts these in place of symbols that an encoding lacks.
SPELL_OUT = "sawnet-spell-out"
SPELLINGS = {
    **{"μ": "mu", "γ": "gamma", "Δ": "d", "á": "a", "√": "sqrt", "∞": "infinity"},
    **{"−": "-", "–": "-", "×": "x", "±": "+-", "→": "->", "∝": "~", "≤": "<="},
    **{"²": "^2", "ⁿ": "^n", "½": "1/2", "⟨": "<", "⟩": ">", "…": "..."},
}


def plain(value: float, digits: int = 6) -> str:
    if not math.isfinite(value):
        return MISSING
    mantissa, _, exponent = f"{value:.{digits}g}".partition("e")
    return f"{mantissa}e{int(exponent)}" if exponent else mantissa


def in_powers_of_ten(value: float, digits: int, power: int = 0) -> str:
    """value × 10^power, as 6.04e9."""
    mantissa, _, exponent = f"{value:.{digits - 1}e}".partition("e")
    return f"{mantissa}e{int(exponent) + power}"


def digits(count: int) -> str:
    """`str` refuses an integer of over 4,300 digits."""
    return str(Decimal(count))


def fixed(value: float, places: int = 4) -> str:
    return f"{value:.{places}f}" if math.isfinite(value) else MISSING


def with_error(
    value: float,
    error: float,
    power: int = 0,
    *,
    negligible: float = 1e-10,
    scientific: bool = False,
) -> str:
    """(value ± error) × 10^power, as 2.846(3), 2610(20) or 6.04(12)e9.

    A relative error below `negligible` is taken for rounding, and is not shown.
    """
    if not math.isfinite(value):
        return MISSING
    if not (math.isfinite(error) and error > negligible * abs(value)):
        if value == int(value) and abs(value) < 2**53 and not power:
            return str(int(value))
        return in_powers_of_ten(value, 7, power) if scientific or power else plain(value, 7)
    # An error that starts with 1 gets a second digit, since rounding it would mislead.
    places = -math.floor(math.log10(error / 1.95))
    magnitude = math.floor(math.log10(max(abs(value), error)))
    scientific = scientific or bool(power) or not -4 <= magnitude < 6
    shift = magnitude if scientific else 0
    shown = max(places + shift, 0)
    figures = f"{round(value, places) / 10.0**shift:.{shown}f}"
    uncertain = round(round(error, places) * 10.0 ** (shown - shift))
    return f"{figures}({uncertain})" + (f"e{shift + power}" if scientific else "")


def column_with_errors(
    values: Iterable[float], errors: Iterable[float], powers: Iterable[int] = repeat(0)
) -> list[str]:
    """`with_error` in one notation: if any cell needs an exponent, all but exact integers do."""
    rows = list(zip(values, errors, powers, strict=False))
    cells = [with_error(*row) for row in rows]
    if not any("e" in cell for cell in cells):
        return cells
    return [with_error(*row, scientific=True) for row in rows]


def column_from_logarithms(
    values: Iterable[float],
    errors: Iterable[float],
    log10_values: Iterable[float],
    log10_errors: Iterable[float],
) -> list[str]:
    """`column_with_errors`, where a value that no float can hold is known by its logarithm."""
    rows = []
    for value, error, log, log_error in zip(
        values, errors, log10_values, log10_errors, strict=True
    ):
        if log > 300:
            mantissa = 10 ** (log % 1)
            rows.append((mantissa, mantissa * math.log(10) * log_error, int(log)))
        else:
            rows.append((value, error, 0))
    return column_with_errors(*zip(*rows, strict=True))


def in_full(value: float, error: float) -> str:
    """`with_error`, for a value that may be known to all its digits."""
    return with_error(value, error, negligible=0)


def printable(text: str) -> str:
    """Users' text must not carry control codes to a terminal."""
    return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in text)


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    letters = error.object[error.start : error.end]
    spelled = (SPELLINGS.get(c) or c.encode("ascii", "backslashreplace").decode() for c in letters)
    return "".join(spelled), error.end


codecs.register_error(SPELL_OUT, _spell_out)


def legible(text: str) -> str:
    """`printable`, and in letters that standard output has: where it has no μ, that is `mu`."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return printable(text).encode(encoding, SPELL_OUT).decode(encoding)


class Report(NamedTuple):
    """Paragraphs and tables, in order."""

    blocks: Sequence[str | Table]

    def text(self) -> str:
        parts = (block if isinstance(block, str) else _aligned(block) for block in self.blocks)
        return legible("\n\n".join(filter(None, parts)))

    def html(self) -> str:
        return "\n".join(_html(block) for block in self.blocks if block)

    def markdown(self) -> str:
        parts = (block if isinstance(block, str) else _markdown(block) for block in self.blocks)
        return "\n\n".join(parts) + "\n"


def _rows(table: Table) -> list[tuple[str, ...]]:
    return [tuple(table), *zip(*table.values(), strict=True)]


def _aligned(table: Table) -> str:
    """A table too wide for the page is cut, and each part repeats the columns that name rows."""
    height = max(title.count("\n") for title in table)
    columns = [_padded(title, cells, height) for title, cells in table.items()]
    first = next(iter(table.values()))
    n_keys = 1 if len(set(first)) == len(first) and "p" not in table else 2
    parts = [columns[: n_keys + 1]]
    for column in columns[n_keys + 1 :]:
        full = sum(len(cells[0]) + 2 for cells in parts[-1]) + len(column[0]) > WIDTH
        if full and len(columns[0][0]) < WIDTH / 2:
            parts.append(columns[:n_keys])
        parts[-1].append(column)
    lines = (("  ".join(row).rstrip() for row in zip(*part, strict=True)) for part in parts)
    return "\n\n".join(map("\n".join, lines))


def _padded(title: str, cells: list[str], height: int) -> list[str]:
    titles = legible("\n" * (height - title.count("\n")) + title).split("\n")
    cells = [legible(cell).replace("\n", "\\n") for cell in cells]
    numeric = all(cell[:1] in "0123456789-+" + MISSING for cell in cells)
    if numeric:
        # Line up the units' digits.
        tails = [len(re.sub(rf"^[-+{MISSING}]?\d*", "", cell)) for cell in cells]
        longest = max(tails, default=0)
        cells = [cell + " " * (longest - tail) for cell, tail in zip(cells, tails, strict=True)]
    width = max(map(len, titles + cells))
    return [cell.rjust(width) if numeric else cell.ljust(width) for cell in titles + cells]


def _markdown(table: Table) -> str:
    header, *body = _rows({title.replace("\n", " "): cells for title, cells in table.items()})
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *body])


def _html(block: str | Table) -> str:
    def element(tag: str, text: str) -> str:
        lines = html.escape(printable(text)).replace("\n", "<br>")
        return f"<{tag}>{lines}</{tag}>"

    if isinstance(block, str):
        return element("p", block)
    rows = (
        "".join(element("td" if i else "th", x) for x in row) for i, row in enumerate(_rows(block))
    )
    return f"<table>{''.join(f'<tr>{row}</tr>' for row in rows)}</table>"

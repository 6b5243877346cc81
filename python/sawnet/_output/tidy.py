"""Results as columns, for CSV and pandas."""

from __future__ import annotations

import csv
import io
import math
from typing import Any

from .._formats import spreadsheet_text
from .text import digits

Columns = dict[str, list[Any]]
Rows = list[dict[str, Any]]


def to_csv(table: Columns) -> str:
    def cell(value: object) -> object:
        if isinstance(value, int):
            return digits(value)
        return "" if isinstance(value, float) and math.isnan(value) else spreadsheet_text(value)

    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(table)
    writer.writerows(map(cell, row) for row in zip(*table.values(), strict=True))
    return text.getvalue()


def from_rows(rows: Rows) -> Columns:
    names = dict.fromkeys(name for row in rows for name in row)
    return {name: [row.get(name, math.nan) for row in rows] for name in names}


def arrays(result: object, names: str, prefix: str = "") -> Columns:
    return {prefix + name: getattr(result, name).tolist() for name in names.split()}

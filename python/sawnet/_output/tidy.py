"""Results as columns, for CSV and pandas."""

from __future__ import annotations

import csv
import io
import math
from typing import Any

from .._formats import spreadsheet_text

Columns = dict[str, list[Any]]
Rows = list[dict[str, Any]]


def to_csv(table: Columns) -> str:
    def cell(value: object) -> object:
        return "" if isinstance(value, float) and math.isnan(value) else spreadsheet_text(value)

    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(table)
    writer.writerows(map(cell, row) for row in zip(*table.values(), strict=True))
    return text.getvalue()


def from_rows(rows: Rows) -> Columns:
    return {name: [row[name] for row in rows] for name in rows[0]}


def arrays(result: object, names: str, prefix: str = "") -> Columns:
    return {prefix + name: getattr(result, name).tolist() for name in names.split()}

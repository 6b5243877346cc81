"""Results as columns, for CSV and pandas."""

from __future__ import annotations

import csv
import io
import math
from functools import singledispatch
from typing import Any

from .._formats import spreadsheet_text
from .._results import Prediction, Result, Rows, SiteCounts, Sweep, Theory

Columns = dict[str, list[Any]]


@singledispatch
def columns(result: object) -> Columns:
    raise NotImplementedError(type(result))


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


def _arrays(result: object, names: str, prefix: str = "") -> Columns:
    return {prefix + name: getattr(result, name).tolist() for name in names.split()}


def _beside(result: Result | Theory, names: str) -> Columns:
    table: Columns = {}
    for theory in filter(None, (result.paper, result.exact)):
        table |= _arrays(theory, names, f"{theory.model}_")
    return table


@columns.register
def _count(result: Result) -> Columns:
    table = _arrays(result, "n u u_err ratio ratio_err r2 r2_err f f_err log10_u log10_u_err")
    totals = result.totals or []
    for number, counts in enumerate(totals, 1):
        table["total" if len(totals) == 1 else f"total_network_{number}"] = counts
    return table | _beside(result, "u ratio")


@columns.register
def _prediction(theory: Prediction) -> Columns:
    return _arrays(theory, "n u u_err ratio f log10_u")


@columns.register
def _theory(result: Theory) -> Columns:
    return _arrays(result, "n") | _beside(result, "u u_err ratio f log10_u")


@columns.register
def _per_site(result: SiteCounts) -> Columns:
    return {
        "site": [site for site in result.sites for _ in result.n],
        "n": result.n.tolist() * len(result.sites),
        "walks": [count for row in result.counts for count in row],
    }


@columns.register
def _sweep(sweep: Sweep) -> Columns:
    return from_rows(sweep.rows)

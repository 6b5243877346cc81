"""What a measurement says to a reader."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from .._network import plural
from .._network.summary import network_summary
from .._output.text import Report, Table, fixed, with_error
from ..theory._prediction import Prediction, mu_table, walks_cells


def heading(given: dict[str, Any], source: dict[str, Any]) -> str:
    if "lattice" not in given:
        return network_summary(given.get("graph", "network"), source)
    shape = " × ".join([str(given["size"])] * source.get("axes", 1))
    sites = f" {shape}" if source.get("axes", 1) > 1 else ""
    rule = f", {given['rewiring']} rewiring" + ", isolated sites allowed" * given["allow_isolated"]
    size = plural(source["sites"], "site")
    return f"{given['lattice']}{sites} ({size}), p = {given['p']:g}" + (rule if given["p"] else "")


def _effort(given: dict[str, Any]) -> str:
    networks = given.get("networks", 1)
    each = f"{networks:,} networks, each " if networks > 1 else ""
    if given["method"] == "sample":
        work = f"sampled with {plural(given['walks'], 'walk')}"
    elif given["bonds"]:
        work = f"counted exactly around {plural(given['bonds'], 'random bond')}"
    else:
        work = "counted exactly from every site"
    return each + work + ("" if given["seed"] is None else f"; seed {given['seed']}")


def report(result: Any, theories: list[Prediction]) -> Report:
    given = result.parameters
    steps = given["steps"]
    table = {"n": [*map(str, result.n)]}
    if result.totals and len(result.totals) == 1:
        table["total"] = [*map(str, result.totals[0])]
    table["u_n"] = walks_cells(result)
    table["u_n/u_(n−1)"] = [*map(with_error, result.ratio, result.ratio_err)]
    for theory in theories:
        marks = ("*" if n > theory.known_steps else "" for n in theory.n)
        table[theory.model] = [fixed(r) + mark for r, mark in zip(theory.ratio, marks, strict=True)]
    for title, values, errors in (
        ("R_n²", result.r2, result.r2_err),
        ("f_n", result.f, result.f_err),
    ):
        if np.nansum(values) > 0:
            table[title] = [*map(with_error, values, errors)]

    verdict = f"μ is undefined at n = {steps}: it needs walks of n − 2 steps"
    if math.isfinite(result.mu):
        verdict = (
            f"μ = {with_error(result.mu, result.mu_err)} at n = {steps}. "
            f"This is √(u_{steps}/u_{steps - 2}), the value at that n, and not the limit."
        )
    blocks: list[str | Table] = [
        f"{heading(given, result.source)}\n{_effort(given)}",
        table,
        verdict,
    ]
    if theories:
        notes = ["* rests on continuing the lattice's series"]
        if result.exact and given["p"] > 0 and not given["allow_isolated"]:
            notes.append("exact allows isolated sites, which raises μ at large p")
        blocks += [mu_table(theories), "; ".join(notes) + "."]
    return Report(blocks)

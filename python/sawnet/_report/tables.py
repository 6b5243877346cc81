"""What each kind of result says to a reader."""

from __future__ import annotations

import math
from functools import singledispatch
from typing import Any

import numpy as np

from .._network import plural
from .._results import Prediction, Result, SiteCounts, Sweep, Theory
from .text import MISSING, Report, Table, fixed, plain, with_error


@singledispatch
def report(result: object) -> Report:
    raise NotImplementedError(type(result))


def subject(result: Result | SiteCounts) -> str:
    given, source = result.parameters, result.source
    if "lattice" not in given:
        return network_summary(given.get("graph", "network"), source)
    shape = " × ".join([str(given["size"])] * source.get("axes", 1))
    sites = f" {shape}" if source.get("axes", 1) > 1 else ""
    rule = f", {given['rewiring']} rewiring" + ", isolated sites allowed" * given["allow_isolated"]
    size = plural(source["sites"], "site")
    return f"{given['lattice']}{sites} ({size}), p = {given['p']:g}" + (rule if given["p"] else "")


def network_summary(name: str, source: dict[str, Any]) -> str:
    size = f"{name}: {plural(source['sites'], 'site')}, {plural(source['bonds'], 'bond')}"
    return size + (f" ({'; '.join(source['notes'])})" if source.get("notes") else "")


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


def _walks(result: Result | Prediction) -> list[str]:
    """u_n, from its logarithm where a float cannot hold it."""
    cells = []
    for n, log in enumerate(result.log10_u):
        if log > 300:
            mantissa = 10 ** (log % 1)
            error = mantissa * math.log(10) * result.log10_u_err[n]
            cells.append(with_error(mantissa, error, power=int(log)))
        else:
            cells.append(with_error(result.u[n], result.u_err[n]))
    return cells


def _theories(result: Result | Theory) -> list[Prediction]:
    return [theory for theory in (result.paper, result.exact) if theory]


def _limit(theory: Prediction) -> str:
    return with_error(theory.mu, theory.mu_err) if theory.mu_err > 2e-6 else fixed(theory.mu, 6)


def _mu_table(theories: list[Prediction], steps: int) -> Table:
    return {
        "theory": [theory.model for theory in theories],
        f"μ at n = {steps}": [fixed(t.mu_n) + "*" * (steps > t.known_steps) for t in theories],
        "μ as n → ∞": [_limit(theory) + "*" for theory in theories],
    }


@report.register
def _count(result: Result) -> Report:
    given, theories = result.parameters, _theories(result)
    steps = given["steps"]
    table = {"n": [*map(str, result.n)]}
    if result.totals and len(result.totals) == 1:
        table["total"] = [*map(str, result.totals[0])]
    table["u_n"] = _walks(result)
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
    blocks: list[str | Table] = [f"{subject(result)}\n{_effort(given)}", table, verdict]
    if theories:
        notes = ["* rests on continuing the lattice's series"]
        if result.exact and given["p"] > 0 and not given["allow_isolated"]:
            notes.append("exact allows isolated sites, which raises μ at large p")
        blocks += [_mu_table(theories, steps), "; ".join(notes) + "."]
    return Report(blocks)


def _predicted(theories: list[Prediction]) -> Table:
    table = {"n": [*map(str, theories[0].n)]}
    for theory in theories:
        marks = ["*" * int(n > theory.known_steps) for n in theory.n]
        table[f"{theory.model} u_n"] = [u + m for u, m in zip(_walks(theory), marks, strict=True)]
        table[f"{theory.model} ratio"] = [fixed(ratio, 5) for ratio in theory.ratio]
        table[f"{theory.model} f_n"] = [*map(fixed, theory.f)]
    return table


@report.register
def _prediction(theory: Prediction) -> Report:
    note = f"* rests on continuing the lattice's series past n = {theory.known_steps}."
    return Report([_predicted([theory]), _mu_table([theory], int(theory.n[-1])), note])


@report.register
def _theory(result: Theory) -> Report:
    given, series, theories = result.parameters, result.series, _theories(result)
    constants = (
        f"{symbol} = {plain(series[key], 9 - 5 * (name in series['fitted']))}"
        + " (fitted)" * (name in series["fitted"])
        for symbol, key, name in (("μ_0", "mu_0", "mu"), ("γ", "gamma", "gamma"))
    )
    return Report(
        [
            f"{given['lattice']}, p = {given['p']:g}, on infinitely large networks\n"
            "paper: the estimator of Herrero and Saboyá\n"
            "exact: the ensemble mean, with isolated sites allowed",
            _predicted(theories),
            _mu_table(theories, given["steps"]),
            f"The paper's estimator gives dμ/dp = {plain(result.slope, 4)} at p = 0, "
            f"from u_n/u_(n−1) at n = {given['steps']}.\n"
            f"* rests on continuing the series past n = {series['terms']} "
            "as A n^(γ−1) μ_0ⁿ (1 + b/n),\n"
            f"  with {' and '.join(constants)}. Brackets give the uncertainty of that.",
        ]
    )


@report.register
def _per_site(result: SiteCounts) -> Report:
    rows = [*result.counts, *result.totals]
    table = {"site": [*result.sites, "(all)"]}
    table |= {f"n = {n}": [str(row[n]) for row in rows] for n in result.n[1:]}
    return Report([f"{subject(result)}\nwalks from each site, counted exactly", table])


@report.register
def _sweep(sweep: Sweep) -> Report:
    def measured(rows: list[dict[str, Any]], name: str) -> list[str]:
        return [with_error(row[name], row[f"{name}_err"]) for row in rows]

    def predicted(rows: list[dict[str, Any]], name: str, title: str, places: int) -> Table:
        models = [
            m for m in ("paper", "exact") if any(math.isfinite(r[f"{m}_{name}"]) for r in rows)
        ]
        return {f"{m} {title}": [fixed(r[f"{m}_{name}"], places) for r in rows] for m in models}

    rows, fits, given = sweep.rows, sweep.fits, sweep.parameters
    points = {"lattice": [row["lattice"] for row in rows], "p": [f"{row['p']:.4g}" for row in rows]}
    points |= {"n": [str(row["n"]) for row in rows], "μ": measured(rows, "mu")}
    points |= predicted(rows, "mu", "μ", 4) | {"Δμ": measured(rows, "delta_mu")}
    points |= predicted(rows, "delta_mu", "Δμ", 4)
    laws = {key: [str(fit[key]) for fit in fits] for key in ("lattice", "n", "points")}
    for letter in "ac":
        laws |= {letter: measured(fits, letter)} | predicted(fits, letter, letter, 3)
    too_few = " c needs two such points; add some, or raise --fit-max." * (MISSING in laws["c"])
    return Report(
        [
            f"μ = √(u_n/u_(n−2)) at the n shown, and Δμ = μ(p) − μ(0) at that n; "
            f"seed {given['seed']}",
            points,
            f"Fits of Δμ = a p and Δμ ∝ p^c, for 0 < p ≤ {given['fit_max']:g}.{too_few}",
            laws,
        ]
    )

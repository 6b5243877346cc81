"""The paper's numerical claims, each with our value and a verdict computed from the two."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from .._ensembles.api import rewire
from .._output.text import Report, plain, with_error
from .._output.tidy import Rows
from ..theory import mean_square_distance, plateau, q_out, slope
from ..theory._models import predict
from .study import DISTANCE_P, LATTICES, P_VALUES, RANDOM_GRAPHS, STEPS, Study

Claim = dict[str, Any]

SIGMAS = 2
# What "good agreement" of the estimator is taken to mean: about a symbol's size in figure 3.
CLOSE_PERCENT = 1.0
DEGREE_NETWORKS = 16


class Claims(list[Claim]):
    """A list that prints as a table."""

    def __str__(self) -> str:
        return Report([claims_table(self)]).text()

    def _repr_html_(self) -> str:
        return Report([claims_table(self)]).html()


def check_claims(study: Study) -> Claims:
    groups = (
        _at_full_rewiring,
        _random_graphs,
        _exponents,
        _slopes,
        _distances,
        _estimator,
        _networks,
    )
    return Claims(claim for group in groups for claim in group(study))


def _claim(
    name: str, printed: str, ours: float, error: float, holds: bool, note: str = ""
) -> Claim:
    values = {"claim": name, "printed": printed, "ours": float(ours), "error": float(error)}
    return values | {"verdict": "agrees" if holds else "differs", "note": note}


def _number(name: str, printed: str, ours: float, error: float, note: str = "") -> Claim:
    """A printed value with no error is taken to be good to half of its last digit."""
    value, _, stated = printed.partition(" ± ")
    theirs = float(stated) if stated else 0.5 * 10.0 ** -len(value.partition(".")[2])
    holds = abs(ours - float(value)) <= SIGMAS * math.hypot(theirs, error)
    return _claim(name, printed, ours, error, holds, note)


def _at_full_rewiring(study: Study) -> Iterator[Claim]:
    full = {lattice: study.result(lattice, 1) for lattice in LATTICES}
    mu_0 = {lattice: predict(lattice, 0).mu for lattice in LATTICES}
    for lattice, printed in zip(LATTICES, ("3.69", "5.73", "3.70"), strict=True):
        mu, error = full[lattice].mu, full[lattice].mu_err
        yield _number(f"μ at p = 1, {lattice}", f"{printed} ± 0.01", mu, error)
    for lattice, printed in zip(LATTICES, ("1.48", "2.13", "1.07"), strict=True):
        rise, error = full[lattice].mu - mu_0[lattice], full[lattice].mu_err
        note = f"from the limit μ_0 = {mu_0[lattice]:.4f}; the printed error is that of μ"
        yield _number(
            f"rise of μ from p = 0 to 1, {lattice}", f"{printed} ± 0.01", rise, error, note
        )
    ring, square, base = full["ring-4"], full["square"], mu_0["ring-4"]
    yield _number("k = μ(1) / μ(0), ring-4", "1.67", ring.mu / base, ring.mu_err / base)
    gap, error = ring.mu - square.mu, math.hypot(ring.mu_err, square.mu_err)
    yield _number("μ at p = 1, ring-4 less square", "0 ± 0.01", gap, error)


def _random_graphs(study: Study) -> Iterator[Claim]:
    for name in RANDOM_GRAPHS:
        found, z = study.limits[name], name.removeprefix("random-")
        note = "the paper derives μ = z; ours is the measured limit"
        yield _number(f"μ on a random graph, z = {z}", f"{z}.000", found.mu, found.mu_err, note)


def _exponents(study: Study) -> Iterator[Claim]:
    for fit, printed in zip(study.sweep.fits, ("0.98", "0.99", "0.99"), strict=True):
        lattice = fit["lattice"]
        mu_0, low, high = (predict(lattice, p).mu for p in (0, 0.001, 0.01))
        limit = math.log10((high - mu_0) / (low - mu_0))
        note = f"for 0.001 ≤ p ≤ 0.01; the exact mean gives {fit['exact_c']:.2f} at n = {STEPS}"
        note += f", and {limit:.2f} as n → ∞"
        yield _number(f"exponent c, {lattice}", f"{printed} ± 0.03", fit["c"], fit["c_err"], note)


def _slopes(study: Study) -> Iterator[Claim]:
    for lattice, printed in zip(LATTICES, ("7.6", "14.3", "6.3"), strict=True):
        slopes = {n: slope(lattice, n) for n in range(2, 61)}
        nearest = min(slopes, key=lambda n: abs(slopes[n] - float(printed)))
        note = f"no n is printed; the estimator gives {slopes[nearest]:.2f} at n = {nearest}"
        note += f", and {slopes[60]:.2f} at n = 60"
        yield _number(f"dμ/dp at p = 0 and n = {STEPS}, {lattice}", printed, slopes[STEPS], 0, note)


def _distances(study: Study) -> Iterator[Claim]:
    unrewired, level = study.result("ring-4", 0), plateau("ring-4")
    area = unrewired.parameters["size"] ** 2
    results = [study.result("ring-4", p) for p in DISTANCE_P]
    laws = [mean_square_distance(result.f, unrewired.r2, level) for result in results]
    pulls = [((r.r2 - law)[1:] / r.r2_err[1:]) for r, law in zip(results, laws, strict=True)]
    spread = float(np.sqrt(np.mean(np.square(pulls))))
    name = "R_n² less its law, in error bars, ring-4"
    note = "root mean square over the points of figure 1"
    yield _claim(name, "within errors", spread, 0, spread <= SIGMAS, note)
    r2, error = results[0].r2[STEPS] / area, results[0].r2_err[STEPS] / area
    yield _number("plateau of R_n² / L², ring-4", "0.0833", r2, error, "1/12; ours is at p = 0.2")
    r2, error = unrewired.r2[20] / area, unrewired.r2_err[20] / area
    holds = round(math.log10(r2)) == -7
    yield _claim("R_20² / L² at p = 0, ring-4", "about 1e-7", r2, error, holds)


def _estimator(study: Study) -> Iterator[Claim]:
    def excess(lattice: str, p: float) -> tuple[float, float]:
        row = study.row(lattice, p)
        return 100 * (row["paper_mu"] / row["mu"] - 1), 100 * row["mu_err"] / row["mu"]

    for lattice in LATTICES:
        gaps = {p: excess(lattice, p) for p in P_VALUES if 0 < p < 0.2}
        worst = max(gaps, key=lambda p: abs(gaps[p][0]))
        gap, error = gaps[worst]
        holds = abs(gap) <= CLOSE_PERCENT + SIGMAS * error
        name = f"estimator less simulation for p < 0.2, in %, {lattice}"
        note = f"the largest gap, at p = {worst}; good is taken as within {CLOSE_PERCENT:g}%"
        yield _claim(name, "good agreement", gap, error, holds, note)
    gap, error = excess("ring-6", 0.3)
    name = "estimator less simulation at p = 0.3, in %, ring-6"
    yield _claim(name, "slightly below 0", gap, error, gap < -SIGMAS * error)
    for lattice in LATTICES:
        gap, error = excess(lattice, 0.8)
        name = f"estimator less simulation at p = 0.8, in %, {lattice}"
        yield _claim(name, "above 0", gap, error, gap > SIGMAS * error)
    yield _number(
        "estimator's μ at p = 1, square", "4.00", study.row("square", 1)["paper_limit"], 0
    )


def _networks(study: Study) -> Iterator[Claim]:
    def over_networks(p: float, measure: Any) -> tuple[float, float]:
        seeds = ((study.sweep.parameters["seed"] + i) % 2**64 for i in range(DEGREE_NETWORKS))
        values = [measure(rewire("square", p, seed=seed)) for seed in seeds]
        return float(np.mean(values)), float(np.std(values, ddof=1) / math.sqrt(len(values)))

    variance, error = over_networks(1, lambda network: network.degrees.var())
    holds = abs(variance - 4) > 5 * error
    name = "variance of the degrees at p = 1, square"
    yield _claim(name, "not Poisson's 4", variance, error, holds, "holds if 5 errors away")
    share, error = over_networks(0.1, lambda network: network.rewired.sum() / network.n_sites)
    yield _number("rewired bonds per site at p = 0.1, square", "0.200", share, error, "z p / 2")
    mean = float(q_out(4, 0.1, 40) @ np.arange(41))
    yield _number("mean of Q_out at p = 0.1, z = 4", "0.350", mean, 0, "p (z − ½)")


def claims_table(claims: Rows) -> dict[str, list[str]]:
    return {
        "claim": [claim["claim"] for claim in claims],
        "printed": [claim["printed"] for claim in claims],
        "ours": [
            with_error(c["ours"], c["error"]) if c["error"] else plain(c["ours"], 4) for c in claims
        ],
        "verdict": [claim["verdict"] for claim in claims],
    }

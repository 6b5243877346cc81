"""One theory's values, and how they are shown, alone or beside others."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from .._output.canvas import Panels, look, whole_ticks
from .._output.codec import FLOAT, FLOATS, INTEGERS, PLAIN, nullable, record
from .._output.results import Displayed
from .._output.text import MISSING, Report, Table, column_from_logarithms, fixed, with_error
from .._output.tidy import Columns, arrays
from .._statistics import Floats, Integers

LINES: dict[str, Any] = {"paper": "--", "exact": "-"}
COLOURS = {"paper": look(1)["color"], "exact": look(2)["color"]}
NAMES = {"paper": "paper's estimator", "exact": "exact mean"}
MEANINGS = {
    "paper": "paper: Herrero and Saboyá's estimator, an approximation.",
    "exact": "exact: the theory's exact mean over networks, with isolated sites allowed.",
}
CONTINUED = "* rests on continuing the lattice's series past its known terms."


@dataclass(eq=False, repr=False, kw_only=True)
class Prediction(Displayed):
    """One theory's u_n, and its limit `mu`. `mu_n` is √(u_n / u_(n−2)) at the last n.

    Values past `known_steps`, and the limit, rest on continuing the lattice's series. Their
    errors are the uncertainty of that continuation.
    """

    model: str
    n: Integers
    u: Floats
    u_err: Floats
    log10_u: Floats
    log10_u_err: Floats
    ratio: Floats
    f: Floats
    mu_n: float
    mu: float
    mu_err: float
    known_steps: int

    def _report(self) -> Report:
        return Report([walks_table([self]), mu_table([self]), legend([self])])

    def _columns(self) -> Columns:
        return arrays(self, "n u u_err ratio f log10_u")

    def _panels(self) -> Panels:
        return Panels(growth_panels([self]), main=1)


_KEYS = {"model": PLAIN, "n": INTEGERS}
_KEYS |= dict.fromkeys(("u", "u_err", "log10_u", "log10_u_err", "ratio", "f"), FLOATS)
_KEYS |= {"mu_n": FLOAT, "mu": FLOAT, "mu_err": FLOAT, "known_steps": PLAIN}
PREDICTION = nullable(record(Prediction, _KEYS))


def walks_cells(result: Any) -> list[str]:
    return column_from_logarithms(result.u, result.u_err, result.log10_u, result.log10_u_err)


def limit_cell(mu: float, mu_err: float) -> str:
    return with_error(mu, mu_err) if mu_err > 2e-6 else fixed(mu, 6)


def mu_cells(theory: Prediction) -> tuple[str, str]:
    """μ at the last n, and its limit."""
    limit = limit_cell(theory.mu, theory.mu_err)
    continued = theory.n[-1] > theory.known_steps and math.isfinite(theory.mu_n)
    return fixed(theory.mu_n) + "*" * int(continued), limit + "*" * (theory.mu_err > 0)


def mu_table(theories: list[Prediction]) -> Table:
    at_n, limits = zip(*map(mu_cells, theories), strict=True)
    return {
        "theory": [NAMES[theory.model] for theory in theories],
        f"μ at n = {theories[0].n[-1]}": [*at_n],
        "μ as n → ∞": [*limits],
    }


def walks_table(theories: list[Prediction]) -> Table:
    table = {"n": [*map(str, theories[0].n)]}
    for theory in theories:
        cells = zip(walks_cells(theory), theory.n > theory.known_steps, strict=True)
        table[f"{theory.model}\nu_n"] = [u + "*" * int(far and u != MISSING) for u, far in cells]
        table[f"{theory.model}\nu_n/u_(n−1)"] = [fixed(ratio, 5) for ratio in theory.ratio]
        if np.nansum(theory.f) > 0:
            table[f"{theory.model}\nf_n"] = [*map(fixed, theory.f)]
    return table


def legend(theories: list[Prediction]) -> str:
    lines = ["u_n: walks of n steps per site. μ at n: √(u_n/u_(n−2))."]
    if any(np.nansum(theory.f) > 0 for theory in theories):
        lines.append("f_n: the share of walks that use a rewired bond.")
    continued = any("*" in "".join(mu_cells(theory)) for theory in theories)
    return "\n".join([*lines, *theory_notes(theories, continued)])


def theory_notes(theories: list[Prediction], continued: bool) -> list[str]:
    return [MEANINGS[theory.model] for theory in theories] + [CONTINUED] * continued


def theory_columns(theories: list[Prediction], names: str) -> Columns:
    return {k: v for t in theories for k, v in arrays(t, names, f"{t.model}_").items()}


def theory_lines(axes: Any, theories: Sequence[Prediction], name: str, first: int = 0) -> None:
    for theory in theories:
        values, model = (theory.n[first:], getattr(theory, name)[first:]), theory.model
        axes.plot(*values, LINES[model], color=COLOURS[model], label=NAMES[model])
    whole_ticks(axes)


def growth_panels(theories: Sequence[Prediction], measured: Any = None) -> list[Any]:
    """log u_n and u_n / u_(n−1) against n."""

    def fill(axes: Any, name: str, label: str, first: int) -> None:
        if measured:
            points = (getattr(measured, key)[first:] for key in ("n", name, f"{name}_err"))
            axes.errorbar(*points, **look(0), label="measured")
        theory_lines(axes, theories, name, first)
        if theories and name == "ratio":
            for theory in theories:
                axes.axhline(theory.mu, linestyle=":", color=COLOURS[theory.model])
            axes.plot([], [], ":", color="grey", label=r"limit $\mu$")
        axes.set(xlabel="$n$", ylabel=label)
        if theories:
            axes.legend()

    return [
        partial(fill, name="log10_u", label=r"$\log_{10} u_n$", first=0),
        partial(fill, name="ratio", label="$u_n / u_{n-1}$", first=2),
    ]

"""One theory's values, and how they are shown, alone or beside others."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from .._output.canvas import COLOURS, Panels, look
from .._output.codec import FLOAT, FLOATS, INTEGERS, PLAIN, nullable, record
from .._output.results import Displayed
from .._output.text import Report, Table, fixed, with_error
from .._output.tidy import Columns, arrays
from .._statistics import Floats, Integers

LINES: dict[str, Any] = {"paper": "--", "exact": "-"}
NAMES = {"paper": "paper's estimator", "exact": "exact mean"}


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
        note = f"* rests on continuing the lattice's series past n = {self.known_steps}."
        return Report([walks_table([self]), mu_table([self]), note])

    def _columns(self) -> Columns:
        return arrays(self, "n u u_err ratio f log10_u")

    def _panels(self) -> Panels:
        return Panels(growth_panels([self]), main=1)


_KEYS = {"model": PLAIN, "n": INTEGERS}
_KEYS |= dict.fromkeys(("u", "u_err", "log10_u", "log10_u_err", "ratio", "f"), FLOATS)
_KEYS |= {"mu_n": FLOAT, "mu": FLOAT, "mu_err": FLOAT, "known_steps": PLAIN}
PREDICTION = nullable(record(Prediction, _KEYS))


def walks_cells(result: Any) -> list[str]:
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


def _limit(theory: Prediction) -> str:
    return with_error(theory.mu, theory.mu_err) if theory.mu_err > 2e-6 else fixed(theory.mu, 6)


def mu_table(theories: list[Prediction]) -> Table:
    steps = theories[0].n[-1]
    return {
        "theory": [theory.model for theory in theories],
        f"μ at n = {steps}": [fixed(t.mu_n) + "*" * int(steps > t.known_steps) for t in theories],
        "μ as n → ∞": [_limit(theory) + "*" for theory in theories],
    }


def walks_table(theories: list[Prediction]) -> Table:
    table = {"n": [*map(str, theories[0].n)]}
    for theory in theories:
        marks = ["*" * int(n > theory.known_steps) for n in theory.n]
        table[f"{theory.model} u_n"] = [
            u + m for u, m in zip(walks_cells(theory), marks, strict=True)
        ]
        table[f"{theory.model} ratio"] = [fixed(ratio, 5) for ratio in theory.ratio]
        table[f"{theory.model} f_n"] = [*map(fixed, theory.f)]
    return table


def theory_columns(theories: list[Prediction], names: str) -> Columns:
    return {k: v for t in theories for k, v in arrays(t, names, f"{t.model}_").items()}


def growth_panels(theories: Sequence[Prediction], measured: Any = None) -> list[Any]:
    """log u_n and u_n / u_(n−1) against n."""

    def fill(axes: Any, name: str, label: str, first: int) -> None:
        if measured:
            points = (getattr(measured, key)[first:] for key in ("n", name, f"{name}_err"))
            axes.errorbar(*points, **look(0), label="measured")
        for theory in theories:
            line = {"color": COLOURS[1 + (theory.model == "exact")]}
            values = theory.n[first:], getattr(theory, name)[first:]
            axes.plot(*values, LINES[theory.model], **line, label=NAMES[theory.model])
            if name == "ratio":
                axes.axhline(theory.mu, linestyle=":", **line)
        if theories and name == "ratio":
            axes.plot([], [], ":", color="grey", label=r"limit $\mu$")
        axes.set(xlabel="$n$", ylabel=label)
        axes.locator_params("x", integer=True)
        axes.legend()

    return [
        partial(fill, name="log10_u", label=r"$\log_{10} u_n$", first=0),
        partial(fill, name="ratio", label="$u_n / u_{n-1}$", first=2),
    ]

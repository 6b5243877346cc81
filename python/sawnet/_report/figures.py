"""The natural figure of each kind of result."""

from __future__ import annotations

from functools import singledispatch
from typing import TYPE_CHECKING, Any

import numpy as np

from .._errors import SawnetError
from .._files import PathLike
from .._results import Prediction, Result, Sweep, Theory
from .._statistics import Floats
from ..theory._api import predict
from .canvas import COLOURS, canvas, literal, look
from .tables import subject
from .text import printable
from .tidy import from_rows

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

LINES: dict[str, Any] = {"paper": "--", "exact": "-"}
NAMES = {"paper": "paper's estimator", "exact": "exact mean"}


def draw(result: object, path: PathLike | None) -> Figure:
    with canvas(path, width=8.6) as figure:
        _fill(result, figure, *figure.subplots(1, 2))
    return figure


@singledispatch
def _fill(result: object, figure: object, left: object, right: object) -> None:
    raise SawnetError("counts per site have no figure")


def _against_n(
    result: Result | None, theories: list[Prediction | None], left: Any, right: Any
) -> None:
    if result:
        left.errorbar(result.n, result.log10_u, result.log10_u_err, **look(0), label="measured")
        right.errorbar(result.n[2:], result.ratio[2:], result.ratio_err[2:], **look(0))
    for colour, theory in zip(COLOURS[1:], theories, strict=False):
        if theory:
            line = {"color": colour, "linestyle": LINES[theory.model]}
            left.plot(theory.n, theory.log10_u, **line, label=NAMES[theory.model])
            right.plot(theory.n[2:], theory.ratio[2:], **line)
            right.axhline(theory.mu, color=colour, linestyle=":")
    left.set(xlabel="$n$", ylabel=r"$\log_{10} u_n$")
    right.set(xlabel="$n$", ylabel="$u_n / u_{n-1}$")
    if any(theories):
        left.plot([], [], ":", color="grey", label=r"limit $\mu$")
    for axes in (left, right):
        axes.xaxis.get_major_locator().set_params(integer=True)
    left.legend()


@_fill.register(Result)
def _count(result: Result, figure: Figure, left: Axes, right: Axes) -> None:
    figure.suptitle(literal(printable(subject(result))), fontsize=11, wrap=True)
    _against_n(result, [result.paper, result.exact], left, right)


@_fill.register(Theory)
def _theory(result: Theory, figure: Figure, left: Axes, right: Axes) -> None:
    figure.suptitle(f"{result.parameters['lattice']}, $p = {result.parameters['p']:g}$")
    _against_n(None, [result.paper, result.exact], left, right)


@_fill.register(Prediction)
def _prediction(theory: Prediction, figure: Figure, left: Axes, right: Axes) -> None:
    _against_n(None, [theory], left, right)


@_fill.register(Sweep)
def _sweep(sweep: Sweep, figure: Figure, left: Axes, right: Axes) -> None:
    against_p(left, sweep, "mu")
    if any(row["delta_mu"] > 0 for row in sweep.rows):
        against_p(right, sweep, "delta_mu")
    else:
        right.remove()


def against_p(axes: Axes, sweep: Sweep, quantity: str, models: tuple[str, ...] = (*LINES,)) -> None:
    """μ on linear axes, or Δμ on logarithmic ones, with the theories as lines."""
    logarithmic, handles, drawn = quantity == "delta_mu", [], set()
    for index, fit in enumerate(sweep.fits):
        rows = [row for row in sweep.rows if row["lattice"] == fit["lattice"]]
        table = from_rows(sorted(rows, key=lambda row: row["p"]))
        p, values, errors = (np.array(table[key]) for key in ("p", quantity, f"{quantity}_err"))
        shown = values > 0
        label = f"{fit['lattice']}, $n = {fit['n']}$"
        handles += [
            axes.errorbar(p[shown], values[shown], errors[shown], **look(index), label=label)
        ]
        for model in models:
            at, line = _theory_line(fit, model, quantity, p, np.array(table[f"{model}_{quantity}"]))
            axes.plot(at[line > 0], line[line > 0], LINES[model], color=look(index)["color"])
            drawn |= {model} if (line > 0).any() else set()
    keys = [
        axes.plot([], [], LINES[m], color="grey", label=NAMES[m])[0] for m in models if m in drawn
    ]
    axes.set(xlabel="$p$", ylabel=r"$\Delta\mu$" if logarithmic else r"$\mu$")
    if logarithmic:
        axes.set(xscale="log", yscale="log")
    axes.legend(handles=[*handles, *keys])


def _theory_line(
    fit: dict[str, Any], model: str, quantity: str, p: Floats, stored: Floats
) -> tuple[Floats, Floats]:
    """A smooth curve through the stored values, if their lattice is known by name here."""
    if not (np.isfinite(stored).all() and p[-1] > 0):
        return p, stored
    low = p[p > 0][0]
    finer = np.unique([*p, *np.geomspace(low, p[-1], 20), *np.linspace(p[0], p[-1], 20)])
    try:
        unrewired, *mus = (predict(fit["lattice"], x, fit["n"], model).mu_n for x in (0, *finer))
    except SawnetError:
        return p, stored
    line = np.array(mus) - (unrewired if quantity == "delta_mu" else 0)
    return (finer, line) if np.allclose(line[np.isin(finer, p)], stored) else (p, stored)

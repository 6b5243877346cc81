"""μ and its rise against p."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._errors import SawnetError
from .._lattices.registry import get_lattice
from .._network.summary import title_of
from .._output.canvas import literal, look, plain_logarithmic_scale
from .._output.tidy import from_rows
from .._statistics import Floats
from ..theory._models import predict
from ..theory._prediction import LINES, NAMES

INFINITY = r"\infty"


def against_p(axes: Any, sweep: Any, quantity: str, models: tuple[str, ...] = (*LINES,)) -> None:
    """μ on linear axes, or Δμ on logarithmic ones, with the theories as lines."""
    logarithmic, handles, drawn = quantity == "delta_mu", [], set()
    for index, fit in enumerate(sweep.fits):
        rows = [row for row in sweep.rows if row["lattice"] == fit["lattice"]]
        table = from_rows(sorted(rows, key=lambda row: row["p"]))
        p, values, errors = (np.array(table[key]) for key in ("p", quantity, f"{quantity}_err"))
        shown = values > 0
        name = literal(title_of(sweep.parameters.get("graph", fit["lattice"])))
        label = f"{name}, $n = {fit['n'] if fit['n'] > 0 else INFINITY}$"
        handles += [
            axes.errorbar(p[shown], values[shown], errors[shown], **look(index), label=label)
        ]
        for model in models:
            stored = np.array(table[f"{model}_{quantity}"])
            at, line = _theory_line(fit, model, sweep.parameters["rewiring"], quantity, p, stored)
            axes.plot(at[line > 0], line[line > 0], LINES[model], color=look(index)["color"])
            drawn |= {model} if (line > 0).any() else set()
    keys = [
        axes.plot([], [], LINES[m], color="grey", label=NAMES[m])[0] for m in models if m in drawn
    ]
    axes.set(xlabel="$p$", ylabel=r"$\Delta\mu$" if logarithmic else r"$\mu$")
    if logarithmic:
        for direction in "xy":
            plain_logarithmic_scale(axes, direction)
    axes.legend(handles=[*handles, *keys])


def _theory_line(
    fit: dict[str, Any], model: str, rule: str, quantity: str, p: Floats, stored: Floats
) -> tuple[Floats, Floats]:
    """A smooth curve through the stored values, if their lattice is known by name here."""
    if not (np.isfinite(stored).all() and p[-1] > 0):
        return p, stored
    low = p[p > 0][0]
    finer = np.unique([*p, *np.geomspace(low, p[-1], 20), *np.linspace(p[0], p[-1], 20)])
    try:
        lattice = get_lattice(fit["lattice"])
        steps, name = (fit["n"], "mu_n") if fit["n"] > 0 else (2, "mu")
        theories = (predict(lattice, x, steps, model, rewiring=rule) for x in (0, *finer))
        unrewired, *mus = (getattr(theory, name) for theory in theories)
    except SawnetError:
        return p, stored
    line = np.array(mus) - (unrewired if quantity == "delta_mu" else 0)
    return (finer, line) if np.allclose(line[np.isin(finer, p)], stored) else (p, stored)

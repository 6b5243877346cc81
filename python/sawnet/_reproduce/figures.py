"""The paper's five figures, and a sixth. Each draws itself and returns its data."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from .._output.canvas import look
from .._output.tidy import Rows
from .._sweeps.figure import against_p
from ..theory import lattice_series, mean_square_distance, paper_terms, plateau
from ..theory._models import predict
from .study import DISTANCE_P, LATTICES, STEPS, Study, local_exponents

if TYPE_CHECKING:
    from matplotlib.figure import Figure

EVEN_N = range(0, STEPS + 1, 5)


def _rows(fixed: dict[str, object], **columns: object) -> Rows:
    values = (np.asarray(column).tolist() for column in columns.values())
    return [fixed | dict(zip(columns, row, strict=True)) for row in zip(*values, strict=True)]


def distances(figure: Figure, study: Study) -> Rows:
    axes, data, handles = figure.subplots(), [], []
    unrewired, level = study.result("ring-4", 0), plateau("ring-4")
    area = unrewired.parameters["size"] ** 2
    for index, p in enumerate(DISTANCE_P):
        result = study.result("ring-4", p)
        law = mean_square_distance(result.f, unrewired.r2, level)
        r2, error = result.r2 / area, result.r2_err / area
        handles.append(axes.errorbar(result.n, r2, error, **look(index), label=f"$p = {p}$"))
        axes.plot(result.n, law / area, "--", color=look(index)["color"])
        data += _rows({"p": p}, n=result.n, r2=result.r2, r2_err=result.r2_err, f=result.f, law=law)
    key = axes.plot([], [], "--", color="grey", label="law, from $f_n$")
    axes.axhline(1 / 12, color="black", linestyle=":")
    axes.text(0.6, 1 / 12 - 0.001, "$1/12$", va="top")
    axes.set(xlabel="$n$", ylabel="$R_n^2 / L^2$", xlim=(0, 22), ylim=(0, 0.105), xticks=EVEN_N)
    axes.legend(handles=[*handles, *key], ncols=3, loc="upper center", columnspacing=1.2)
    return data


def walk_counts(figure: Figure, study: Study) -> Rows:
    axes, data = figure.subplots(), []
    for index, p in enumerate((1, 0.3, 0.1, 0.03, 0)):
        result, style = study.result("ring-4", p), look(index, ":")
        axes.errorbar(result.n, result.u, result.u_err, **style, label=f"$p = {p}$")
        data += _rows({"p": p}, n=result.n, u=result.u, u_err=result.u_err)
    axes.set(xlabel="$n$", ylabel="$u_n$", yscale="log", xlim=(0, 22), xticks=EVEN_N)
    axes.legend(title="ring-4")
    return data


def connective_constants(figure: Figure, study: Study) -> Rows:
    axes = figure.subplots()
    against_p(axes, study.sweep, "mu", ("paper",))
    axes.set_ylim(2, 6.2)
    return study.sweep.rows


def rises(figure: Figure, study: Study) -> Rows:
    against_p(figure.subplots(), study.sweep, "delta_mu", ("paper",))
    return [row for row in study.sweep.rows if row["p"] > 0]


def rewired_step_chances(figure: Figure, study: Study) -> Rows:
    axes, data, n = figure.subplots(), [], np.arange(1, STEPS + 1)
    for index, lattice in enumerate(LATTICES):
        chances = paper_terms(lattice, 0.1, STEPS)[0][1:]
        axes.plot(n, chances, **look(index, ":"), label=lattice)
        data += _rows({"lattice": lattice, "p": 0.1}, n=n, p_bar=chances)
    axes.set(xlabel="$n$", ylabel=r"$\bar{p}_n$", xlim=(0, 22), xticks=EVEN_N)
    axes.legend(title="$p = 0.1$", loc="lower right")
    return data


def finite_and_infinite(figure: Figure, study: Study) -> Rows:
    figure.set_size_inches(8.6, 3.7)
    left, right = figure.subplots(1, 2)
    p, data, handles = np.geomspace(1e-6, 1, 61), [], []
    for index, lattice in enumerate(LATTICES):
        unrewired, *theories = (predict(lattice, value, STEPS) for value in (0, *p))
        finite = np.array([theory.mu_n - unrewired.mu_n for theory in theories])
        limit = np.array([theory.mu - unrewired.mu for theory in theories])
        exponents = [np.gradient(np.log(rise), np.log(p), edge_order=2) for rise in (finite, limit)]
        for rise, exponent, line in zip((finite, limit), exponents, ("--", "-"), strict=True):
            left.plot(p, rise, line, color=look(index)["color"])
            right.plot(p, exponent, line, color=look(index)["color"])
        rows = [row for row in study.sweep.rows if row["lattice"] == lattice and row["p"] > 0]
        points = ([row[key] for row in rows] for key in ("p", "delta_mu", "delta_mu_err"))
        handles.append(
            left.errorbar(*points, **look(index), label=f"{lattice}, sampled at $n = 21$")
        )
        data += _rows(
            {"lattice": lattice},
            p=p,
            delta_mu_21=finite,
            delta_mu_limit=limit,
            delta_mu_limit_err=[theory.mu_err for theory in theories],
            exponent_21=exponents[0],
            exponent_limit=exponents[1],
        )
    filled = look(LATTICES.index("square")) | {"markerfacecolor": "black", "color": "black"}
    rows, local = study.rise.rows, local_exponents(study.rise)
    points = ([row[key] for row in rows] for key in ("p", "delta_mu", "delta_mu_err"))
    handles.append(left.errorbar(*points, **filled, label=r"square, measured as $n \to \infty$"))
    right.errorbar(
        *([row[key] for row in local] for key in ("p", "exponent", "exponent_err")), **filled
    )
    measured = ("delta_mu", "delta_mu_err", "exponent", "exponent_err")
    data += [
        {"lattice": "square", "p": row["p"]}
        | {f"measured_{k}": row[k] for k in measured if k in row}
        for row in (*rows, *local)
    ]
    for line, label in (("--", "exact mean, $n = 21$"), ("-", r"exact mean, $n \to \infty$")):
        handles += left.plot([], [], line, color="grey", label=label)
    left.set(xlabel="$p$", ylabel=r"$\Delta\mu$", xscale="log", yscale="log", xlim=(1e-6, 1.3))
    left.legend(handles=handles, loc="lower right")
    right.text(2e-6, 0.965, "rings, and square at $n = 21$", va="top")
    asymptote = 1 / (lattice_series("square").gamma or 1)
    right.axhline(asymptote, color="black", linestyle=":")
    right.text(2e-6, asymptote + 0.01, r"$1/\gamma = 32/43$", va="bottom")
    right.text(2e-6, 0.70, r"square, $n \to \infty$", va="top", color=look(2)["color"])
    right.set(xlabel="$p$", ylabel=r"$d \ln \Delta\mu \,/\, d \ln p$", xscale="log", xlim=(1e-6, 1))
    return data


FIGURES = (
    distances,
    walk_counts,
    connective_constants,
    rises,
    rewired_step_chances,
    finite_and_infinite,
)

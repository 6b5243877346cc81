"""What a measurement says to a reader."""

from __future__ import annotations

import math
import shlex
from typing import Any

import numpy as np

from .._network import plural
from .._network.summary import network_summary, rewiring_summary, title_of
from .._output.text import Report, Table, column_with_errors, digits, fixed, with_error
from ..theory._prediction import Prediction, theory_notes, walks_cells
from .null_model import LEGEND, NullModel

# With fewer networks, an error is itself uncertain by a quarter or more.
FEW_NETWORKS = 10


def heading(given: dict[str, Any], source: dict[str, Any]) -> str:
    rule = rewiring_summary(given)
    if "size" not in given:
        summary = network_summary(given.get("graph", "network"), source)
        return summary + f"\nagainst its null model: {rule}" * bool(given.get("p"))
    axes, notes = source.get("axes", 1), "".join(f"; {note}" for note in source.get("notes", ()))
    shape = f" {' × '.join([str(given['size'])] * axes)}" * (axes > 1)
    name = title_of(given.get("lattice") or source["name"])
    return f"{name}{shape} ({plural(source['sites'], 'site')}{notes}), {rule}"


def title_line(given: dict[str, Any], source: dict[str, Any]) -> str:
    """The heading for a figure, which has no room for the reader's notes."""
    bare = {key: value for key, value in source.items() if key not in ("notes", "read_as")}
    return heading(given, bare)


def report(result: Any, theories: list[Prediction]) -> Report:
    given = result.parameters
    top = f"{heading(given, result.source)}\n{_effort(given)}"
    if result.own_u is not None:
        null = NullModel(result)
        answer = [*null.answer(), *_caveats(result)]
        return Report([top, null.table(), LEGEND, "\n".join(answer)])
    table, legend = _walks(result, theories)
    if given.get("networks", 1) > 1 and result.log_u_quenched is not None:
        legend.append(_averages(result))
    return Report([top, table, "\n".join(legend), "\n".join([_mu(result), *_caveats(result)])])


def _effort(given: dict[str, Any]) -> str:
    networks = given.get("networks", 1)
    each = f"{networks:,} networks, each " if networks > 1 else ""
    if "size" not in given and given.get("p"):
        each = f"the network and {networks:,} rewired {'copies' if networks > 1 else 'copy'}, each "
    if given["method"] == "sample":
        work = f"sampled with {plural(given['walks'], 'walk')}"
    elif given["bonds"]:
        work = f"counted exactly around {plural(given['bonds'], 'random bond')}"
    else:
        work = "counted exactly from every site"
    return each + work + ("" if given["seed"] is None else f"; seed {given['seed']}")


def _walks(result: Any, theories: list[Prediction]) -> tuple[Table, list[str]]:
    table, legend = {"steps\nn": [*map(str, result.n)]}, []
    if result.totals and len(result.totals) == 1:
        table["all walks\ntotal"] = [*map(digits, result.totals[0])]
    table["walks per site\nu_n"] = walks_cells(result)
    table["their ratio\nu_n/u_(n−1)"] = [*map(with_error, result.ratio, result.ratio_err)]
    for theory in theories:
        cells = zip(theory.ratio, theory.n > theory.known_steps, strict=True)
        table[f"ratio by\n{theory.model}"] = [
            fixed(r) + "*" * int(far and r > 0) for r, far in cells
        ]
    for title, name, meaning in (
        ("distance²\nR_n²", "r2", "R_n²: the mean squared distance between a walk's ends."),
        ("rewired\nf_n", "f", "f_n: the share of walks that use a rewired bond."),
    ):
        if np.nansum(values := getattr(result, name)) > 0:
            table[title] = column_with_errors(values, getattr(result, f"{name}_err"))
            legend.append(meaning)
    marked = any(theory.known_steps < result.n[-1] for theory in theories)
    return table, theory_notes(theories, marked) + legend


def _averages(result: Any) -> str:
    n, ln_10 = result.n[-1], math.log(10)
    annealed = with_error(ln_10 * result.log10_u[n], ln_10 * result.log10_u_err[n])
    quenched = f"= {with_error(result.log_u_quenched[n], result.log_u_quenched_err[n])}"
    if math.isnan(result.log_u_quenched[n]):
        quenched = "is undefined,\nsince some network showed no such walk"
    return f"Annealed, as above: ln⟨u_{n}⟩ = {annealed}. Quenched: ⟨ln u_{n}⟩ {quenched}."


def _mu(result: Any) -> str:
    n = result.n[-1]
    if not math.isfinite(result.mu):
        return f"μ is undefined at n = {n}: it needs walks of n − 2 steps."
    return f"μ = {with_error(result.mu, result.mu_err)} at n = {n}, from √(u_{n}/u_{n - 2})."


def _caveats(result: Any) -> list[str]:
    given, n, lines = result.parameters, result.n[-1], []
    if 1 < (networks := given.get("networks", 1)) < FEW_NETWORKS:
        rough = (2 * (networks - 1)) ** -0.5
        lines.append(f"From {networks} networks the error is itself rough, by about {rough:.0%}.")
    if "size" in given:
        return [*lines, f"For its limit as n → ∞: {_limit_command(given, result.source)}"]
    lines.append("A finite network's walks end, so its μ has no limit.")
    if result.totals and len(result.totals) == 1 and result.own_u is None:
        paths = digits(sum(result.totals[0][1:]) // 2)
        lines.append(f"Paths of 1 to {n} steps, a walk and its reverse being one: {paths}")
    return lines


def _limit_command(given: dict[str, Any], source: dict[str, Any]) -> str:
    if "lattice" not in given or source["origin"].endswith("in Python"):
        return "sawnet.limit"
    words = ["sawnet", "limit", "--lattice", given["lattice"], "--p", f"{given['p']:g}"]
    words += ["--plugin", source["origin"][5:]] * source["origin"].startswith("file ")
    words += ["--rewiring", given["rewiring"]] * (given["rewiring"] != "one-end")
    return shlex.join(words + ["--allow-isolated"] * given["allow_isolated"])

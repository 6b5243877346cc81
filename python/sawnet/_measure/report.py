"""The text that a `Result` prints. `MeanCounts` shares its first and last lines.

The text is made from the result's `parameters` and `source` alone, so that a result that was loaded
from a file prints as it did when it was new. Those two are raw JSON, whose keys depend on the
subject.
"""

from __future__ import annotations

import math
import shlex
from typing import TYPE_CHECKING, Any

import numpy as np

from .._counting.shown import lines_on_hidden_lengths, shown_lengths
from .._network import plural
from .._network.summary import network_summary, rewiring_summary, title_of
from .._output.text import Report, Table, column_with_errors, digits, fixed, with_error
from ..theory._prediction import Prediction, theory_notes, walks_cells
from .amounts import Amounts
from .null_model import NullModel

if TYPE_CHECKING:
    from .result import Result

# With fewer networks than this, an error is itself uncertain by a quarter or more.
FEW_NETWORKS = 10


def is_of_a_lattice(parameters: dict[str, Any]) -> bool:
    """Whether a count was of a lattice or a function. A given graph has no size to choose."""
    return "size" in parameters


def n_sites_of(source: dict[str, Any]) -> int:
    return int(source["sites"])


def heading(parameters: dict[str, Any], source: dict[str, Any]) -> str:
    """Says what was counted on, as in "square 300 × 300 (90,000 sites), p = 0"."""
    rule = rewiring_summary(parameters)
    if not is_of_a_lattice(parameters):
        summary = network_summary(parameters.get("graph", "network"), source)
        return f"{summary}\nagainst its null model: {rule}" if parameters.get("p") else summary

    name = title_of(parameters.get("lattice") or source["name"])
    n_axes = source.get("axes", 1)
    if n_axes > 1:
        name += " " + " × ".join(str(parameters["size"]) for _ in range(n_axes))
    details = plural(source["sites"], "site")
    if parameters.get("directed"):
        details += ", directed"
    details = "; ".join([details, *source.get("notes", ())])
    return f"{name} ({details}), {rule}"


def title_line(parameters: dict[str, Any], source: dict[str, Any]) -> str:
    """The heading of a figure, which has no room for the notes on how a file was read."""
    without_notes = {key: source[key] for key in source if key not in ("notes", "read_as")}
    return heading(parameters, without_notes)


def effort_line(parameters: dict[str, Any], work: str) -> str:
    """Says how many networks there were, what `work` was done on each, and with which seed."""
    networks = parameters.get("networks", 1)
    if parameters.get("p") and not is_of_a_lattice(parameters):
        copies = "copies" if networks > 1 else "copy"
        line = f"the network and {networks:,} rewired {copies}, each {work}"
    elif networks > 1:
        line = f"{networks:,} networks, each {work}"
    else:
        line = work
    return line if parameters["seed"] is None else f"{line}; seed {parameters['seed']}"


def rough_error_lines(parameters: dict[str, Any]) -> list[str]:
    """Says how uncertain an error is, if it comes from only a few networks."""
    networks = parameters.get("networks", 1)
    if not 1 < networks < FEW_NETWORKS:
        return []
    uncertainty = (2 * (networks - 1)) ** -0.5
    return [f"From {networks} networks the error is itself rough, by about {uncertainty:.0%}."]


def report(result: Result, theories: list[Prediction]) -> Report:
    parameters = result.parameters
    top = f"{heading(parameters, result.source)}\n{effort_line(parameters, _work(parameters))}"
    if result.own_u is not None:
        null_model = null_model_of(result)
        conclusion = [*null_model.verdict(), *_lines_on_both_mus(result), *_closing_lines(result)]
        return Report([top, null_model.table(), null_model.legend(), "\n".join(conclusion)])
    table, legend = _table_and_legend(result, theories)
    legend += _lines_on_both_averages(result)
    conclusion = [_line_on_mu(result), *_closing_lines(result)]
    return Report([top, table, "\n".join(legend), "\n".join(conclusion)])


def null_model_of(result: Result) -> NullModel:
    """Turns a null model's walks per site into totals, which are what its table and figure show."""
    assert result.own_u is not None and result.u_spread is not None and result.z_score is not None
    sites, networks = n_sites_of(result.source), result.parameters["networks"]
    # Results from version 0.2 hold neither errors nor logarithms of the network's own counts.
    own = Amounts.of(result.own_u, result.own_u_err, result.own_log10_u, result.own_log10_u_err)
    copies = Amounts.of(result.u, result.u_err, result.log10_u, result.log10_u_err)
    with np.errstate(over="ignore"):
        spread = sites * result.u_spread
    # The spread is √R times the error of the mean of R copies. Going through the error of the
    # logarithm gives its relative size even where a float cannot hold the counts.
    root_of_networks = networks**0.5 if networks > 1 else np.nan
    relative_spread = math.log(10) * result.log10_u_err * root_of_networks
    return NullModel(
        parameters=result.parameters,
        own=own.times(sites),
        own_totals=result.own_totals,
        copies=copies.times(sites),
        spread=spread,
        relative_spread=relative_spread,
        z_score=result.z_score,
        p_low=result.p_low,
        p_high=result.p_high,
    )


def _work(parameters: dict[str, Any]) -> str:
    if parameters["method"] == "sample":
        return f"sampled with {plural(parameters['walks'], 'walk')}"
    if parameters["bonds"]:
        return f"counted exactly around {plural(parameters['bonds'], 'random bond')}"
    return "counted exactly from every site"


def _table_and_legend(result: Result, theories: list[Prediction]) -> tuple[Table, list[str]]:
    table = {"steps\nn": [str(n) for n in result.n]}
    if result.totals and len(result.totals) == 1:
        table["all walks\ntotal"] = [digits(total) for total in result.totals[0]]
    table["walks per site\nu_n"] = walks_cells(result)
    table["their ratio\nu_n/u_(n−1)"] = list(map(with_error, result.ratio, result.ratio_err))
    for theory in theories:
        table[f"ratio by\n{theory.model}"] = _predicted_ratio_cells(theory)
    has_stars = any(theory.known_steps < result.n[-1] for theory in theories)
    legend = theory_notes(theories, has_stars)
    if np.nansum(result.r2) > 0:
        table["distance²\nR_n²"] = column_with_errors(result.r2, result.r2_err)
        legend.append("R_n²: the mean squared distance between a walk's ends.")
    if np.nansum(result.f) > 0:
        table["rewired\nf_n"] = column_with_errors(result.f, result.f_err)
        legend.append("f_n: the share of walks that use a rewired bond.")
    lengths = shown_lengths(result.parameters, np.isfinite(result.log10_u))
    table = {title: cells[: lengths.stop] for title, cells in table.items()}
    return table, lines_on_hidden_lengths(result.parameters, lengths) + legend


def _predicted_ratio_cells(theory: Prediction) -> list[str]:
    """A star marks a ratio that rests on continuing the lattice's series past its known terms."""
    return [
        f"{fixed(ratio)}*" if n > theory.known_steps and ratio > 0 else fixed(ratio)
        for n, ratio in zip(theory.n, theory.ratio, strict=True)
    ]


def _lines_on_both_averages(result: Result) -> list[str]:
    """Sets ln⟨u_n⟩ beside ⟨ln u_n⟩, if there are several networks to average over."""
    value, error = result.log_u_quenched, result.log_u_quenched_err
    if result.parameters.get("networks", 1) == 1 or value is None or error is None:
        return []
    n, ln_10 = result.n[-1], math.log(10)
    annealed = with_error(ln_10 * result.log10_u[n], ln_10 * result.log10_u_err[n])
    if math.isnan(value[n]):
        quenched = "is undefined,\nsince some network showed no such walk"
    else:
        quenched = f"= {with_error(value[n], error[n])}"
    return [f"Annealed, as above: ln⟨u_{n}⟩ = {annealed}. Quenched: ⟨ln u_{n}⟩ {quenched}."]


def _line_on_mu(result: Result) -> str:
    n = result.n[-1]
    if not math.isfinite(result.mu):
        return f"μ is undefined at n = {n}: it needs walks of n − 2 steps."
    return f"μ = {with_error(result.mu, result.mu_err)} at n = {n}, from √(u_{n}/u_{n - 2})."


def _lines_on_both_mus(result: Result) -> list[str]:
    """Sets the μ of a real network beside the μ of its copies."""

    def text(mu: float, error: float) -> str:
        if not math.isfinite(mu):
            return "μ is undefined, for lack of such walks"
        return f"μ = {with_error(mu, error)}"

    if not (math.isfinite(result.own_mu) or math.isfinite(result.mu)):
        return []
    n, own = result.n[-1], text(result.own_mu, result.own_mu_err)
    if not result.own_totals and math.isnan(result.own_mu_err):
        own += ", an estimate with no known error"
    return [
        f"At n = {n}, from √(u_{n}/u_{n - 2}):",
        f"  this network: {own}",
        f"  its copies:   {text(result.mu, result.mu_err)}",
    ]


def _closing_lines(result: Result) -> list[str]:
    """Says how far the errors can be trusted, and whether and how the limit of μ can be found."""
    parameters = result.parameters
    lines = rough_error_lines(parameters)
    if is_of_a_lattice(parameters):
        # `limit` cannot keep networks connected, or keep their two modes.
        is_restricted = parameters.get("connected") or parameters.get("two_mode")
        if not (parameters.get("p") and is_restricted):
            lines.append(f"For its limit as n → ∞: {_limit_command(parameters, result.source)}")
        return lines

    lines.append("A finite network's walks end, so its μ has no limit.")
    if result.totals and len(result.totals) == 1 and result.own_u is None:
        n, walks = result.n[-1], sum(result.totals[0][1:])
        if parameters.get("directed"):
            lines.append(f"Directed paths of 1 to {n} steps: {digits(walks)}")
        else:
            paths = digits(walks // 2)
            lines.append(f"Paths of 1 to {n} steps, a walk and its reverse being one: {paths}")
    return lines


def _limit_command(parameters: dict[str, Any], source: dict[str, Any]) -> str:
    """The command that measures the limit, or the function if no command could name the lattice."""
    if "lattice" not in parameters or source["origin"].endswith("in Python"):
        return "sawnet.limit"
    words = ["sawnet", "limit", "--lattice", parameters["lattice"], "--p", f"{parameters['p']:g}"]
    if source["origin"].startswith("file "):
        words += ["--plugin", source["origin"].removeprefix("file ")]
    if parameters["rewiring"] != "one-end":
        words += ["--rewiring", parameters["rewiring"]]
    if parameters.get("directed"):
        words.append("--directed")
    if parameters["allow_isolated"]:
        words.append("--allow-isolated")
    return shlex.join(words)

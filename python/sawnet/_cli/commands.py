"""Each command parses its options, calls the public API, and prints."""

from dataclasses import replace
from typing import Annotated

import typer

import sawnet

from .._errors import SawnetError, typed_probability, warn
from .._files import check_writable
from .._output.text import printable
from . import options as opt
from .exact import Exact
from .groups import forbid, option
from .output import Output
from .reading import Reading
from .running import Force, Running
from .terminal import say, show


def count(
    *,
    lattice: Annotated[str | None, option("--lattice", "NAME", opt.LATTICE)] = None,
    p: Annotated[str | None, option("--p", "P", opt.PROBABILITY)] = None,
    graph: Annotated[
        str | None, option("--graph", "FILE", "A network file, or - for standard input.")
    ] = None,
    steps: opt.Steps = None,
    seed: opt.Seed = None,
    rule: opt.Rule,
    work: opt.Work,
    exact: Exact,
    reading: Reading,
    output: Output,
    running: Running,
    plugin: opt.Plugins = None,
    force: Force = False,
) -> None:
    """Count walks on an ensemble of rewired lattices, or on one network.

    \b
    Examples:
      sawnet count --lattice square --p 0.05
      sawnet count --lattice ring-4 --p 0.01 --method sample --steps 200
      sawnet count --graph network.edges --steps 8
    """
    if (lattice is None) == (graph is None):
        raise SawnetError("give either --lattice NAME with --p P, or --graph FILE")
    output.check(graph=graph, checkpoint=running.checkpoint)
    if graph is None:
        forbid("--lattice", exact.given() | reading.given())
        if lattice is None or p is None:
            raise SawnetError("--lattice needs --p, the probability of rewiring, from 0 to 1")
        _load_plugins(plugin)
        asked = {"steps": steps, "seed": seed, "force": force, **vars(rule), **vars(work)}
        with running.arguments() as how:
            result = sawnet.simulate(lattice, typed_probability(p), **asked, **how)
        return output.deliver(result)

    forbid("--graph", {"p": p, "networks": work.networks} | rule.given())
    effort = {name: value for name, value in work.given().items() if name != "all_sites"}
    if work.all_sites:
        forbid("--all-sites", effort | {"walks": None})
    if exact.given():
        forbid("--start or --per-site", effort | {"plot": output.plot})
    network, provenance = reading.read(graph)
    with running.arguments() as how:
        if exact.given():
            result = exact.count(network, steps, **how, force=force)
        else:
            result = sawnet.measure(network, steps, seed=seed, **effort, **how, force=force)
    output.deliver(replace(result, parameters=result.parameters | provenance))


def theory(
    *,
    lattice: opt.Lattice,
    p: opt.P,
    steps: Annotated[int, option("--steps", "N", "The longest walk. Default: 21.")] = 21,
    output: Output,
    plugin: opt.Plugins = None,
) -> None:
    """Predict u_n and μ by the paper's estimator and the exact mean, with no simulation.

    Example: sawnet theory --lattice square --p 0.05
    """
    output.check()
    _load_plugins(plugin)
    output.deliver(sawnet.theory.compare(lattice, typed_probability(p), steps))


def sweep(
    *,
    lattice: Annotated[list[str], option("--lattice", "NAME", f"{opt.LATTICE} May be repeated.")],
    p: Annotated[
        list[str],
        option(
            "--p",
            "LIST",
            "Values and ranges: 0.01,0.1 or START:STOP:COUNT or log:START:STOP:COUNT.",
        ),
    ],
    fit_max: Annotated[
        str, option("--fit-max", "P", "Fit the slope and exponent up to this p. Default: 0.01.")
    ] = "0.01",
    steps: opt.Steps = None,
    seed: opt.Seed = None,
    rule: opt.Rule,
    work: opt.Work,
    output: Output,
    running: Running,
    plugin: opt.Plugins = None,
    force: Force = False,
) -> None:
    """Measure μ against p beside both theories, and fit its rise at small p.

    \b
    Examples:
      sawnet sweep --lattice ring-4 --lattice square --p 0.01,0.1,1
      sawnet sweep --lattice square --p log:0.001:1:7 --plot mu.png
    """
    output.check(checkpoint=running.checkpoint)
    _load_plugins(plugin)
    asked = {"steps": steps, "seed": seed, "force": force, **vars(rule), **vars(work)}
    asked["fit_max"] = typed_probability(fit_max, "fit_max")
    with running.arguments() as how:
        result = sawnet.sweep(lattice, ",".join(p), **asked, **how)
    output.deliver(result)


def reproduce(
    *,
    out: Annotated[str, option("--out", "DIR", "The folder for figures, data and report.md.")],
    quick: Annotated[
        bool, option("--quick", None, "Fewer networks and walks: under a minute.")
    ] = False,
    seed: opt.Seed = None,
    running: Running,
) -> None:
    """Redraw the paper's figures, and check each of its numbers.

    Example: sawnet reproduce --out paper --quick
    """
    with running.arguments() as how:
        claims = sawnet.reproduce(out, quick=quick, seed=seed, **how)
    where = f"The figures, their data and the reasons for any difference are in {out}/report.md."
    show(f"{claims}\n\n{printable(where)}\n")


def rewire(
    *,
    lattice: opt.Lattice,
    p: opt.P,
    seed: opt.Seed = None,
    rule: opt.Rule,
    format: Annotated[
        str | None,
        option(
            "--format", "NAME", "edgelist, csv, graphml, gml, pajek or mtx. Default: by suffix."
        ),
    ] = None,
    out: Annotated[str | None, option("--out", "FILE", "Default: standard output.")] = None,
    plugin: opt.Plugins = None,
) -> None:
    """Make one small-world network, and write it to a file.

    Example: sawnet rewire --lattice square --p 0.05 --out network.edges
    """
    from .._formats import output_format, render_network

    out = None if out == "-" else out
    format = output_format(out, format)
    if out is not None:
        check_writable(out)
    _load_plugins(plugin)
    network = sawnet.rewire(lattice, typed_probability(p), seed=seed, **vars(rule))
    moved = 0 if network.rewired is None else network.rewired.sum()
    counts = f"{network.n_sites:,} sites, {network.n_bonds:,} bonds, {moved:,} rewired"
    say(f"{counts}; seed {network.seed}")
    if out is None:
        show(render_network(network, format))
    else:
        sawnet.write_network(network, out, format=format)


def lattices(
    name: Annotated[str | None, typer.Argument(help="Describe only this lattice.")] = None,
    plot: Annotated[str | None, option("--plot", "FILE", "Draw a patch of NAME.")] = None,
    size: Annotated[int | None, option("--size", "L", "The size of that patch.")] = None,
    plugin: opt.Plugins = None,
) -> None:
    """List every lattice known, and where it comes from.

    Example: sawnet lattices honeycomb --plot honeycomb.png
    """
    _try_plugins(plugin)
    if name is None:
        forbid("a list of all lattices; name one", {"plot": plot, "size": size})
    show(sawnet.describe_lattices(name, plot=plot, size=size) + "\n")


ALL = (count, theory, sweep, reproduce, rewire, lattices)


def _try_plugins(files: list[str] | None) -> list[SawnetError]:
    errors = []
    for file in dict.fromkeys(files or []):
        try:
            sawnet.load_plugin(file)
        except SawnetError as error:
            errors.append(error)
    return errors


def _load_plugins(files: list[str] | None) -> None:
    """A broken plugin does not stop the others, but with none left the command cannot be meant."""
    errors = _try_plugins(files)
    if errors and len(errors) == len(set(files or [])):
        raise errors[0]
    for error in errors:
        warn(str(error))

"""Each command parses its options, calls the Python API, and prints."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

import sawnet

from .._errors import SawnetError, warn
from . import options as opt
from .options import option
from .terminal import Output, require_distinct, running, say, show

if TYPE_CHECKING:
    from .._results import Stored


def count(
    lattice: Annotated[str | None, option("--lattice", "NAME", opt.LATTICE)] = None,
    p: Annotated[str | None, option("--p", "P", opt.PROBABILITY)] = None,
    graph: Annotated[
        str | None, option("--graph", "FILE", "A network file, or - for standard input.")
    ] = None,
    size: opt.Size = None,
    steps: opt.Steps = None,
    networks: opt.Networks = None,
    seed: opt.Seed = None,
    method: opt.Method = "enumerate",
    bonds: opt.Bonds = None,
    all_sites: opt.AllSites = False,
    walks: opt.Walks = None,
    rewiring: opt.Rewiring = "one-end",
    allow_isolated: opt.AllowIsolated = False,
    start: Annotated[
        list[str] | None, option("--start", "LABEL", "Count from this site only. May be repeated.")
    ] = None,
    per_site: Annotated[bool, option("--per-site", None, "Count from each site apart.")] = False,
    graph_format: Annotated[
        str | None,
        option(
            "--graph-format",
            "NAME",
            "edgelist, mtx, graphml, gml, pajek, dimacs, metis or adjacency.",
        ),
    ] = None,
    columns: Annotated[
        str | None, option("--columns", "A,B", "An edge list's two columns, by name or from 1.")
    ] = None,
    header: Annotated[
        bool | None,
        option("--header/--no-header", None, "Whether the first row names the columns."),
    ] = None,
    delimiter: Annotated[
        str | None, option("--delimiter", "TEXT", "What separates fields.")
    ] = None,
    encoding: Annotated[str | None, option("--encoding", "NAME", "The file's encoding.")] = None,
    format: opt.Format = None,
    out: opt.Out = None,
    plot: opt.Plot = None,
    threads: opt.Threads = None,
    checkpoint: opt.Checkpoint = None,
    scheduler: opt.Scheduler = None,
    plugin: opt.Plugins = None,
    force: opt.Force = False,
) -> None:
    """Count walks on an ensemble of rewired lattices, or on one network.

    \b
    Examples:
      sawnet count --lattice square --p 0.05
      sawnet count --lattice ring-4 --p 0.01 --method sample --steps 200
      sawnet count --graph karate.gml --steps 8
    """
    from .._ranges import parse_p
    from .graphs import count_per_site, read

    if (lattice is None) == (graph is None):
        raise SawnetError("give either --lattice NAME with --p P, or --graph FILE")
    require_distinct(
        graph=graph if graph != "-" else None, checkpoint=checkpoint, out=out, plot=plot
    )
    output = Output(format, out, plot)
    effort: dict[str, Any] = {"seed": seed, "method": method, "bonds": bonds, "walks": walks}
    ensemble: dict[str, Any] = {
        "size": size,
        "networks": networks,
        "allow_isolated": allow_isolated,
    }
    reading = {"columns": columns, "header": header, "delimiter": delimiter, "encoding": encoding}
    if graph is None:
        _forbid("--lattice", start=start, per_site=per_site, graph_format=graph_format, **reading)
        if lattice is None or p is None:
            raise SawnetError("--lattice needs --p, the probability of rewiring, from 0 to 1")
        _load_plugins(plugin)
        ensemble |= {"steps": steps, "all_sites": all_sites, "rewiring": rewiring}
        with running(threads, checkpoint, scheduler) as how:
            result = sawnet.simulate(lattice, parse_p(p), **ensemble, **effort, **how, force=force)
        return output.deliver(result)

    _forbid("--graph", p=p, rewiring=rewiring != "one-end", **ensemble)
    if all_sites:
        _forbid("--all-sites", bonds=bonds, method=method.lower() != "enumerate")
    if start or per_site:
        sampling = method.lower() != "enumerate"
        _forbid("--start or --per-site", method=sampling, bonds=bonds, walks=walks, plot=plot)
    counted: Stored
    network, provenance = read(graph, graph_format, **reading)
    with running(threads, checkpoint, scheduler) as how:
        if start or per_site:
            counted = count_per_site(network, steps, start, **how, force=force)
        else:
            counted = sawnet.measure(network, steps, **effort, **how, force=force)
    counted.parameters |= provenance
    output.deliver(counted)


def theory(
    lattice: opt.Lattice,
    p: opt.P,
    steps: Annotated[int, option("--steps", "N", "The longest walk. Default: 21.")] = 21,
    format: opt.Format = None,
    out: opt.Out = None,
    plot: opt.Plot = None,
    plugin: opt.Plugins = None,
) -> None:
    """Predict u_n and μ by the paper's estimator and the exact mean, with no simulation.

    Example: sawnet theory --lattice square --p 0.05
    """
    from .._ranges import parse_p
    from ..theory._api import summarise

    require_distinct(out=out, plot=plot)
    output = Output(format, out, plot)
    _load_plugins(plugin)
    result = summarise(sawnet.get_lattice(lattice), parse_p(p), steps)
    for message in result.warnings:
        warn(message)
    output.deliver(result)


def sweep(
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
    size: opt.Size = None,
    steps: opt.Steps = None,
    networks: opt.Networks = None,
    seed: opt.Seed = None,
    method: opt.Method = "enumerate",
    bonds: opt.Bonds = None,
    all_sites: opt.AllSites = False,
    walks: opt.Walks = None,
    rewiring: opt.Rewiring = "one-end",
    allow_isolated: opt.AllowIsolated = False,
    format: opt.Format = None,
    out: opt.Out = None,
    plot: opt.Plot = None,
    threads: opt.Threads = None,
    checkpoint: opt.Checkpoint = None,
    scheduler: opt.Scheduler = None,
    plugin: opt.Plugins = None,
    force: opt.Force = False,
) -> None:
    """Measure μ against p beside both theories, and fit its rise at small p.

    \b
    Examples:
      sawnet sweep --lattice ring-4 --lattice square --p 0.01,0.1,1
      sawnet sweep --lattice square --p log:0.001:1:7 --plot mu.png
    """
    from .._ranges import parse_p

    require_distinct(checkpoint=checkpoint, out=out, plot=plot)
    output = Output(format, out, plot)
    _load_plugins(plugin)
    with running(threads, checkpoint, scheduler) as how:
        result = sawnet.sweep(
            lattice,
            ",".join(p),
            size=size,
            steps=steps,
            networks=networks,
            seed=seed,
            method=method,
            bonds=bonds,
            all_sites=all_sites,
            walks=walks,
            rewiring=rewiring,
            allow_isolated=allow_isolated,
            fit_max=parse_p(fit_max),
            force=force,
            **how,
        )
    output.deliver(result)


def reproduce(
    out: Annotated[str, option("--out", "DIR", "The folder for figures, data and report.md.")],
    quick: Annotated[
        bool, option("--quick", None, "Fewer networks and walks: under a minute.")
    ] = False,
    seed: opt.Seed = None,
    threads: opt.Threads = None,
    checkpoint: opt.Checkpoint = None,
    scheduler: opt.Scheduler = None,
) -> None:
    """Redraw the paper's figures, and check each of its numbers.

    Example: sawnet reproduce --out paper --quick
    """
    from .._report.text import Report
    from .._reproduce.claims import claims_table

    with running(threads, checkpoint, scheduler) as how:
        claims = sawnet.reproduce(out, quick=quick, seed=seed, **how)
    where = f"The figures, their data and the reasons for any difference are in {out}/report.md."
    show(Report([claims_table(claims), where]).text() + "\n")


def rewire(
    lattice: opt.Lattice,
    p: opt.P,
    size: opt.Size = None,
    seed: opt.Seed = None,
    rewiring: opt.Rewiring = "one-end",
    allow_isolated: opt.AllowIsolated = False,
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
    from .._files import check_writable
    from .._formats import output_format, render_network
    from .._ranges import parse_p

    out = None if out == "-" else out
    format = output_format(out, format)
    if out is not None:
        check_writable(out)
    _load_plugins(plugin)
    network = sawnet.rewire(
        lattice, parse_p(p), size=size, seed=seed, rewiring=rewiring, allow_isolated=allow_isolated
    )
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
    from .._report.catalogue import catalogue, description
    from .._report.patch import draw_patch

    _try_plugins(plugin)
    if name is None:
        _forbid("a list of all lattices; name one", plot=plot, size=size)
        return show(catalogue().text() + "\n")
    lattice = sawnet.get_lattice(name)
    show(description(lattice).text() + "\n")
    if plot is not None:
        draw_patch(lattice, plot, size)


ALL = (count, theory, sweep, reproduce, rewire, lattices)


def _forbid(context: str, **options: object) -> None:
    for name, value in options.items():
        if value is not None and value is not False:
            raise SawnetError(f"--{name.replace('_', '-')} does not go with {context}")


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

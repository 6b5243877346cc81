"""μ against p, on several lattices."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from concurrent.futures import Executor
from functools import partial
from typing import Any

from .._ensembles.rewired import Rewired
from .._errors import SawnetError, argument, positive, probability
from .._files import PathLike
from .._lattices.adapters import Fixed, Generated, as_lattice
from .._lattices.base import Lattice
from .._limit.api import Search
from .._limit.request import USUAL_SECONDS, Request
from .._measure.plan import Effort
from .._output.results import warned
from .._run.runner import Progress, Runner, checked_seed, seed_or_drawn
from .chosen import Chosen, filled, point_name, record
from .curves import at_one_length, in_the_limit
from .ranges import parse_p_values
from .result import Sweep
from .summary import summarise


def sweep(
    lattices: Any,
    p: float | str | Iterable[float],
    *,
    size: int | None = None,
    steps: int | None = None,
    networks: int | None = None,
    seed: int | None = None,
    method: str = "enumerate",
    bonds: int | None = None,
    all_sites: bool = False,
    walks: int | None = None,
    rewiring: str = "one-end",
    allow_isolated: bool = False,
    fit_max: float = 0.01,
    limit: bool = False,
    error: float | None = None,
    chosen: Chosen | None = None,
    threads: int | None = None,
    executor: Executor | None = None,
    checkpoint: PathLike | None = None,
    progress: Progress | None = None,
    force: bool = False,
) -> Sweep:
    """`simulate` for every lattice and p, with Δμ = μ(p) − μ(0) and fits of its rise.

    All values of p on a lattice use one n, and so does μ(0), so that like is taken from like.

    Args:
        lattices: A graph; or one or more lattices or functions.
        p: Values, or text such as "0.01,0.1", "0:1:11" (11 evenly spaced) or "log:0.001:1:7".
        fit_max: Δμ = a p and Δμ ∝ p^c are fitted to the points with 0 < p ≤ fit_max.
        limit: Run `limit` at each point instead, to within `error` if that is given. It chooses
            its own lengths and effort.
        chosen: From an earlier sweep's `parameters`: the defaults that it chose for each point.

    The other arguments are those of `simulate`, and apply to each point.
    """
    effort = Effort(steps, networks, method, bonds, all_sites, walks)
    study = Points(
        lattices, p, effort, seed, size, rewiring, allow_isolated, fit_max, limit, error, chosen
    )
    with Runner(threads, executor, progress, force) as runner:
        runner.resume(checkpoint, study.identity)
        found = study.run(runner)
        runner.run([], 0)
    return warned(found)


class Points:
    """One sweep, checked and ready to run."""

    def __init__(
        self,
        lattices: Any,
        p: float | str | Iterable[float],
        effort: Effort,
        seed: int | None,
        size: int | None = None,
        rewiring: str = "one-end",
        isolated: bool = False,
        fit_max: float = 0.01,
        limit: bool = False,
        error: float | None = None,
        chosen: Chosen | None = None,
    ) -> None:
        self._chosen = chosen or {}
        values, self._fit_max = _values(p), probability(fit_max, "fit_max")
        self._effort, self._limit, self._seed = effort, bool(limit), checked_seed(seed)
        if effort.steps is not None and effort.steps < 2:
            raise SawnetError("a sweep needs at least 2 steps to measure μ")
        if error is not None and not limit:
            raise SawnetError(f"{argument('error')} needs {argument('limit', True)}")
        for name, usual in Effort().parameters.items():
            if limit and name != "networks" and effort.parameters[name] != usual:
                raise SawnetError(f"{argument(name)} does not go with {argument('limit', True)}")
        distinct = _lattices(lattices)
        self._bases = [Rewired(lattice, 0, size, rewiring, isolated) for lattice in distinct]
        named = not any(isinstance(lattice, Fixed | Generated) for lattice in distinct)
        self._asked: dict[str, Any] = {
            **({"lattices": [lattice.name for lattice in distinct]} if named else {}),
            "p": values,
            "size": size and self._bases[0].size,
            "rewiring": self._bases[0].rewiring,
            "allow_isolated": self._bases[0].isolated,
            **effort.parameters,
            "seed": self._seed,
        }
        if limit:
            self._asked |= {
                "limit": True,
                "error": None if error is None else positive("error", error),
            }
        definitions = {"lattice definition": [base.pilot.fingerprint for base in self._bases]}
        self.identity = {"command": "sweep", **self._asked, **definitions}

    def run(self, runner: Runner, later: float = 0.0) -> Sweep:
        """`later` is the core-seconds of work that will follow this."""
        asked, bases, values = self._asked, self._bases, self._asked["p"]
        seed = runner.settle("seed", lambda: seed_or_drawn(self._seed))
        if self._limit:

            def search(lattice: Lattice, p: float) -> Search:
                networks = asked["networks"] if p else None
                request = Request(asked["error"], size=asked["size"], networks=networks)
                earlier = self._chosen.get(point_name(lattice.name, p), {})
                request = Request(**filled(request._asdict(), earlier))
                return Search(lattice, p, request, asked["rewiring"], asked["allow_isolated"])

            curves, each = [], (len(values) + 1) * USUAL_SECONDS
            for done, base in enumerate(bases, 1):
                rest = later + (len(bases) - done) * each
                curves.append(
                    in_the_limit(partial(search, base.lattice), values, seed, runner, rest)
                )
        else:
            curves = at_one_length(bases, values, self._effort, self._chosen, seed, runner, later)
        chosen = record(
            (point_name(curve.name, p), result.parameters)
            for curve in curves
            for p, result in curve.results.items()
        )
        return summarise(curves, asked | {"seed": seed, "fit_max": self._fit_max, "chosen": chosen})


def _lattices(given: Any) -> list[Lattice]:
    """A graph can be iterated too, so a collection is told by what it holds."""
    items = [given]
    if (
        isinstance(given, Iterable)
        and not isinstance(given, str | dict)
        and not hasattr(given, "columns")
    ):
        given = list(given) if isinstance(given, Iterator) else given
        kinds = (isinstance(item, str | Lattice) or callable(item) for item in given)
        items = list(given) if not hasattr(given, "nodes") and all(kinds) else [given]
    distinct = list(dict.fromkeys(map(as_lattice, items)))
    if not distinct or len({lattice.name for lattice in distinct}) < len(distinct):
        raise SawnetError("a sweep needs one or more lattices, with different names")
    return distinct


def _values(p: float | str | Iterable[float]) -> list[float]:
    given = parse_p_values(p) if isinstance(p, str) else p if isinstance(p, Iterable) else [p]
    values = list(dict.fromkeys(map(probability, given)))
    if not values:
        raise SawnetError("a sweep needs at least one value of p")
    return values

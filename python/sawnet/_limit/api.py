"""`limit`: choosing among the methods, and setting the theories beside the answer."""

from __future__ import annotations

import math
from collections.abc import Sequence
from concurrent.futures import Executor
from typing import Any

from .._ensembles.rewired import Rewired
from .._errors import Caution, probability
from .._files import PathLike
from .._lattices.adapters import as_lattice
from .._lattices.unit_cell import UnitCellLattice, shape_of, unit_cell
from .._output.results import warned
from .._run.runner import Progress, Runner, checked_seed, seed_or_drawn
from ..theory._series import own_series
from .outcome import Outcome
from .request import Request, sampling_seconds
from .result import Limit
from .sampled import Sampler, steps_record
from .series import Extrapolation, terms_record
from .sizes import usual_size
from .transfer import by_transfer

# As results and checkpoints store them. The ensemble gives the size.
REQUEST_KEYS = ("error", "method", "steps", "networks", "walks")
# By default, transfer matrices that reach this relative error are not tried against other methods.
UNRIVALLED_ERROR = 3e-5


def limit(
    lattice: Any,
    p: float = 0.0,
    *,
    error: float | None = None,
    seed: int | None = None,
    rewiring: str = "one-end",
    allow_isolated: bool = False,
    method: str | None = None,
    size: int | None = None,
    steps: int | None = None,
    networks: int | None = None,
    walks: int | None = None,
    widths: Sequence[int] | None = None,
    simplify: bool | None = None,
    threads: int | None = None,
    executor: Executor | None = None,
    checkpoint: PathLike | None = None,
    progress: Progress | None = None,
    force: bool = False,
) -> Limit:
    """Measure the connective constant: μ for n → ∞ and N → ∞. The default takes about ten seconds.

    What is left out is chosen, and kept in the result's `parameters`, which replay it.

    Args:
        error: Work until `mu_err` is no more than this.
        method: "transfer" solves transfer matrices, for an unrewired unit cell that has one axis or
            is planar. "series" extrapolates the exact series of any unrewired unit cell. "sample"
            follows the growth of long walks on networks of two sizes.
        size: That of the larger networks.
        steps: The last term of the series, or the longest sampled walk, a multiple of 48.
        networks: Of each size.
        walks: The population on each larger network.
        widths: The widest cylinder, in cells, in each of up to three directions round the lattice.
        simplify: Whether a series or samples leave out what hangs from a unit cell by one site, and
            whether samples make use of a generator's shortcuts. Neither changes μ. By default they
            do, unless the method and all its settings are given.

    The other arguments are those of `simulate`.
    """
    request = Request(error, method, size, steps, networks, walks, widths, simplify)
    search = Search(lattice, p, request, rewiring, allow_isolated)
    seed = checked_seed(seed)
    with Runner(threads, executor, progress, force) as runner:
        runner.resume(checkpoint, {"command": "limit", **search.identity, "seed": seed})
        found = search.run(runner, runner.settle("seed", lambda: seed_or_drawn(seed)))
        runner.run([], 0)
    return warned(found)


class Search:
    """One limit, checked and ready to run."""

    def __init__(
        self,
        lattice: Any,
        p: float,
        request: Request,
        rewiring: str = "one-end",
        isolated: bool = False,
    ) -> None:
        lattice, p = as_lattice(lattice), probability(p)
        self._cell = None if p else unit_cell(lattice)
        self._request = request.checked(is_periodic=self._cell is not None)
        size = self._request.size or usual_size(lattice, p)
        self.ensemble = Rewired(lattice, p, size, rewiring, isolated)
        asked = {key: getattr(self._request, key) for key in REQUEST_KEYS}
        self._asked = self.ensemble.parameters | asked
        optional = {"widths": self._request.widths, "simplify": request.simplify}
        self.identity = self._asked | optional | self.ensemble.identity

    def run(self, runner: Runner, seed: int, later: float = 0.0) -> Limit:
        """`later` is the core-seconds of work that will follow this."""
        request, name = self._request, f"{self.ensemble.lattice.name} {self.ensemble.p!r}"
        # A run that an earlier release began goes on by the methods that it knew.
        earlier_records = [steps_record(self.ensemble)]
        if self._cell:
            earlier_records.append(terms_record(self._cell.name))
        is_earlier = runner.settle(
            f"earlier {name}", lambda: any(map(runner.recalls, earlier_records))
        )
        if is_earlier:
            request = request._replace(simplify=False)
        runner.tell(math.nan, math.nan)
        if self._cell:
            outcome = self._on_a_cell(
                self._cell, request, seed, runner, later, may_transfer=not is_earlier
            )
        else:
            outcome = Sampler(request, seed, runner, later).run(self.ensemble)
        return self._result(outcome)

    def _on_a_cell(
        self,
        cell: UnitCellLattice,
        request: Request,
        seed: int,
        runner: Runner,
        later: float,
        may_transfer: bool,
    ) -> Outcome:
        shape, series = shape_of(cell), Extrapolation(cell, runner, later)
        is_open = request.method is None and may_transfer and shape.sweepable is not None
        if not (is_open or (request.method == "transfer" and shape.pieces)):
            return self._by_walks(cell, series, request, seed, runner, later)
        swept = by_transfer(cell, series, request, runner, later)
        if request.method or swept.error <= (request.error or UNRIVALLED_ERROR * swept.mu):
            return swept
        if math.isfinite(swept.error) and not self._walks_may_beat(swept, runner):
            return swept
        walked = self._by_walks(cell, series, request, seed, runner, later)
        better, worse = sorted((swept, walked), key=lambda outcome: outcome.error)
        # If they disagree, one error is too small, and that is more likely of the smaller.
        disagree = abs(better.mu - worse.mu) > 3 * math.hypot(better.error, worse.error)
        return walked if math.isinf(better.error) else worse if disagree else better

    def _walks_may_beat(self, swept: Outcome, runner: Runner) -> bool:
        error = self._request.error
        return not error or runner.accepts(sampling_seconds(error / swept.mu))

    def _by_walks(
        self,
        cell: UnitCellLattice,
        series: Extrapolation,
        request: Request,
        seed: int,
        runner: Runner,
        later: float,
    ) -> Outcome:
        """By a series if that does well enough, and otherwise by samples."""
        shape, ensemble, counted = shape_of(cell), self.ensemble, series
        if simplifies := request.simplify is not False and shape.has_hanging_parts:
            bonds = [bond[:3] for bond in shape.backbone.bonds]
            backbone = UnitCellLattice(f"{cell.name} backbone", bonds=bonds)
            counted = Extrapolation(backbone, runner, later)
            ensemble = Rewired(backbone, 0, ensemble.size, ensemble.rewiring, ensemble.isolated)
        if request.method != "sample" and counted.answers(request):
            outcome = counted.outcome()
            if simplifies:
                series.glance(request._replace(steps=None))
                outcome.found["walks"] = [*series.walks]
        else:
            outcome = Sampler(request, seed, runner, later).run(ensemble)
        if simplifies and outcome.ensemble:
            outcome = outcome._replace(ensemble=self.ensemble.of_size(outcome.ensemble.size))
        return outcome._replace(chosen=outcome.chosen | ({"simplify": True} if simplifies else {}))

    def _result(self, outcome: Outcome) -> Limit:
        ensemble, cautions = outcome.ensemble or self.ensemble, outcome.cautions
        beside: dict[str, Any] = {}
        mu, mu_err = outcome.mu, outcome.found.get("mu_err", math.nan)
        if (error := self._request.error) and mu_err > error:
            text = f"the error stopped at {mu_err:.2g}, short of the {error:g} asked for"
            cautions = [*cautions, Caution(text, "error not reached")]
        if not ensemble.p and not ensemble.lattice.is_random:
            beside["published_mu"] = own_series(ensemble.lattice).mu or math.nan
        elif ensemble.grows:
            theories, doubts = ensemble.beside(2, mu_err / mu)
            for model, theory in theories.items():
                beside |= {f"{model}_mu": theory.mu, f"{model}_mu_err": theory.mu_err}
            cautions = cautions + doubts
        return Limit(
            parameters=self._asked | ensemble.parameters | outcome.chosen,
            source={"name": ensemble.lattice.name} | ensemble.about,
            method=outcome.chosen["method"],
            warnings=[*cautions],
            **outcome.found | beside,
        )

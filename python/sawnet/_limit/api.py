"""`limit`: choosing between a series and samples, and setting the theories beside the answer."""

from __future__ import annotations

import math
from concurrent.futures import Executor
from typing import Any

from .._ensembles.rewired import Rewired
from .._errors import Caution, probability
from .._files import PathLike
from .._lattices.adapters import as_lattice
from .._lattices.unit_cell import unit_cell
from .._output.results import warned
from .._run.runner import Progress, Runner, checked_seed, seed_or_drawn
from ..theory._series import own_series
from .request import Request
from .result import Limit
from .sampled import Sampler
from .series import Extrapolation
from .sizes import usual_size

# As results and checkpoints store them. The ensemble gives the size.
REQUEST_KEYS = ("error", "method", "steps", "networks", "walks")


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
        method: "series" extrapolates the exact series of an unrewired unit cell. "sample" follows
            the growth of long walks on networks of two sizes.
        size: That of the larger networks.
        steps: The last term of the series, or the longest sampled walk, a multiple of 48.
        networks: Of each size.
        walks: The population on each larger network.

    The other arguments are those of `simulate`.
    """
    request = Request(error, method, size, steps, networks, walks)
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
        self._request = request.checked(has_series=self._cell is not None)
        size = self._request.size or usual_size(lattice, p)
        self.ensemble = Rewired(lattice, p, size, rewiring, isolated)
        asked = {key: getattr(self._request, key) for key in REQUEST_KEYS}
        self._asked = self.ensemble.parameters | asked
        self.identity = self._asked | self.ensemble.identity

    def run(self, runner: Runner, seed: int, later: float = 0.0) -> Limit:
        """`later` is the core-seconds of work that will follow this."""
        if self._cell and self._request.method != "sample":
            counted = Extrapolation(self._cell, runner, later)
            if counted.answers(self._request):
                chosen = {"method": "series", "steps": counted.steps, "seed": None}
                return self._result(self.ensemble, chosen, *counted.findings())
        used, chosen, found, cautions = Sampler(self._request, seed, runner, later).run(
            self.ensemble
        )
        return self._result(used, chosen | {"method": "sample", "seed": seed}, found, cautions)

    def _result(
        self,
        ensemble: Rewired,
        chosen: dict[str, Any],
        found: dict[str, Any],
        cautions: list[Caution],
    ) -> Limit:
        beside: dict[str, Any] = {}
        mu, mu_err = found.get("mu", math.nan), found.get("mu_err", math.nan)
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
            parameters=self._asked | ensemble.parameters | chosen,
            source={"name": ensemble.lattice.name} | ensemble.about,
            method=chosen["method"],
            warnings=[*cautions],
            **found | beside,
        )

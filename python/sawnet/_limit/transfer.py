"""An unrewired lattice with one axis, or a planar one: transfer matrices, beside a short series."""

from __future__ import annotations

import math
from typing import Any

from .._errors import Caution, SawnetError, argument
from .._lattices.unit_cell import UnitCellLattice, shape_of
from .._run.runner import Runner
from .._transfer.search import Found, Goal, Transfer
from .outcome import Outcome
from .request import Request, sampling_seconds
from .series import Extrapolation

# Of one core, by default. More of this work runs on two cores at once than of the other methods'.
TRANSFER_SECONDS = 11.0
# A cylinder's equation has other roots, several percent from the true one. A sound series that is
# further off than this share, and than so many of its errors, shows that one of them was taken.
OTHER_ROOT, OTHER_ROOT_ERRORS = 0.02, 10


def by_transfer(
    cell: UnitCellLattice, series: Extrapolation, request: Request, runner: Runner, later: float
) -> Outcome:
    shape, is_only_method = shape_of(cell), request.method == "transfer"
    if shape.sweepable is None:
        axes = max(piece.axes for piece in shape.pieces)
        fault = "is not planar, or has parts hanging between two sites that are too large to reduce"
        raise SawnetError(
            "a transfer matrix needs a lattice with one axis, or a planar one with two, and "
            f"{cell.name} {fault if axes == 2 else f'has {axes} axes'}; "
            f"leave out {argument('method' if request.widths is None else 'widths')}"
        )
    series.glance(request)
    goal = Goal(TRANSFER_SECONDS, request.error, request.widths, is_only_method=is_only_method)
    if request.error and not is_only_method:
        goal = goal._replace(rival_seconds=sampling_seconds(request.error / series.rough_mu))
    found = Transfer(shape.sweepable, runner, later + 0.1).run(goal)
    chosen = {"method": "transfer", "steps": series.steps, "widths": found.widths, "seed": None}
    evidence: dict[str, Any] = {
        **series.stored,
        "by_width": [
            {"direction": direction} | cylinder._asdict()
            for direction, cylinders in enumerate(found.ways, 1)
            for cylinder in cylinders
        ],
    }
    if not found.estimate:
        return Outcome(chosen, evidence, [_why_nothing(found)])
    mu, mu_err = found.estimate
    evidence |= {"mu": mu, "mu_err": mu_err, "error_parts": {"width": mu_err}}
    cautions = []
    if found.obstacle:
        cautions.append(Caution(f"no wider cylinder was solved: {found.obstacle}", "too large"))
    growth = series.growth
    if not found.ways:
        # A tube's leading eigenvalue is a simple pole of the walks' generating function.
        evidence |= {"gamma": 1.0, "gamma_err": 0.0}
    elif growth:
        evidence |= {"gamma": growth.gamma, "gamma_err": growth.gamma_err}
        gap, noise = abs(growth.mu - mu), math.hypot(growth.mu_err, mu_err)
        if gap > max(OTHER_ROOT * mu, OTHER_ROOT_ERRORS * noise) and not shape.has_hanging_parts:
            evidence |= {"mu_err": gap, "error_parts": {"width": gap}}
            text = (
                f"μ has not settled: the cylinders give {mu:.4f} and a short series "
                f"{growth.mu:.4f}, so its error was widened"
            )
            cautions.append(Caution(text, "not settled"))
    return Outcome(chosen, evidence, cautions)


def _why_nothing(found: Found) -> Caution:
    if found.obstacle:
        text = f"no limit can be given: {found.obstacle}. {argument('method', 'sample')} would work"
        return Caution(text, "too large")
    text = (
        f"no limit can be given: it takes two cylinders or more. Larger {argument('widths')}, "
        f"or {argument('method', 'sample')}, would work"
    )
    return Caution(text, "not settled")

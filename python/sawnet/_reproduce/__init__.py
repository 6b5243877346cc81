"""The whole paper: its figures, the data behind them, and a check of its numbers."""

from __future__ import annotations

from concurrent.futures import Executor
from pathlib import Path
from typing import Any

from .._errors import SawnetError, UnsavedError
from .._files import PathLike, check_writable, write_atomically
from .._output.canvas import canvas, require_matplotlib
from .._output.tidy import from_rows, to_csv
from .._run.runner import Progress, Runner
from .claims import check_claims
from .figures import FIGURES
from .report import report
from .study import FULL, QUICK, run_study


def reproduce(
    out: PathLike,
    *,
    quick: bool = False,
    seed: int | None = None,
    threads: int | None = None,
    executor: Executor | None = None,
    checkpoint: PathLike | None = None,
    progress: Progress | None = None,
) -> list[dict[str, Any]]:
    """Write six figures, their data and `report.md` to a folder, and return the claims checked.

    `quick` keeps the paper's sizes, with fewer networks and walks. The other arguments are those
    of `simulate`.
    """
    require_matplotlib()
    folder = Path(out)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise SawnetError(f"cannot make the folder {out}: {error.strerror}") from error
    check_writable(folder / "report.md")
    with Runner(threads, executor, progress) as runner:
        study = run_study(QUICK if quick else FULL, seed, runner, checkpoint)
        runner.run([], 0)
    try:
        for name, result in ({"sweep": study.sweep, "limits": study.rise} | study.limits).items():
            result.save(folder / f"{name}.json")
        claims = check_claims(study)
        write_atomically(folder / "claims.csv", to_csv(from_rows(claims)))
        write_atomically(folder / "report.md", report(study, claims).markdown())
        for number, draw in enumerate(FIGURES, 1):
            stem = folder / f"figure{number}"
            with canvas(stem.with_suffix(".png"), stem.with_suffix(".pdf")) as figure:
                write_atomically(stem.with_suffix(".csv"), to_csv(from_rows(draw(figure, study))))
    except SawnetError as error:
        raise UnsavedError(str(error), study.sweep.to_json()) from error
    return claims

"""Where output goes: results to standard output or a file, and the rest to standard error."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._errors import SawnetError, UnsavedError, one_of
from .._files import check_writable, write_atomically
from .._report.text import printable

if TYPE_CHECKING:
    from .._results import Stored

FORMATS = ("table", "json", "csv")


def say(message: str) -> None:
    print(printable(message), file=sys.stderr)


def show(text: str) -> None:
    try:
        print(text, end="", flush=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise SawnetError(f"cannot write to standard output: {error.strerror}") from error


def require_distinct(**files: str | None) -> None:
    """An output must not replace an input, a checkpoint or another output."""
    seen: dict[Path, str] = {}
    for flag, name in files.items():
        if name and seen.setdefault(Path(name).resolve(), flag) != flag:
            raise SawnetError(f"--{seen[Path(name).resolve()]} and --{flag} both name {name}")


class Output:
    """Checks its destinations when it is made, which is before the work starts."""

    def __init__(self, format: str | None, out: str | None, plot: str | None) -> None:
        self._out, self._plot = None if out == "-" else out, plot
        suffix = Path(out or "").suffix.lower().removeprefix(".")
        self._format = one_of(
            "--format", format or (suffix if suffix in FORMATS else "table"), FORMATS
        )
        if self._out is not None:
            check_writable(self._out)
        if plot is not None:
            from .._report.canvas import check_figure_path

            check_figure_path(plot)

    def deliver(self, result: Stored) -> None:
        text = self._render(result)
        if self._format == "csv" and self._out is None:
            say(
                str(result).partition("\n\n")[0]
            )  # CSV has no place for the seed, or what was read.
        if self._out is not None:
            try:
                write_atomically(self._out, text)
            except SawnetError as error:
                raise UnsavedError(str(error), text) from error
        show(text if self._out is None else f"{result}\n")
        if self._plot is not None:
            result.plot(self._plot)

    def _render(self, result: Stored) -> str:
        from .._report.tidy import columns, to_csv

        if self._format == "json":
            return result.to_json()
        return to_csv(columns(result)) if self._format == "csv" else f"{result}\n"


@contextmanager
def running(
    threads: int | None, checkpoint: str | None, scheduler: str | None
) -> Iterator[dict[str, Any]]:
    """The arguments that say how a call runs, with a progress bar if there is a terminal."""
    options: dict[str, Any] = {"threads": threads, "checkpoint": checkpoint}
    with ExitStack() as stack:
        if scheduler is not None:
            from .._run.remote import dask_executor

            options["executor"] = stack.enter_context(dask_executor(scheduler))
        if sys.stderr.isatty():
            options["progress"] = stack.enter_context(_progress_bar())
        try:
            yield options
        except KeyboardInterrupt:
            say("interrupted" + ("; the same command resumes" if checkpoint else ""))
            raise


@contextmanager
def _progress_bar() -> Iterator[Any]:
    from rich import progress
    from rich.console import Console

    columns = (progress.BarColumn(), progress.TaskProgressColumn(), progress.TimeRemainingColumn())
    console = Console(stderr=True)
    bar = progress.Progress(
        *columns, "left", console=console, transient=True, speed_estimate_period=600
    )
    with bar:
        task = bar.add_task("", total=1)
        yield lambda done: bar.update(task, completed=done)

"""The options that say how work is run."""

import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Annotated, Any

from .cluster import dask_executor
from .groups import Group, option
from .terminal import say

Force = Annotated[bool, option("--force", None, "Run even if it would take more than a day.")]


@dataclass
class Running(Group):
    threads: Annotated[
        int | None,
        option("--threads", "T", "Default: all usable cores, or 1 per task with --scheduler."),
    ] = None
    checkpoint: Annotated[
        str | None,
        option("--checkpoint", "PATH", "Record finished work; the same command resumes."),
    ] = None
    scheduler: Annotated[
        str | None, option("--scheduler", "ADDRESS", "Run on this Dask scheduler.")
    ] = None

    @contextmanager
    def arguments(self) -> Iterator[dict[str, Any]]:
        """For a call of the API, with a progress bar if there is a terminal."""
        options: dict[str, Any] = {"threads": self.threads, "checkpoint": self.checkpoint}
        with ExitStack() as stack:
            if self.scheduler is not None:
                options["executor"] = stack.enter_context(dask_executor(self.scheduler))
            if sys.stderr.isatty():
                options["progress"] = stack.enter_context(_progress_bar())
            try:
                yield options
            except KeyboardInterrupt as interruption:
                stack.close()  # The bar would wipe out what is said while it is up.
                resumes = ["the same command resumes"] if self.checkpoint else []
                say("; ".join(["interrupted", *interruption.args, *resumes]))
                raise


class _Bar:
    """The API calls `_show_status` as well as the object, whose plain fraction says less."""

    def __init__(self, progress: Any) -> None:
        self._progress, self._task = progress, progress.add_task("", total=1)

    def __call__(self, done: float) -> None:
        pass

    def _show_status(self, done: float, text: str) -> None:
        self._progress.update(self._task, completed=done, description=text)


@contextmanager
def _progress_bar() -> Iterator[_Bar]:
    from rich import progress
    from rich.console import Console

    words = progress.TextColumn("{task.description}", markup=False)
    columns = (progress.BarColumn(bar_width=20), progress.TaskProgressColumn(), words)
    console = Console(stderr=True)
    with progress.Progress(*columns, console=console, transient=True) as bar:
        console.show_cursor(True)  # A process that is killed or suspended could not restore it.
        yield _Bar(bar)

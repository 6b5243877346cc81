"""The progress bar that long work shows in a notebook."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable
from typing import Any

QUIET_SECONDS = 2.0
REDRAW_SECONDS = 0.5


def notebook_bar() -> Bar | None:
    # A notebook has imported IPython already, and nothing else should pay for doing so.
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    display = getattr(sys.modules.get("IPython.display"), "display", None)
    return Bar(display) if display and hasattr(shell, "kernel") else None


class Bar:
    """Plain HTML, which needs no widgets. It appears once work proves long, and leaves no trace."""

    def __init__(self, display: Callable[..., Any]) -> None:
        self._display, self._due = display, time.monotonic() + QUIET_SECONDS
        self._handle: Any = None

    def _show_status(self, done: float, text: str) -> None:
        now = time.monotonic()
        if now < self._due:
            return
        self._due, text = now + REDRAW_SECONDS, f"{int(100 * done)}%, {text}"
        content = {"text/plain": text, "text/html": f'<progress value="{done}"></progress> {text}'}
        if self._handle is None:
            self._handle = self._display(content, raw=True, display_id=True)
        else:
            self._handle.update(content, raw=True)

    def close(self) -> None:
        if self._handle is not None:
            self._handle.update({"text/plain": "", "text/html": ""}, raw=True)

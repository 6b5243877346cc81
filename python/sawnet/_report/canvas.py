"""Making and saving matplotlib figures in one style, without touching pyplot's global state."""

from __future__ import annotations

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._errors import SawnetError, optional_import
from .._files import PathLike, check_writable, write_atomically

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMATS = ("png", "pdf", "svg")
# Okabe and Ito's colours, which stay distinct to colour-blind readers.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
MARKERS = "soD^vP<"
STYLE: dict[Any, Any] = {
    "font.family": "STIXGeneral",
    "mathtext.fontset": "stix",
    "font.size": 11,
    "axes.titlesize": 11,
    "legend.fontsize": 9.5,
    "legend.frameon": False,
    "lines.linewidth": 1.1,
    "lines.markersize": 4,
    "xtick.direction": "in",
    "ytick.direction": "in",
    "xtick.top": True,
    "ytick.right": True,
    "pdf.fonttype": 42,
}


def require_matplotlib() -> Any:
    return optional_import("matplotlib", "plotting", "matplotlib")


def check_figure_path(path: PathLike) -> str:
    """Fail before any work if the figure could not be saved. Returns its format."""
    require_matplotlib()
    suffix = Path(path).suffix.lower().removeprefix(".")
    if suffix not in FORMATS:
        raise SawnetError(
            f"cannot tell a figure's format from {path}: end it in .png, .pdf or .svg"
        )
    check_writable(path)
    return suffix


@contextmanager
def canvas(*paths: PathLike | None, width: float = 4.6, height: float = 3.7) -> Iterator[Figure]:
    formats = {path: check_figure_path(path) for path in paths if path is not None}
    with require_matplotlib().rc_context(STYLE):
        from matplotlib.figure import Figure

        figure = Figure(figsize=(width, height), layout="constrained")
        yield figure
        for path, kind in formats.items():
            image = io.BytesIO()
            figure.savefig(image, format=kind, dpi=200)
            write_atomically(path, image.getvalue())


def look(index: int) -> dict[str, Any]:
    """The colour and marker of the index-th set of points."""
    colour, marker = COLOURS[index % len(COLOURS)], MARKERS[index % len(MARKERS)]
    return {"color": colour, "marker": marker, "linestyle": "none", "markerfacecolor": "white"}


def literal(text: str) -> str:
    """Keep users' text from being read as mathematics."""
    return text.replace("$", r"\$")

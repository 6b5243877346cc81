"""Making and saving matplotlib figures in one style."""

from __future__ import annotations

import importlib
import io
import math
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from .._errors import SawnetError, optional_import
from .._files import PathLike, check_writable, write_atomically
from .text import printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMATS = ("png", "pdf", "svg")
# Okabe and Ito's colours, which stay distinct to colour-blind readers.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
LONGEST_WORD = 40
MARKERS = "soD^vP<"
STYLE: dict[Any, Any] = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "mathtext.fontset": "stix",
    "font.size": 11,
    "axes.titlesize": 11,
    "legend.fontsize": 9.5,
    # Without a frame, a legend's markers would pass for data.
    "legend.edgecolor": "0.85",
    "legend.fancybox": False,
    "lines.linewidth": 1.1,
    "lines.markersize": 4,
    "xtick.direction": "in",
    "ytick.direction": "in",
    "xtick.top": True,
    "ytick.right": True,
    "pdf.fonttype": 42,
}


class Panels(NamedTuple):
    """Functions that each fill one Axes. `main` is the one to draw where there is room for one."""

    fills: Sequence[Callable[[Any], object]]
    title: str = ""
    main: int = 0


def draw(panels: Panels, path: PathLike | None, ax: Any) -> Any:
    rows = 2 if len(panels.fills) > 3 else 1
    columns = math.ceil(len(panels.fills) / rows)
    if ax is None:
        with canvas(path, width=4.3 * columns, height=0.5 + 3.2 * rows) as figure:
            for place, fill in enumerate(panels.fills, 1):
                _fill(figure.add_subplot(rows, columns, place), fill)
            figure.suptitle(literal(panels.title), fontsize=11, wrap=True)
        return figure
    given = [ax] if hasattr(ax, "plot") else [*getattr(ax, "flat", ax)]
    fills = panels.fills if len(given) > 1 else [panels.fills[panels.main]]
    for fill, axes in zip(fills, given, strict=False):
        _fill(axes, fill)
    if path is not None:
        _save(given[0].figure.figure, path)
    return ax


def _fill(axes: Any, fill: Callable[[Any], object]) -> None:
    """A panel with no point in it says so, since bare axes look like a fault."""
    fill(axes)
    points = (point for line in axes.lines for point in line.get_xydata())
    if not any(math.isfinite(y) for _, y in points):
        axes.text(0.5, 0.5, "nothing to draw", ha="center", transform=axes.transAxes)
        axes.tick_params(labelleft=False, labelbottom=False)
        if legend := axes.get_legend():
            legend.remove()


def whole_ticks(axes: Any) -> None:
    """For a horizontal axis of lengths, even where there is only one."""
    axes.locator_params("x", integer=True, min_n_ticks=1)


def plain_logarithmic_scale(axes: Any, direction: str = "y") -> None:
    """Makes one axis logarithmic. Over a short range its ticks read 0.2, 0.3, 0.5, 1 and so on."""
    from matplotlib.ticker import MaxNLocator, NullLocator

    getattr(axes, f"set_{direction}scale")("log")
    low, high = getattr(axes, f"get_{direction}lim")()
    axis = getattr(axes, f"{direction}axis")
    if high < 4 * low:
        axis.set_major_locator(MaxNLocator(nbins=5, steps=[1, 2, 5, 10]))
        axis.set_major_formatter("{x:g}")
        axis.set_minor_locator(NullLocator())
    elif high < 300 * low:
        axis.set_major_formatter(_round_number)
        axis.set_minor_formatter(_round_number)


def _round_number(value: float, _: int) -> str:
    return f"{value:g}" if f"{value:e}"[0] in "1235" else ""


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
    wanted = [path for path in paths if path is not None and check_figure_path(path)]
    with require_matplotlib().rc_context(STYLE):
        from matplotlib.figure import Figure

        # Only pyplot's figures show in a notebook or a window, and it keeps them until closed.
        on_screen = not wanted and {"matplotlib.pyplot", "ipykernel"} & sys.modules.keys()
        new = importlib.import_module("matplotlib.pyplot").figure if on_screen else Figure
        figure = new(figsize=(width, height), layout="constrained")
        yield figure
        for path in wanted:
            _save(figure, path)


def _save(figure: Figure, path: PathLike) -> None:
    image = io.BytesIO()
    figure.savefig(image, format=check_figure_path(path), dpi=200)
    write_atomically(path, image.getvalue())


def look(index: int, line: str = "none") -> dict[str, Any]:
    """The colour and marker of the index-th set of points."""
    colour, marker = COLOURS[index % len(COLOURS)], MARKERS[index % len(MARKERS)]
    return {"color": colour, "marker": marker, "linestyle": line, "markerfacecolor": "white"}


def literal(text: str) -> str:
    """Keep users' text from being read as mathematics, and a long path from leaving the page."""
    short = re.sub(rf"\S+(\S{{{LONGEST_WORD}}})", r"…\1", printable(text))
    return short.replace("$", r"\$")

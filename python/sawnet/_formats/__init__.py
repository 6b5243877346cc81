"""Network files, and graphs in any other shape. `catalogue` lists the formats.

The names load on first use, so that the command's help can read the catalogue without numpy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .catalogue import output_format as output_format
    from .labels import spreadsheet_text as spreadsheet_text
    from .reading import as_network as as_network
    from .reading import names_a_file as names_a_file
    from .reading import quietly_as_network as quietly_as_network
    from .reading import read_network as read_network
    from .writing import render_network as render_network
    from .writing import write_network as write_network

_HOMES = {
    "output_format": "catalogue",
    "spreadsheet_text": "labels",
    **dict.fromkeys(
        ["as_network", "names_a_file", "quietly_as_network", "read_network"], "reading"
    ),
    **dict.fromkeys(["render_network", "write_network"], "writing"),
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(name)
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)

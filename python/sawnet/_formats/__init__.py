"""Network files. Each format has a module; `reading` picks one, and `writing` holds the writers."""

from .._network.convert import as_network
from .labels import spreadsheet_text
from .reading import read_network
from .writing import output_format, render_network, write_network

__all__ = [
    "as_network",
    "output_format",
    "read_network",
    "render_network",
    "spreadsheet_text",
    "write_network",
]

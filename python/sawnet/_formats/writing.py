"""Writing files that both sawnet and other libraries read back."""

from __future__ import annotations

import gzip
import io
import os
from typing import IO, Any

from .._errors import SawnetError, one_of
from .._files import PathLike, write_atomically
from .._network import Network
from .catalogue import FORMATS, WRITTEN, output_format


def write_network(network: Network, path: PathLike | IO[Any], *, format: str | None = None) -> None:
    """Write the sites and bonds to a file, which is replaced whole or not at all.

    Args:
        network: The network. Its labels are kept in every format but mtx.
        path: Where to write. A name ending in .gz is gzipped. An open text or binary file is
            written to as it is, by default with an edge list.
        format: edgelist, csv, graphml, gml, pajek or mtx; by default, told from the suffix.
    """
    if not isinstance(network, Network):
        raise SawnetError(f"expected a Network, not {type(network).__name__}")
    if not isinstance(path, str | os.PathLike):
        if not hasattr(path, "write"):
            raise SawnetError(f"expected a path or an open file, not {type(path).__name__}")
        text = render_network(network, output_format(None, format))
        binary = isinstance(path, io.BufferedIOBase | io.RawIOBase)
        path.write(text.encode() if binary or "b" in str(getattr(path, "mode", "")) else text)
        return
    data = render_network(network, output_format(path, format)).encode()
    if os.fspath(path).lower().endswith(".gz"):
        data = gzip.compress(data, compresslevel=6, mtime=0)
    write_atomically(path, data)


def render_network(network: Network, format: str) -> str:
    return "".join(FORMATS[one_of("the graph format", format, WRITTEN)].module.write(network))

"""Letting a function take a result's `parameters` as they stand.

Those of a command that read a file hold its path, as `graph`, and the options that it was read
with. Those of a lattice hold its name, which is of no use where the lattice itself is passed again.
"""

from __future__ import annotations

import functools
import inspect
import os
from collections.abc import Callable
from dataclasses import fields
from typing import Any, ParamSpec, TypeVar

from .._errors import SawnetError
from .._formats import as_network
from .._formats.options import Options
from .._output.results import Stored
from .adapters import is_path

Arguments = ParamSpec("Arguments")
Found = TypeVar("Found")

# The argument of `read_network` that each stored key stands for.
READING_KEYS = {
    "graph_format" if field.name == "format" else field.name: field.name
    for field in fields(Options)
}


def replayable(function: Callable[Arguments, Found]) -> Callable[Arguments, Found]:
    """Decorates a function whose first argument is its subject: a lattice, or a graph."""
    subject_key = next(iter(inspect.signature(function).parameters))

    @functools.wraps(function)
    def with_stored_keys(*arguments: Any, **options: Any) -> Any:
        has_graph_key = "graph" in options
        reading = {key: options.pop(key) for key in READING_KEYS if key in options}
        stored = [options.pop(key) for key in ("graph", subject_key) if key in options]
        if not (arguments or stored):
            raise SawnetError(
                f"{function.__name__} needs a lattice or a graph. A result's parameters cannot "
                "hold a function, or a graph given in Python: pass that first, and then them"
            )
        subject, *others = arguments or stored[:1]
        if subject_key == "graph" or (has_graph_key and not arguments):
            is_file = isinstance(subject, str | os.PathLike)
        else:
            is_file = is_path(subject)

        file = {}
        # A program may write `measure(graph=path, **parameters)`, so that path is not added.
        if is_file and (reading or subject_key != "graph"):
            file = {"graph": os.fsdecode(subject), **reading}
            subject = as_network(subject, **{READING_KEYS[k]: v for k, v in reading.items()})
        elif reading and not (arguments and has_graph_key):
            name = next(iter(reading))
            raise SawnetError(f"{name} is an option of reading: pass it to sawnet.read_network")
        result = function(subject, *others, **options)
        if isinstance(result, Stored):
            result.parameters |= file
        return result

    return with_stored_keys

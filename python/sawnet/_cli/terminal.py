"""Standard output, for results, and standard error, for the rest."""

from __future__ import annotations

import sys

from .._errors import SawnetError
from .._output.text import printable


def say(message: str) -> None:
    print(printable(message), file=sys.stderr)


def show(text: str) -> None:
    try:
        print(text, end="", flush=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise SawnetError(f"cannot write to standard output: {error.strerror}") from error

"""The errors and the warning that sawnet raises, and the checks that raise them."""

from __future__ import annotations

import importlib
import numbers
import sys
import warnings
from collections.abc import Collection
from types import ModuleType
from typing import Any


class SawnetError(ValueError):
    """Bad input or refused work. The message names the cause."""


class UnsavedError(SawnetError):
    """Finished work could not be written. `content` holds it, so that it is not lost."""

    def __init__(self, message: str, content: str) -> None:
        super().__init__(message)
        self.content = content


class SawnetWarning(UserWarning):
    """Part of the input was set aside, or a result needs care."""


def warn(message: str) -> None:
    """Warn, pointing at the first caller outside sawnet."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("sawnet."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, SawnetWarning, stacklevel=level)


def whole_number(name: str, value: Any, least: int, most: int | None = None) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise SawnetError(f"{name} must be a whole number, not {value!r}")
    if int(value) < least:
        raise SawnetError(f"{name} must be at least {least}, not {value}")
    if most is not None and int(value) > most:
        raise SawnetError(f"{name} must be at most {most:,}, not {value}")
    return int(value)


def probability(value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not 0 <= float(value) <= 1:
        raise SawnetError(f"p must be a number in the range 0 to 1, not {value!r}")
    return abs(float(value))  # abs turns -0.0 into 0.0


def one_of(name: str, value: Any, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value.lower() not in choices:
        raise SawnetError(f"{name} must be one of {', '.join(choices)}; not {value!r}")
    return value.lower()


def optional_import(module: str, purpose: str, package: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise SawnetError(f"{purpose} needs {package}: pip install {package}") from error

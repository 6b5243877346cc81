"""What every kind of result can do. `docs/results.md` and `schema.json` describe the JSON."""

from __future__ import annotations

import json
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar, TypeVar

from .. import _core
from .._errors import Caution, kind_of, optional_import, warn
from .._files import PathLike, write_atomically
from .canvas import Panels, draw
from .codec import PLAIN, Codec, record
from .text import Report
from .tidy import Columns, to_csv

FORMAT_VERSION = 1
COMMON_KEYS = {"format_version": PLAIN, "sawnet_version": PLAIN, "parameters": PLAIN}


class Displayed(ABC):
    @abstractmethod
    def _report(self) -> Report: ...

    @abstractmethod
    def _columns(self) -> Columns: ...

    @abstractmethod
    def _panels(self) -> Panels: ...

    def to_pandas(self) -> Any:
        """A `pandas.DataFrame` with the columns of the CSV."""
        return optional_import("pandas", "to_pandas", "pandas").DataFrame(self._columns())

    def to_csv(self) -> str:
        """The table as CSV text."""
        return to_csv(self._columns())

    def plot(self, path: PathLike | None = None, *, ax: Any = None) -> Any:
        """Draw the result, and save the figure to `path` if one is given.

        Returns a new matplotlib `Figure`. Given one Axes as `ax`, it draws the main panel there
        and returns `ax`; given several, it fills them with the panels in order.
        """
        return draw(self._panels(), path, ax)

    def __repr__(self) -> str:
        return self._report().text()

    def _repr_html_(self) -> str:
        return self._report().html()


@dataclass(eq=False, repr=False, kw_only=True)
class Stored(Displayed):
    """A result that `sawnet.load` reads. A subclass names its `kind`, and lists its own `_keys`."""

    kind: ClassVar[str]
    _keys: ClassVar[Mapping[str, Codec]]
    format_version: int = FORMAT_VERSION
    sawnet_version: str = _core.__version__
    parameters: dict[str, Any]
    warnings: list[str] = field(default_factory=list)

    def to_json(self) -> str:
        """The JSON that `save` writes."""
        data = codec_of(type(self)).write(self)
        lines = (f" {json.dumps(key)}: {json.dumps(value)}" for key, value in data.items())
        return "{\n" + ",\n".join(lines) + "\n}\n"

    def save(self, path: PathLike) -> None:
        """Write JSON that `sawnet.load` reads."""
        write_atomically(path, self.to_json())


S = TypeVar("S", bound=Stored)


def warned(result: S) -> S:
    """Raise a finished result's warnings."""
    for text in result.warnings:
        warn(text)
    return result


def codec_of(cls: type[Stored]) -> Codec:
    fields = record(cls, {**COMMON_KEYS, "warnings": PLAIN, **cls._keys})

    def write(result: Stored) -> dict[str, Any]:
        kinds = [*map(kind_of, result.warnings)]
        return {"kind": cls.kind, **fields.write(result), "warning_kinds": kinds}

    def read(data: dict[str, Any]) -> Any:
        kinds = data.get("warning_kinds") or ["other"] * len(data["warnings"])
        return fields.read(data | {"warnings": [*map(Caution, data["warnings"], kinds)]})

    return Codec(write, read)

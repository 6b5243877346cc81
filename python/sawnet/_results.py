"""What a run returns, and its versioned JSON. `docs/results.md` describes every field."""

from __future__ import annotations

import json
import math
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._errors import SawnetError, optional_import
from ._files import PathLike, write_atomically
from ._statistics import Floats

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMAT_VERSION = 1

Integers = NDArray[np.int64]
Counts = list[list[int]]
Rows = list[dict[str, Any]]


class Displayed:
    """Tables and figures. They come later in the flow of data, so they are imported on demand."""

    def to_pandas(self) -> Any:
        """A `pandas.DataFrame` with the columns of the CSV."""
        from ._report.tidy import columns

        return optional_import("pandas", "to_pandas", "pandas").DataFrame(columns(self))

    def plot(self, path: PathLike | None = None) -> Figure:
        """The natural matplotlib figure, saved to `path` if one is given."""
        from ._report.figures import draw

        return draw(self, path)

    def __str__(self) -> str:
        from ._report.tables import report

        return report(self).text()

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        from ._report.tables import report

        return report(self).html()


@dataclass(eq=False, repr=False, kw_only=True)
class Prediction(Displayed):
    """One theory's u_n, and its limit `mu`. `mu_n` is √(u_n / u_(n−2)) at the last n.

    Values past `known_steps`, and the limit, rest on continuing the lattice's series. Their
    errors are the uncertainty of that continuation.
    """

    model: str
    n: Integers
    u: Floats
    u_err: Floats
    log10_u: Floats
    log10_u_err: Floats
    ratio: Floats
    f: Floats
    mu_n: float
    mu: float
    mu_err: float
    known_steps: int


@dataclass(eq=False, repr=False, kw_only=True)
class Stored(Displayed):
    kind: ClassVar[str]
    format_version: int = FORMAT_VERSION
    sawnet_version: str = _core.__version__
    parameters: dict[str, Any]
    warnings: list[str] = field(default_factory=list)

    def to_json(self) -> str:
        lines = (f" {json.dumps(k)}: {json.dumps(v)}" for k, v in _encode(self).items())
        return "{\n" + ",\n".join(lines) + "\n}\n"

    def save(self, path: PathLike) -> None:
        """Write JSON that `sawnet.load` reads."""
        write_atomically(path, self.to_json())


@dataclass(eq=False, repr=False, kw_only=True)
class Result(Stored):
    """A measurement. Arrays are indexed by n, and hold NaN where a value is undefined.

    `mu` is √(u_n / u_(n−2)) at the last n, and not the limit. `totals` holds exact counts, one
    list per network, where every site was enumerated.
    """

    kind = "count"
    source: dict[str, Any]
    n: Integers
    u: Floats
    u_err: Floats
    log10_u: Floats
    log10_u_err: Floats
    ratio: Floats
    ratio_err: Floats
    mu: float
    mu_err: float
    r2: Floats
    r2_err: Floats
    f: Floats
    f_err: Floats
    totals: Counts | None
    paper: Prediction | None = None
    exact: Prediction | None = None


@dataclass(eq=False, repr=False, kw_only=True)
class Theory(Stored):
    """Both theories, as `sawnet theory` reports them."""

    kind = "theory"
    n: Integers
    paper: Prediction | None
    exact: Prediction | None
    slope: float
    series: dict[str, Any]


@dataclass(eq=False, repr=False, kw_only=True)
class SiteCounts(Stored):
    """Exact counts from each start site, and their sum, as `sawnet count --per-site` reports."""

    kind = "per-site"
    source: dict[str, Any]
    n: Integers
    sites: list[str]
    counts: Counts
    totals: Counts


@dataclass(eq=False, repr=False, kw_only=True)
class Sweep(Stored):
    """One row for each lattice and p, one fit for each lattice, and the results behind the rows."""

    kind = "sweep"
    rows: Rows
    fits: Rows
    results: list[Result]


KINDS: dict[str, type[Stored]] = {cls.kind: cls for cls in (Result, Theory, SiteCounts, Sweep)}


def load(path: PathLike) -> Any:
    """Read the JSON that `save` or any command wrote, as the object that it came from."""
    try:
        data = json.loads(Path(path).read_bytes())
        version, cls = data["format_version"], KINDS.get(data["kind"])
        if version <= FORMAT_VERSION and cls:
            return _decode(cls, data)
    except OSError as error:
        raise SawnetError(f"cannot read {path}: {error.strerror}") from error
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise SawnetError(f"{path} is not a whole sawnet result: {error!r}") from error
    raise SawnetError(f"{path} is in a newer format (version {version}): upgrade sawnet to read it")


def _encode(value: Any) -> Any:
    if isinstance(value, Stored | Prediction):
        data = {"kind": value.kind} if isinstance(value, Stored) else {}
        for entry in fields(value):
            content = getattr(value, entry.name)
            if str(entry.type).startswith("Counts") and content is not None:
                content = [[*map(str, row)] for row in content]  # JSON readers round past 2⁵³.
            data[entry.name] = _encode(content)
        return data
    if isinstance(value, dict):
        return {key: _encode(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return _encode(value.tolist())
    if isinstance(value, list | tuple):
        return [*map(_encode, value)]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _decode(cls: Any, data: dict[str, Any]) -> Any:
    return cls(**{entry.name: _decode_as(entry.type, data[entry.name]) for entry in fields(cls)})


def _decode_as(annotation: object, value: Any) -> Any:
    if value is None:
        return math.nan if annotation == "float" else None
    match str(annotation).removesuffix(" | None"):
        case "Floats":
            return np.array(value, dtype=float)
        case "Integers":
            return np.array(value, dtype=np.int64)
        case "Counts":
            return [[*map(int, row)] for row in value]
        case "Rows":
            return [{k: math.nan if v is None else v for k, v in row.items()} for row in value]
        case "Prediction":
            return _decode(Prediction, value)
        case "list[Result]":
            return [_decode(Result, item) for item in value]
    return value

"""The options that say where a result goes."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from .._errors import SawnetError, UnsavedError, one_of
from .._files import check_writable, write_atomically
from .._output.canvas import check_figure_path
from .groups import Group, option
from .terminal import say, show

FORMATS = ("table", "json", "csv")


def require_distinct(**files: str | None) -> None:
    """An output must not replace an input, a checkpoint or another output."""
    seen: dict[Path, str] = {}
    for flag, name in files.items():
        if name and name != "-" and seen.setdefault(Path(name).resolve(), flag) != flag:
            raise SawnetError(f"--{seen[Path(name).resolve()]} and --{flag} both name {name}")


@dataclass
class Output(Group):
    format: Annotated[
        str | None,
        option("--format", "NAME", "table, json or csv. Default: by --out's suffix, or table."),
    ] = None
    out: Annotated[
        str | None, option("--out", "FILE", "Write the result here, and print its table.")
    ] = None
    plot: Annotated[str | None, option("--plot", "FILE", "Draw a figure: .png, .pdf or .svg.")] = (
        None
    )

    def check(self, **other_files: str | None) -> None:
        """Fail now, before the work starts, if the result could not be delivered."""
        require_distinct(**other_files, out=self.out, plot=self.plot)
        suffix = Path(self.out or "").suffix.lower().removeprefix(".")
        self.out = None if self.out == "-" else self.out
        usual = suffix if suffix in FORMATS else "table"
        self.format = one_of("format", self.format or usual, FORMATS)
        if self.out is not None:
            check_writable(self.out)
        if self.plot is not None:
            check_figure_path(self.plot)

    def deliver(self, result: Any) -> None:
        renderers = {"json": result.to_json, "csv": result.to_csv, "table": lambda: f"{result}\n"}
        text = renderers[self.format or "table"]()
        if self.format == "csv" and self.out is None:
            # CSV has no place for the seed, or what was read.
            say(str(result).partition("\n\n")[0])
        if self.out is not None:
            try:
                write_atomically(self.out, text)
            except SawnetError as error:
                raise UnsavedError(str(error), text) from error
        show(text if self.out is None else f"{result}\n")
        if self.plot is not None:
            result.plot(self.plot)

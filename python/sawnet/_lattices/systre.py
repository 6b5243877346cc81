"""Systre archives (Delgado-Friedrichs and O'Keeffe 2003), such as that of the RCSR database.

An entry is a run of lines, each a tag and its value, and then a line `end`:

    key      2 1 1 -1 0 1 1 0 -1
    id       sql
    end

The key is the number of axes d, and then for each bond two sites, counted from 1, and the d shifts
of the second's cell. An archive may hold thousands of nets, so a key is read only when it is used.
"""

from __future__ import annotations

import hashlib
import re
from dataclasses import dataclass, field
from pathlib import Path

from .._errors import Caution, SawnetError, warn
from .._formats import content
from .._formats.syntax import shown
from .unit_cell import UnitCellLattice

TAGS = ("key", "version", "id", "checksum", "ref", "desc")
# A line that a Python file cannot have.
FIRST_KEY = re.compile(rb"^(\xef\xbb\xbf)?[ \t]*key[ \t]+\d+[ \t]+\d", re.MULTILINE)


@dataclass
class ArchivedNet:
    """One entry. `lines` and `values` hold each tag's line number and text."""

    file: str
    lines: dict[str, int] = field(default_factory=dict)
    values: dict[str, str] = field(default_factory=dict)
    made: UnitCellLattice | None = None

    @property
    def name(self) -> str:
        return self.values["id"]

    def lattice(self) -> UnitCellLattice:
        self.made = self.made or self._make()
        return self.made

    def _make(self) -> UnitCellLattice:
        place = f"{self.file}, line {self.lines['key']}"
        try:
            lattice = UnitCellLattice(self.name, bonds=self._bonds())
        except SawnetError as error:
            cause = str(error).removeprefix(f"lattice {self.name}: ")
            raise SawnetError(f"{place}: the key of {self.name} is damaged: {cause}") from None
        signed = "\n".join(self.values.get(tag, "") for tag in ("key", "version", "id"))
        checksum = hashlib.md5(signed.encode(), usedforsecurity=False).hexdigest()
        if self.values.get("checksum", "").lower() not in ("", checksum):
            text = (
                f"{place}: the checksum of {self.name} does not match, so it was edited or damaged"
            )
            warn(Caution(text, "input"))
        return lattice

    def _bonds(self) -> list[tuple[int, int, list[int]]]:
        words = self.values["key"].split()
        if wrong := [word for word in words if not re.fullmatch(r"[-+]?[0-9]{1,9}", word)]:
            raise SawnetError(f"{shown(wrong[0])} is not a whole number")
        axes, *numbers = map(int, words)
        if axes < 1:
            raise SawnetError(f"it must start with the number of axes, not with {axes}")
        if len(numbers) % (axes + 2):
            raise SawnetError(
                f"with {axes} axes each bond takes {axes + 2} numbers, and there are {len(numbers)}"
            )
        rows = [numbers[first : first + axes + 2] for first in range(0, len(numbers), axes + 2)]
        sites = sorted({site for row in rows for site in row[:2]})
        for expected, site in enumerate(sites, 1):
            if site != expected:
                raise SawnetError(f"its sites must count from 1 with no gap, and {site} does not")
        if twice := _first_fault(rows):
            raise SawnetError(f"the bond {' '.join(map(str, twice))} is repeated, or is a loop")
        return [(a - 1, b - 1, shift) for a, b, *shift in rows]


def _first_fault(rows: list[list[int]]) -> list[int] | None:
    """A unit cell would find it too, but would name it with sites counted from 0."""
    seen: set[tuple[int, ...]] = set()
    for a, b, *shift in rows:
        ways = {(a, b, *shift), (b, a, *(-step for step in shift))}
        if len(ways) == 1 or ways & seen:
            return [a, b, *shift]
        seen |= ways
    return None


def is_archive(file: Path) -> bool:
    if ".arc" in map(str.lower, file.suffixes) or file.suffix.lower() == ".py":
        return file.suffix.lower() != ".py"
    with file.open("rb") as stream:
        return FIRST_KEY.search(stream.read(4096)) is not None


def read_archive(file: Path, name: str) -> dict[str, ArchivedNet]:
    """Its nets, by their names in lower case. `name` is the file as the user wrote it."""
    data, binary_format, _ = content.unpack(content.load(file), member=None)
    if binary_format:
        raise SawnetError("it is not text, and so not a Systre archive")
    nets: dict[str, ArchivedNet] = {}
    net = ArchivedNet(name)
    for number, line in enumerate(content.decode(data, encoding=None)[0].split("\n"), 1):
        tag, *words = line.split() or ["#"]
        if tag.startswith("#"):
            continue
        if tag.lower() == "end":
            _add(net, nets, number)
            net = ArchivedNet(name)
        elif tag.lower() not in TAGS:
            raise SawnetError(f"line {number}: {shown(tag)} is none of {', '.join(TAGS)} and end")
        elif tag.lower() in net.values and tag.lower() in ("key", "id"):
            raise SawnetError(f"line {number}: a second {tag}; the entry before it lacks its end")
        else:
            net.lines[tag.lower()], net.values[tag.lower()] = number, " ".join(words)
    if net.lines:
        raise SawnetError(
            f"line {min(net.lines.values())}: this entry has no end; is the file cut?"
        )
    if not nets:
        raise SawnetError("it holds no net")
    return nets


def _add(net: ArchivedNet, nets: dict[str, ArchivedNet], end_line: int) -> None:
    for tag in ("key", "id"):
        if not net.values.get(tag):
            raise SawnetError(f"line {end_line}: the entry that ends here has no {tag}")
    earlier = nets.setdefault(net.name.lower(), net)
    if earlier.values["key"] != net.values["key"]:
        raise SawnetError(
            f"line {net.lines['id']}: {shown(net.name)} already names another net, "
            f"on line {earlier.lines['id']}"
        )

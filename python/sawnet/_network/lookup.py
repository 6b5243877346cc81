"""From what a user calls a site to its index."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Sequence

from .._errors import SawnetError, argument
from .network import Network


def find_sites(
    network: Network, labels: Iterable[Hashable], name: str = "starts", flag: str | None = None
) -> list[int]:
    """The index of each site, given by its label or by its label's text.

    `name` and `flag` are the argument that the labels came in, for the errors.
    """
    spoken = argument(name, flag=flag)
    if isinstance(labels, str | bytes) or not isinstance(labels, Iterable):
        raise SawnetError(f"{spoken} must be a list of site labels, not {labels!r}")
    wanted = list(labels)
    if not wanted:
        raise SawnetError(f"{spoken} is empty")
    try:
        missing = set(wanted)
    except TypeError:
        raise SawnetError(f"{spoken} must be a list of site labels, not {wanted!r}") from None
    found: dict[Hashable, list[int]] = {}
    for names in (network.labels, network._names):
        for as_text in (False, True):
            if missing:
                found |= _places(names, missing, as_text)
                missing -= found.keys()
    for label in wanted:
        if label in missing:
            raise SawnetError(f"no site is labelled {label!r}")
        if len(sites := found[label]) > 1:
            ids = [network.labels[site] for site in sites[:5]]
            advice = f"; give one of their labels, such as {ids}" if ids[0] != ids[1] else ""
            raise SawnetError(
                f"the name {label!r} is not unique: {len(sites)} sites have it{advice}"
            )
    return [found[label][0] for label in wanted]


def _places(
    names: Sequence[Hashable], wanted: set[Hashable], as_text: bool
) -> dict[Hashable, list[int]]:
    if isinstance(names, range):  # it may be long, so it is asked and not walked
        texts = {
            label: re.fullmatch(r"(0|-?[1-9][0-9]{0,30})(\.0)?", str(label)) for label in wanted
        }
        numbers = {label: int(text[1]) for label, text in texts.items() if text}
        return {label: [names.index(n)] for label, n in numbers.items() if n in names}
    keys = {label: str(label) if as_text else label for label in wanted}
    places: dict[Hashable, list[int]] = {key: [] for key in keys.values()}
    for site, name in enumerate(map(str, names) if as_text else names):
        if name in places:
            places[name].append(site)
    return {label: places[key] for label, key in keys.items() if places[key]}

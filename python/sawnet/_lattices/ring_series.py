"""Exact series for rings, by a transfer matrix.

Sites are taken from left to right, and each chooses its bonds to the `reach` sites ahead. The
state lists a mate for each of those: the site itself while it has no bond, FULL when it has two,
and otherwise the other end of its piece of path, which is BEHIND once that has been passed.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import cache
from itertools import combinations

FULL, BEHIND = -1, -2
State = tuple[int, ...] | str  # or, once it is complete, "walk" or "polygon"


@cache
def ring_series(reach: int, steps: int) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """c_n and a_n for n = 0 … steps, where each site has `reach` neighbours on either side."""
    moves = cache(lambda state: list(_moves_with_bonds(state)))
    by_bonds: list[Counter[State]] = [Counter() for _ in range(steps + 4)]
    by_bonds[0][tuple(range(reach))] = 1
    for used in range(steps + 2):
        for state, ways in list(by_bonds[used].items()):
            if not isinstance(state, str):
                for added, after in moves(state):
                    by_bonds[used + added][after] += ways
    walks = (1, *(2 * by_bonds[n]["walk"] for n in range(1, steps + 1)))
    return walks, tuple(2 * n * by_bonds[n]["polygon"] for n in range(1, steps + 2))


def first_terms(reach: int) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """The same for n = 0 … 3, from the neighbours that two sites share."""
    z = 2 * reach

    def shared(distance: int) -> int:
        """The sites within reach of both, less the two themselves if they are neighbours."""
        return z + 1 - distance - (2 if distance <= reach else 0)

    triangles = 2 * sum(shared(distance) for distance in range(1, reach + 1))
    squares = 2 * sum(shared(distance) * (shared(distance) - 1) for distance in range(1, z + 1))
    return (1, z, z * (z - 1), z * (z - 1) ** 2 - triangles), (0, 0, triangles, squares)


def _moves_with_bonds(state: tuple[int, ...]) -> Iterator[tuple[int, State]]:
    """Pass sites without a bond until one takes some, or the walk is complete."""
    for count in (1, 2):
        for targets in combinations(range(1, len(state) + 1), count):
            if after := _move(state, targets):
                yield count, after
    after = _move(state, ())
    if isinstance(after, str):
        yield 0, after
    elif after:
        yield from _moves_with_bonds(after)


def _move(state: tuple[int, ...], targets: tuple[int, ...]) -> State | None:
    """The state once site 0 has bonded to `targets` and been passed; None if nothing can follow."""
    mate, complete = [*state, len(state)], None
    for target in targets:
        a, b = mate[0], mate[target]
        if FULL in (a, b):
            return None
        mate[0] = mate[target] = FULL
        if a == target or a == b == BEHIND:
            complete = "polygon" if a == target else "walk"
            continue
        for end, other in ((a, b), (b, a)):
            if end != BEHIND:
                mate[end] = other
    if mate[0] == BEHIND:
        complete = "walk"
    elif mate[0] > 0:
        mate[mate[0]] = BEHIND
    ahead = tuple(m - 1 if m > 0 else m for m in mate[1:])
    if all(m in (site, FULL) for site, m in enumerate(ahead)):
        return complete
    return None if complete or ahead.count(BEHIND) > 2 else ahead

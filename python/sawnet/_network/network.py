"""The `Network` class, and the functions that make one from untidy data.

A network is always a *simple* graph: no bond joins a site to itself (a *loop*), and no bond is
there twice (a *repeat*). The constructor refuses both. Real data often have them, so readers call
`simplify`, which drops them and records that in the network's `notes`.
"""

from __future__ import annotations

import copy
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._errors import SawnetError, argument, optional_import, whole_number

if TYPE_CHECKING:
    import networkx
    import scipy.sparse

Scalar = TypeVar("Scalar", bound=np.generic)

# The largest network that sawnet takes.
MAX_SITES = 20_000_000
MAX_BONDS = 100_000_000

_DIRECTIONS_DROPPED_NOTE = "directed edges read as undirected"
_TWO_ARCS_NOTE = "each undirected bond read as two arcs"


class Network:
    """A graph: sites that are numbered from 0, and the bonds that join them.

    No bond may join a site to itself, and none may be given twice. To have such bonds dropped for
    you, or to call sites by name, use `Network.from_edges` or `sawnet.read_network`.

    Each argument is kept as an attribute of the same name. The arrays are read-only copies.

    Args:
        n_sites: The number of sites, including any that have no bond.
        edges: The bonds, each as a pair of site indices from 0 to `n_sites` − 1. They are kept as
            an array with one row for each bond.
        directed: Whether each bond is an arc, which leads only from its first site to its second.
            Two opposite arcs then count as two bonds.
        labels: Your name for each site. By default a site's label is its index.
        positions: The Cartesian position of each site, one to a row. They are needed only to
            measure distances and to draw.
        periods: For a network in a periodic box, the translations that map the box onto itself,
            one to a row. They need `positions`.
        rewired: For each bond, whether it is a shortcut: one that rewiring moved or added.
        modes: For a two-mode network, whether each site is of the second mode. Such a network has
            two kinds of site, and every bond joins the two kinds. By default that also holds for
            its rewired copies.
        notes: Remarks on what was set aside when the network was read or converted.

    Attributes:
        read_as: What a file or a table was understood to be: its format, its columns of sites, and
            its first bond. It is None for other networks.
        seed: The seed that `rewire` used to make this network. It is None for other networks.

    Raises:
        SawnetError: A bond is not allowed, the arguments do not fit each other, or the network is
            too large.

    Example:
        A triangle, with a tail at site 2:

        >>> network = sawnet.Network(4, [(0, 1), (1, 2), (2, 0), (2, 3)])
        >>> network
        <Network: 4 sites, 4 bonds>
        >>> network.degrees.tolist()
        [2, 2, 3, 1]
    """

    directed: bool = False
    read_as: str | None = None
    modes: NDArray[np.bool_] | None = None
    # A source may give two sites one name. Its names then cannot be the labels, but they are kept
    # here, so that `find_sites` can still look up those that are unique.
    _names: Sequence[Hashable] = ()

    def __init__(
        self,
        n_sites: int,
        edges: ArrayLike,
        *,
        directed: bool = False,
        labels: Sequence[Hashable] | None = None,
        positions: ArrayLike | None = None,
        periods: ArrayLike | None = None,
        rewired: ArrayLike | None = None,
        modes: ArrayLike | None = None,
        notes: Iterable[str] = (),
    ) -> None:
        self.n_sites = whole_number("the number of sites", n_sites, least=1)
        pairs = _index_pairs(edges, self.n_sites)
        self.directed = bool(directed)
        _require_simple(pairs, self.n_sites, self.directed)
        self.edges = _frozen(pairs, np.int64)
        self.labels: Sequence[Hashable] = range(self.n_sites) if labels is None else labels
        self.positions = None if positions is None else coordinates("positions", positions)
        self.periods = None if periods is None else coordinates("periods", periods)
        self.rewired = None if rewired is None else _frozen(rewired, np.bool_)
        self.modes = None if modes is None else _frozen(modes, np.bool_)
        self.notes = tuple(notes)
        self.seed: int | None = None
        self._check_shapes()
        if self.modes is not None and not joins_modes(self.edges, self.modes):
            raise SawnetError("a bond joins two sites of the same mode")

    def _check_shapes(self) -> None:
        for name, values, expected, noun in (
            ("labels", self.labels, self.n_sites, "sites"),
            ("positions", self.positions, self.n_sites, "sites"),
            ("modes", self.modes, self.n_sites, "sites"),
            ("rewired flags", self.rewired, self.n_bonds, "bonds"),
        ):
            if values is not None and len(values) != expected:
                raise SawnetError(f"there are {len(values)} {name} for {expected} {noun}")
        if self.periods is None:
            return
        if self.positions is None or self.periods.shape[1] != self.positions.shape[1]:
            raise SawnetError("periods need positions of the same dimension")
        if np.linalg.matrix_rank(self.periods) < len(self.periods):
            raise SawnetError("the periods are not linearly independent")

    @classmethod
    def from_edges(
        cls,
        edges: Iterable[Sequence[Hashable]] | NDArray[np.generic],
        n_sites: int | None = None,
        *,
        directed: bool = False,
    ) -> Network:
        """Make a network from pairs of sites, which may have any labels.

        A pair that joins a site to itself is dropped, and so is a pair that repeats an earlier one.
        The network's `notes` say how many were dropped.

        Args:
            edges: The bonds, each as a pair of labels. If all labels are whole numbers, the sites
                are numbered in sorted order. Otherwise they are numbered as they first appear.
            n_sites: The number of sites. If it is given, the pairs are site indices and not labels.
                That allows sites that have no bond.
            directed: Whether each pair is an arc from its first site to its second.

        Returns:
            The network.

        Example:
            >>> network = sawnet.Network.from_edges([("a", "b"), ("b", "c"), ("b", "a")])
            >>> network.labels
            ['a', 'b', 'c']
            >>> network.notes
            ('1 repeated bond dropped',)
        """
        if n_sites is not None:
            n_sites = whole_number("the number of sites", n_sites, least=1)
            return simplify(n_sites, _listed(edges), directed=directed)
        labels, indices = number_labels(edges)
        return simplify(len(labels), indices, labels=labels, directed=directed)

    @property
    def n_bonds(self) -> int:
        """The number of bonds."""
        return len(self.edges)

    @property
    def degrees(self) -> NDArray[np.int64]:
        """The number of bonds at each site. Arcs count whether they arrive or leave."""
        return np.bincount(self.edges.ravel(), minlength=self.n_sites)

    @property
    def in_degrees(self) -> NDArray[np.int64]:
        """The number of arcs that arrive at each site; `degrees` if the network is undirected."""
        if not self.directed:
            return self.degrees
        return np.bincount(self.edges[:, 1], minlength=self.n_sites)

    @property
    def out_degrees(self) -> NDArray[np.int64]:
        """The number of arcs that leave each site; `degrees` if the network is undirected."""
        if not self.directed:
            return self.degrees
        return np.bincount(self.edges[:, 0], minlength=self.n_sites)

    def to_networkx(self) -> networkx.Graph:
        """Convert the network for networkx, which must be installed.

        Returns:
            A `networkx.Graph`, or a `DiGraph` if the network is directed. Its nodes are the labels.
            If there are two modes, each node's attribute `bipartite` is 0 or 1.

        Raises:
            SawnetError: Two sites have the same label.
        """
        library = optional_import("networkx", purpose="to_networkx", package="networkx")
        graph = library.DiGraph() if self.directed else library.Graph()
        labels = self.labels
        graph.add_nodes_from(labels)
        if len(graph) < self.n_sites:
            raise SawnetError("two sites share a label, and networkx would merge them")
        if self.modes is not None:
            marks = dict(zip(labels, self.modes.astype(int).tolist(), strict=True))
            library.set_node_attributes(graph, marks, "bipartite")
        graph.add_edges_from((labels[a], labels[b]) for a, b in self.edges.tolist())
        return graph

    def to_scipy(self) -> scipy.sparse.csr_array:
        """Convert the network to its adjacency matrix. SciPy must be installed.

        Returns:
            A `scipy.sparse.csr_array`, whose entry (i, j) is 1 if a walk can step from site i to
            site j. Its rows and columns are in the order of `labels`.
        """
        sparse = optional_import("scipy.sparse", purpose="to_scipy", package="scipy")
        arcs = self.edges if self.directed else _both_ways(self.edges)
        rows, columns = arcs.T
        ones = np.ones(len(rows), dtype=np.int64)
        return sparse.csr_array((ones, (rows, columns)), shape=(self.n_sites, self.n_sites))

    def __repr__(self) -> str:
        bonds = plural(self.n_bonds, bond_noun(self.directed))
        return f"<Network: {plural(self.n_sites, 'site')}, {bonds}>"


def simplify(
    n_sites: int,
    pairs: ArrayLike,
    *,
    directed: bool,
    has_directions: bool = False,
    two_way: ArrayLike = False,
    labels: Sequence[Hashable] | None = None,
    weighted: bool = False,
    notes: Iterable[str] = (),
) -> Network:
    """Make a network from pairs of site indices, and note everything that had to be set aside.

    Loops are dropped. Of a repeated bond, the first is kept.

    Args:
        n_sites: The number of sites.
        pairs: The bonds as the source gives them, each as two site indices.
        directed: Whether the user wants arcs. Each pair then leads from its first site to its
            second, and also back if it is `two_way`.
        has_directions: Whether the source says that it is directed. If the user does not want
            arcs, a note then says that the directions were dropped.
        two_way: Which pairs the source says are undirected: one flag for all, or one for each.
        labels: The name of each site.
        weighted: Whether the source has weights. A note then says that they were ignored.
        notes: The notes that the reader has made so far.
    """
    given = _index_pairs(pairs, n_sites)
    all_notes = list(notes)

    is_not_loop = given[:, 0] != given[:, 1]
    candidates = given.compress(is_not_loop, axis=0)
    n_loops = len(given) - len(candidates)

    if directed and np.any(two_way):
        # Each pair has a row. Column 0 is for its own arc, and column 1 for the opposite one.
        has_arc = np.ones((len(candidates), 2), dtype=np.bool_)
        has_arc[:, 1] = np.broadcast_to(two_way, len(given))[is_not_loop]
        candidates = _both_ways(candidates).compress(has_arc.ravel(), axis=0)
        all_notes.append(_TWO_ARCS_NOTE)
    if has_directions and not directed:
        all_notes.append(dropped_directions_note())

    is_first = _is_first_occurrence(_bond_keys(candidates, n_sites, directed))
    bonds = candidates.compress(is_first, axis=0)
    n_repeats = len(candidates) - len(bonds)

    if weighted:
        all_notes.append("weights ignored")
    if n_loops:
        all_notes.append(f"{plural(n_loops, 'loop')} dropped")
    if n_repeats:
        all_notes.append(f"{plural(n_repeats, f'repeated {bond_noun(directed)}')} dropped")
    return Network(n_sites, bonds, directed=directed, labels=labels, notes=all_notes)


def dropped_directions_note() -> str:
    """The note for a directed source that was read as undirected."""
    return f"{_DIRECTIONS_DROPPED_NOTE} ({argument('directed', True)} keeps the directions)"


def as_directed(network: Network) -> Network:
    """A copy of an undirected network in which bond k has become the opposite arcs 2k and 2k + 1.

    A network that is already directed is returned as it is.
    """
    if network.directed:
        return network
    # If the source had directions, pairs of opposite arcs would misrepresent it. We look for that
    # in the notes, because a network's rewired copies inherit them.
    if any(note.startswith(_DIRECTIONS_DROPPED_NOTE) for note in network.notes):
        raise SawnetError(
            "this network's directions were dropped when it was read; "
            f"read it again with {argument('directed', True)}"
        )
    check_limits(network.n_sites, 2 * network.n_bonds)
    arcs = copy.copy(network)
    arcs.directed = True
    arcs.edges = _frozen(_both_ways(network.edges), np.int64)
    if network.rewired is not None:
        arcs.rewired = _frozen(np.repeat(network.rewired, 2), np.bool_)
    arcs.notes = (*network.notes, _TWO_ARCS_NOTE)
    return arcs


def _both_ways(pairs: NDArray[np.int64]) -> NDArray[np.int64]:
    """Each pair, followed by its reverse."""
    return pairs.take([0, 1, 1, 0], axis=1).reshape(-1, 2)


def bond_noun(directed: bool) -> str:
    return "arc" if directed else "bond"


def with_modes(network: Network, is_second: ArrayLike) -> Network:
    """Give a network the two modes that its source declares, and return that same network.

    `is_second` says for each site whether it is of the second mode. If some bond joins two sites of
    one mode, the network gets a note and no modes.
    """
    modes = _frozen(is_second, np.bool_)
    if joins_modes(network.edges, modes):
        network.modes = modes
    else:
        network.notes += ("two modes are declared, but ignored, since a bond lies within one",)
    return network


def joins_modes(edges: NDArray[np.int64], modes: NDArray[np.bool_]) -> bool:
    """Whether every bond has one end in each mode."""
    return bool((modes[edges[:, 0]] != modes[edges[:, 1]]).all())


def check_limits(n_sites: int, n_bonds: int) -> None:
    """Refuse a network that is too large. Call this before making its arrays."""
    for count, limit, what in ((n_sites, MAX_SITES, "sites"), (n_bonds, MAX_BONDS, "bonds")):
        if count > limit:
            raise SawnetError(f"{count:,} {what} are past the limit of {limit:,}")


def plural(count: int, noun: str) -> str:
    """A count with its noun, such as "1 site" or "2,000 sites"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def without_mirror_copies(pairs: NDArray[np.int64]) -> NDArray[np.int64]:
    """Keep each bond once, if every bond is listed from both its ends. Otherwise keep all pairs.

    Lists of neighbours usually have both (a, b) and (b, a). The second is then no mistake, and it
    should not be reported as a repeated bond.
    """
    a, b = pairs.astype(np.int64, copy=False).T
    n_sites = int(pairs.max(initial=0)) + 1
    is_mirrored = np.array_equal(np.sort(a * n_sites + b), np.sort(b * n_sites + a))
    return pairs[a <= b] if is_mirrored else pairs


def number_labels(edges: object) -> tuple[list[Hashable], NDArray[np.int64]]:
    """Number the sites in pairs of labels. Returns each site's label, and the pairs as indices.

    If all labels are whole numbers, they are numbered in sorted order. Otherwise they are numbered
    as they first appear.
    """
    pairs = _listed(edges)
    if len(pairs) == 0:
        raise SawnetError("there are no edges, and so no sites; give n_sites")
    if isinstance(pairs, np.ndarray):
        if pairs.ndim != 2 or pairs.shape[1] != 2:
            raise SawnetError(f"an edge array must have shape E × 2, not {pairs.shape}")
        if pairs.dtype.kind in "iu":
            values, indices = np.unique(pairs, return_inverse=True)
            return values.tolist(), indices.reshape(-1, 2)
        pairs = pairs.tolist()
    labels = _distinct_labels(pairs)
    whole_numbers = [label for label in labels if isinstance(label, int | np.integer)]
    if len(whole_numbers) == len(labels):
        labels = [*sorted(whole_numbers)]
    index = {label: i for i, label in enumerate(labels)}
    return labels, np.array([(index[a], index[b]) for a, b in pairs], dtype=np.int64)


def _distinct_labels(pairs: Iterable[Any]) -> list[Hashable]:
    """Check that each item is a pair of labels, and list the labels as they first appear."""
    seen: dict[Hashable, None] = {}
    for pair in pairs:
        try:
            if isinstance(pair, str | Mapping):
                raise TypeError  # "ab" would unpack into two labels, but it is no pair.
            a, b = pair
            seen[a] = seen[b] = None
        except (TypeError, ValueError):
            raise SawnetError(f"an edge must be a pair of site labels, not {pair!r}") from None
        if _is_missing(a) or _is_missing(b):
            raise SawnetError(f"the edge {pair!r} has a missing value for a site")
    return list(seen)


def _listed(edges: object) -> list[Any] | NDArray[np.generic]:
    """The user's pairs in a form that can be gone through twice. They are still unchecked."""
    # Iterating over a networkx graph gives its nodes, and the nodes of a grid look like pairs.
    if hasattr(edges, "is_multigraph"):
        raise SawnetError("edges must be pairs of sites; sawnet.read_network takes a whole graph")
    if not isinstance(edges, Iterable):
        raise SawnetError(f"edges must be pairs of sites, not {type(edges).__name__}")
    return edges if isinstance(edges, np.ndarray) and edges.ndim != 1 else list(edges)


def _is_missing(label: object) -> bool:
    """Whether a label is None, or a value such as NaN that does not equal itself."""
    try:
        return label is None or bool(label != label)
    except TypeError:  # pandas' NA is neither true nor false
        return True


def _index_pairs(edges: ArrayLike, n_sites: int) -> NDArray[np.int64]:
    """Check that these are pairs of site indices, and return them as an array of two columns."""
    try:
        pairs = np.asarray(edges)
    except ValueError:
        raise SawnetError("edges must be pairs of site indices") from None
    check_limits(n_sites, pairs.size // 2)
    if pairs.size == 0:
        return np.empty((0, 2), dtype=np.int64)
    if pairs.ndim != 2 or pairs.shape[1] != 2 or pairs.dtype.kind not in "iu":
        raise SawnetError("edges must be pairs of whole-number site indices")
    for extreme in (pairs.min(), pairs.max()):
        if not 0 <= extreme < n_sites:
            raise SawnetError(f"site index {extreme} is outside 0 … {n_sites - 1}")
    return pairs.astype(np.int64, copy=False)


def _bond_keys(pairs: NDArray[np.int64], n_sites: int, directed: bool) -> NDArray[np.int64]:
    """One number for each pair, such that two pairs have the same key if they are the same bond."""
    a, b = pairs.T
    if not directed:
        a, b = np.minimum(a, b), np.maximum(a, b)
    keys: NDArray[np.int64] = a * n_sites + b
    return keys


def _is_first_occurrence(keys: NDArray[np.int64]) -> NDArray[np.bool_]:
    """For each key, whether no earlier key equals it.

    `np.unique` could answer that alone, but it needs a stable sort, which is slow. So a quick sort
    first finds the values that repeat, and marks their buckets in a hash table. A key whose bucket
    is unmarked occurs only once. Only the other keys, which are usually few, go to `np.unique`.
    """
    ordered = np.sort(keys)
    repeated = ordered[1:][ordered[1:] == ordered[:-1]]
    n_buckets = len(keys) | 1  # An odd number, and so never zero.
    is_marked = np.zeros(n_buckets, dtype=np.bool_)
    is_marked[repeated % n_buckets] = True

    is_first: NDArray[np.bool_] = ~is_marked[keys % n_buckets]
    in_doubt = np.flatnonzero(~is_first)
    _, firsts = np.unique(keys[in_doubt], return_index=True)
    is_first[in_doubt[firsts]] = True
    return is_first


def _require_simple(pairs: NDArray[np.int64], n_sites: int, directed: bool) -> None:
    """Refuse a loop or a repeated bond."""
    loops = pairs[pairs[:, 0] == pairs[:, 1]]
    if len(loops):
        raise SawnetError(f"site {loops[0, 0]} has a bond to itself")
    keys = np.sort(_bond_keys(pairs, n_sites, directed))
    repeats = keys[1:][keys[1:] == keys[:-1]]
    if len(repeats):
        pair = divmod(int(repeats[0]), n_sites)
        raise SawnetError(f"the {bond_noun(directed)} {pair} is repeated")


def coordinates(name: str, values: ArrayLike) -> NDArray[np.float64]:
    """Check a list of points or vectors, and return it as an array. Errors call it `name`."""
    try:
        array = _frozen(values, np.float64)
    except (TypeError, ValueError):
        raise SawnetError(f"{name} must be rows of numbers, all of one dimension") from None
    if array.ndim != 2 or array.size == 0 or not np.isfinite(array).all():
        raise SawnetError(f"{name} must be rows of finite numbers, all of one dimension")
    return array


def _frozen(values: ArrayLike, dtype: type[Scalar]) -> NDArray[Scalar]:
    """A read-only copy, laid out row by row as the Rust code needs it."""
    array = np.array(values, dtype=dtype, order="C")
    array.flags.writeable = False
    return array

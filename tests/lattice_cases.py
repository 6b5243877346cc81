"""Lattices and generators whose structure short walks cannot feel."""

import math
from itertools import combinations, pairwise

import numpy as np

import sawnet

HONEYCOMB_MU = math.sqrt(2 + math.sqrt(2))


def cell_of(name):
    lattice = sawnet.get_lattice(name)
    return len(lattice.sites), list(lattice.bonds), (0,) * len(lattice.vectors)


def divided(name, parts):
    """Each bond cut into parts by new sites, which takes that root of μ."""
    n_sites, old_bonds, here = cell_of(name)
    bonds = []
    for a, b, shift in old_bonds:
        chain, n_sites = [a, *range(n_sites, n_sites + parts - 1)], n_sites + parts - 1
        bonds += [*((x, y, here) for x, y in pairwise(chain)), (chain[-1], b, shift)]
    return sawnet.UnitCellLattice(f"{name}-in-{parts}", bonds=bonds)


def with_clique(name, size):
    """A complete graph hangs from site 0 by one bond."""
    n_sites, bonds, here = cell_of(name)
    clique = [(a, b, here) for a, b in combinations(range(n_sites, n_sites + size), 2)]
    return sawnet.UnitCellLattice(f"{name}-k{size}", bonds=[*bonds, (0, n_sites, here), *clique])


def rolled(name, width, wraps=True):
    """The last axis is cut to `width` cells, and is closed into a tube or left open."""
    n_sites, old_bonds, _ = cell_of(name)
    bonds = [
        (row * n_sites + a, (row + shift[-1]) % width * n_sites + b, shift[:-1])
        for row in range(width)
        for a, b, shift in old_bonds
        if wraps or 0 <= row + shift[-1] < width
    ]
    return sawnet.UnitCellLattice(f"{name}-{'tube' if wraps else 'strip'}-{width}", bonds=bonds)


def supercell(name, across, up):
    """The same planar lattice, written with a cell that holds `across` × `up` of its own."""
    n_sites, old_bonds, _ = cell_of(name)

    def site(number, x, y):
        return (x % across * up + y % up) * n_sites + number

    bonds = [
        (site(a, x, y), site(b, x + dx, y + dy), ((x + dx) // across, (y + dy) // up))
        for x in range(across)
        for y in range(up)
        for a, b, (dx, dy) in old_bonds
    ]
    return sawnet.UnitCellLattice(f"{name}-{across}x{up}", bonds=bonds)


def as_function(lattice):
    """The same networks, from a generator that says nothing of their cell."""

    def generator(size, rng):
        side = round((size / len(lattice.sites)) ** (1 / len(lattice.vectors)))
        return lattice.build(side).edges

    return generator


def small_world(name, p, marked=False):
    """A torus with p more bonds for each of its own, between random sites."""
    torus = as_function(sawnet.get_lattice(name))

    def generator(size, rng):
        edges = torus(size, rng)
        n_sites = edges.max() + 1
        more = rng.integers(n_sites, size=(rng.binomial(len(edges), p), 2))
        network = sawnet.Network.from_edges(np.vstack([edges, more]), n_sites)
        flags = np.arange(network.n_bonds) >= len(edges)
        return sawnet.Network(n_sites, network.edges, rewired=flags if marked else None)

    return generator


def open_grid(size, rng):
    sites = np.arange(math.isqrt(size) ** 2).reshape(math.isqrt(size), -1)
    return np.vstack([np.c_[rows[:-1].ravel(), rows[1:].ravel()] for rows in (sites, sites.T)])


def two_blocks(size, rng):
    """Two equal blocks, with bond chances (8, 1; 1, 4) / N. μ is 3 + √5 / 2."""
    half, edges = size // 2, []
    for first, second, pairs in ((0, 0, 8 / 2), (0, 1, 1), (1, 1, 4 / 2)):
        count = rng.poisson(pairs * half**2 / size)
        edges.append(rng.integers(half, size=(count, 2)) + half * np.array([first, second]))
    return sawnet.Network.from_edges(np.vstack(edges), 2 * half)


def in_steps(base):
    """Random graphs of degree 4, whose sites are the largest power of `base` within the size."""

    def generator(size, rng):
        return sawnet.get_lattice("regular-4").build(base ** int(math.log(size, base) + 1e-9), rng)

    return generator

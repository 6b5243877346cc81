"""The paper's closed forms. Each returns values indexed from 0."""

from __future__ import annotations

import math

import numpy as np

from .._errors import SawnetError, probability, whole_number
from .._statistics import Floats


def random_graph_walks(z: float, steps: int) -> list[float]:
    """u_n = zⁿ on a large random graph of mean degree z, so that μ = z."""
    return [z**n for n in range(whole_number("steps", steps, 0) + 1)]


def bethe_walks(z: int, steps: int) -> list[int]:
    """u_n = z (z − 1)^(n−1) on the Bethe lattice, so that μ = z − 1."""
    z = whole_number("z", z, 1)
    return [1, *(z * (z - 1) ** n for n in range(whole_number("steps", steps, 0)))]


def poisson_degrees(z: float, most: int) -> Floats:
    """P(m) = z^m e^−z / m! for m = 0 … `most`: the degrees of a large random graph."""
    if not 0 <= z < math.inf:
        raise SawnetError(f"the mean degree must be finite and not negative, not {z!r}")
    m = np.arange(whole_number("most", most, 0) + 1)
    if z == 0:
        return np.where(m == 0, 1.0, 0.0)
    return np.array([math.exp(k * math.log(z) - z - math.lgamma(k + 1)) for k in m])


def rewired_degrees(z: int, p: float, most: int) -> Floats:
    """P(m) for m = 0 … `most`, after one-end rewiring with isolated sites allowed.

    A site keeps each of its z bonds with probability 1 − p/2, and gains a Poisson number of mean
    zp/2.
    """
    return _plus_arrivals(_binomial(whole_number("z", z, 1), 1 - probability(p) / 2), z, p, most)


def q_in(z: int, p: float) -> Floats:
    """Q_in(r) for r = 0 … z: the chance that an unrewired bond leads to a site with r of them."""
    return np.concatenate([[0], _binomial(whole_number("z", z, 1) - 1, 1 - probability(p))])


def q_out(z: int, p: float, most: int) -> Floats:
    """Q_out(x) for x = 0 … `most`: the chance that such a site has x rewired bonds.

    Its mean is p (z − ½).
    """
    reached = enumerate(q_in(z, p))
    cases = [chance * _plus_arrivals(_binomial(z - r, 0.5), z, p, most) for r, chance in reached]
    return np.asarray(np.sum(cases, axis=0))


def _binomial(trials: int, chance: float) -> Floats:
    law = np.ones(1)
    for _ in range(trials):
        law = np.convolve(law, [1 - chance, chance])
    return law


def _plus_arrivals(law: Floats, z: int, p: float, most: int) -> Floats:
    return np.convolve(law, poisson_degrees(z * p / 2, most))[: most + 1]

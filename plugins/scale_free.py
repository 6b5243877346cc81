"""Scale-free networks, which no unit cell can describe.

Try: sawnet count --plugin plugins/scale_free.py --lattice scale-free --p 0 --size 10000
"""

import numpy as np

import sawnet


class ScaleFree(sawnet.Lattice):
    """Barabási–Albert growth: each new site bonds to `m` older ones, chosen by their degree."""

    default_size = 10_000
    is_random = True

    def __init__(self, name: str, m: int) -> None:
        self.name, self.m = name, m

    def build(self, size: int, rng: np.random.Generator) -> sawnet.Network:
        if not self.m < size <= 10**7:
            raise sawnet.SawnetError(f"the size must be from {self.m + 1} to 10,000,000")
        # A site stands here once for each of its bonds, so a uniform pick goes by degree.
        ends = [site for a in range(self.m + 1) for b in range(a) for site in (a, b)]
        for new in range(self.m + 1, size):
            targets: set[int] = set()
            while len(targets) < self.m:
                targets.add(ends[int(rng.random() * len(ends))])
            for old in sorted(targets):
                ends += (new, old)
        return sawnet.Network(size, np.reshape(ends, (-1, 2)))


sawnet.register_lattice(ScaleFree("scale-free", m=2))

"""An example of a plugin file: the kagome lattice, which takes the place of the built-in one.

Try: sawnet count --plugin plugins/kagome.py --lattice kagome --p 0.05
"""

from math import sqrt

import sawnet

sawnet.register_lattice(
    sawnet.UnitCellLattice(
        name="kagome",
        vectors=[(2, 0), (1, sqrt(3))],
        sites=[(0, 0), (1, 0), (0.5, sqrt(3) / 2)],
        bonds=[
            *[(0, 1, (0, 0)), (1, 2, (0, 0)), (2, 0, (0, 0))],  # the triangle within the cell
            *[(1, 0, (1, 0)), (2, 1, (-1, 1)), (0, 2, (0, -1))],  # the triangle between cells
        ],
    )
)

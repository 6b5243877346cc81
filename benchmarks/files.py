"""Reading large edge lists, each in a new process."""

import tempfile
from pathlib import Path

import numpy as np
from timing import in_new_process, report

_ROWS = {"numbered": "%d %d\n", "named": "site%d,site%d\n", "quoted": '"site %d","site %d"\n'}
_READ = "import sys, sawnet; sawnet.read_network(sys.argv[1])"


def loading() -> None:
    cases = [*((kind, 10**6) for kind in _ROWS), ("numbered", 10**7), ("named", 10**7)]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "edges.txt")
        for kind, n_bonds in cases:
            ends = np.random.default_rng(1).integers(n_bonds // 4, size=2 * n_bonds)
            path.write_text(_ROWS[kind] * n_bonds % tuple(ends.tolist()))
            usage = in_new_process("-c", _READ, path)
            figures = f"{usage.seconds:.1f} s, {usage.megabytes:.0f} MB"
            target = "2 s" if (kind, n_bonds) == ("named", 10**6) else ""
            report(f"{n_bonds:,} edges, {kind} sites", figures, target, usage.seconds <= 2)

"""What `sawnet limit` gives for its time."""

import json

from timing import report, sawnet_command

SECONDS = 15


def unrewired() -> None:
    """Lattices that no transfer matrix covers."""
    for lattice in ("cubic", "diamond", "bcc", "fcc"):
        _measure(lattice, 3e-4)


def rewired() -> None:
    lattices = ("ring-4", "ring-6", "square", "triangular", "honeycomb", "cubic")
    for lattice in (*(f"{name} --p 0.02" for name in lattices), "square --p 1", "random-4"):
        _measure(lattice, 2.5e-4)
    _measure("square --p 0.003 --error 3e-4", 3e-4 / 2.67, seconds=120)


def _measure(words: str, most: float, seconds: float = SECONDS) -> None:
    usage = sawnet_command(f"limit --seed 1 --format json --lattice {words}")
    found = json.loads(usage.output)
    error = found["mu_err"] / found["mu"]
    figures = f"{usage.seconds:.1f} s, {found['method']} to n = {found['parameters']['steps']}, "
    figures += f"μ = {found['mu']:.7f}, relative error {error:.1e}"
    if found["method"] == "sample":
        figures += f", error² × time {error**2 * usage.seconds:.1e} s"
    met = error <= most and usage.seconds <= seconds
    report(words, figures, f"{most:.1e} in {seconds} s", met)

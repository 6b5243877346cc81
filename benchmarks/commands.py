"""Whole commands, each in a new process."""

import csv
import json
import tempfile
from pathlib import Path

import numpy as np
from timing import in_new_process, report, sawnet_command


def everyday() -> None:
    for words, target in (
        ("--help", 0.3),
        ("theory --lattice square --p 0.05", 1),
        ("theory --lattice ring-6 --p 0.05 --steps 100", 1),
    ):
        seconds = float(np.median([sawnet_command(words).seconds for _ in range(5)]))
        report(words, f"{seconds:.2f} s", f"{target} s", seconds <= target)
    for words, most_error in (
        ("square --p 0.05", 0.005),
        ("square --p 0.05 --method sample", 0.002),
        *((f"{lattice} --p 1", 0.01) for lattice in ("ring-4", "ring-6", "square")),
        *((f"{lattice} --p 0.05", 0.01) for lattice in ("triangular", "honeycomb", "cubic")),
    ):
        usage = sawnet_command(f"count --seed 1 --format json --lattice {words}")
        result = json.loads(usage.output)
        mu = f"μ = {result['mu']:.4f} ± {result['mu_err']:.4f} at n = {result['n'][-1]}"
        met = usage.seconds <= 10 and result["mu_err"] <= most_error
        report(f"count --lattice {words}", f"{usage.seconds:.1f} s, {mu}", "10 s", met)
    usage = sawnet_command(
        "count --seed 1 --format json --lattice square --p 0 --steps 70 --method sample"
    )
    result = json.loads(usage.output)
    error = result["u_err"][70] / result["u"][70]
    report("c_70 on square, sampled", f"{usage.seconds:.1f} s, ± {error:.2%}", "1%", error <= 0.01)
    for words in (
        "'square', 0.05, size=1000",
        "'square', 1, size=1000",
        "'random-4', size=10**6",
        "'regular-4', size=10**6",
    ):
        usage = in_new_process("-c", f"import sawnet; sawnet.rewire({words})")
        report(f"rewire({words}), with start-up", f"{usage.seconds:.1f} s")


def reproduce() -> None:
    for flag, target in (("--quick", 60), ("", 600)):
        with tempfile.TemporaryDirectory() as folder:
            seconds = sawnet_command(f"reproduce {flag} --seed 1 --out", folder).seconds
            with Path(folder, "claims.csv").open(encoding="utf-8") as file:
                rows = [row for row in csv.DictReader(file) if row["claim"].startswith("exponent")]
        exponents = ", ".join(f"{float(r['ours']):.3f} ± {float(r['error']):.3f}" for r in rows)
        report(
            f"reproduce {flag}",
            f"{seconds:.0f} s, c = {exponents}",
            f"{target} s",
            seconds <= target,
        )


def headline() -> None:
    words = "count --lattice square --p 0.05 --steps 21 --all-sites --networks 1 --seed 1"
    usage = sawnet_command(words, "--format", "json")
    total = json.loads(usage.output)["totals"][0][21]
    figures = f"{usage.seconds:.0f} s, {usage.megabytes:.0f} MB, total_21 = {total}"
    met = usage.seconds <= 360 and usage.megabytes < 500
    report("every site of 300 × 300, n = 21", figures, "360 s and 500 MB", met)

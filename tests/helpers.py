import json
import subprocess
import sys
from pathlib import Path

import jsonschema
import numpy as np
from forked import run_forked

import sawnet
from sawnet._counting.costs import Costs
from sawnet._counting.partition import Quote

ROOT = Path(__file__).parent.parent
COMMAND = [sys.executable, "-m", "sawnet"]
# Published series, each with its source and credit.
SERIES = json.loads((ROOT / "tests/series.json").read_text())
SCHEMA = json.loads((ROOT / "python/sawnet/schema.json").read_text())


def published(kind, lattice):
    return [int(value) for value in SERIES[kind][lattice]["values"]]


def cli(words, *more, code=0, **options):
    """Run the command in a new process, as a user would."""
    arguments = [*words.split(), *map(str, more)]
    if set(options) <= {"cwd", "input"}:
        done = run_forked(arguments, **options)
    else:
        run = {"capture_output": True, "text": True, "timeout": 300}
        done = subprocess.run([*COMMAND, *arguments], **run, **options)
    assert done.returncode == code, done.stderr
    assert "Traceback" not in done.stderr
    return done


def cli_json(words, *more, **options):
    def refuse(constant):
        raise AssertionError(f"{constant} is not JSON")

    output = cli(words, *more, "--format", "json", **options).stdout
    return json.loads(output, parse_constant=refuse)


def assert_matches_schema(result):
    data = json.loads(result.to_json())
    jsonschema.validate(data, SCHEMA)
    assert set(data) <= {*SCHEMA["properties"], *SCHEMA["$defs"][data["kind"]]["properties"]}


def naive_per_site(network, steps):
    neighbours = [[] for _ in range(network.n_sites)]
    for a, b in network.edges.tolist():
        neighbours[a].append(b)
        neighbours[b].append(a)

    def extend(walk, counts):
        counts[len(walk) - 1] += 1
        for site in neighbours[walk[-1]] if len(walk) <= steps else ():
            if site not in walk:
                extend([*walk, site], counts)
        return counts

    return [extend([site], [0] * (steps + 1)) for site in range(network.n_sites)]


def pulls(values, errors, expected):
    return (np.asarray(values) - np.asarray(expected, dtype=float)) / np.asarray(errors)


class Diluted(sawnet.Lattice):
    """The square lattice with half its bonds."""

    name, is_random, default_size = "diluted", True, 300

    def build(self, size, rng):
        square = sawnet.get_lattice("square").build(size)
        return sawnet.Network(square.n_sites, square.edges[rng.random(square.n_bonds) < 0.5])


def forecast_whole_as(seconds, monkeypatch):
    """Skip the first go at a count, and make the sweep seem to take this long."""
    quotes = [Quote("frontier", "whole", seconds)]
    monkeypatch.setattr(Costs, "_first_go", lambda *_: None)
    monkeypatch.setattr(Costs, "_forecasts", lambda *_: quotes)

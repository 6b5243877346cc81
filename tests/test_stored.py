"""Files from released formats must keep opening. Never regenerate the samples."""

import json
import shutil

import pytest
from helpers import ROOT

import sawnet
from sawnet._run import runner, units

STORED = ROOT / "tests/stored"
SMALL = {"size": 12, "steps": 6, "networks": 2, "bonds": 20, "walks": 400}
GRAPH = [(i, (i + step) % 14) for i in range(14) for step in (1, 4)]
CALLS = {
    "count": lambda **how: sawnet.simulate("honeycomb", 0.2, **SMALL, **how).u.tolist(),
    "sweep": lambda **how: [
        row["mu"]
        for row in sawnet.sweep(
            "ring-4", [0.1, 0.5], size=50, steps=6, networks=2, method="sample", walks=400, **how
        ).rows
    ],
    "totals": lambda **how: sawnet.count_walks(GRAPH, 13, **how),
    "per-site": lambda **how: sawnet.count_walks_per_site(GRAPH, 9, starts=[3], **how)[3],
}


@pytest.mark.parametrize("kind", ["count", "theory", "per-site", "sweep"])
def test_results_of_format_1_open_whole(kind):
    path = STORED / f"{kind}-1.json"
    loaded = sawnet.load(path)
    assert json.loads(loaded.to_json()) == json.loads(path.read_text())
    assert len(loaded.to_pandas()) > 1 and str(loaded)


def test_a_stored_result_replays():
    stored = sawnet.load(STORED / "count-1.json")
    again = sawnet.simulate(**stored.parameters)
    assert again.totals == stored.totals
    assert again.r2 == pytest.approx(stored.r2, rel=1e-9)


@pytest.mark.parametrize("name", CALLS)
def test_half_finished_checkpoints_of_format_1_resume(name, tmp_path, monkeypatch):
    expected = json.loads((STORED / "checkpoints-1.json").read_text())[name]
    path, built = shutil.copy(STORED / f"{name}-1.db", tmp_path), []
    monkeypatch.setattr(runner, "perform", lambda *task: built.append(task) or units.perform(*task))
    assert CALLS[name](checkpoint=path) == pytest.approx(expected["result"], rel=1e-12)
    assert len(built) == expected["units_left"] > 0


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"kind": "count", "format_version": 2}', "newer format"),
        ('{"kind": "count", "format_version": 1}', "not a whole sawnet result"),
        ("[1, 2", "not a whole sawnet result"),
    ],
)
def test_other_files_are_refused(text, cause, tmp_path):
    (tmp_path / "result.json").write_text(text)
    with pytest.raises(sawnet.SawnetError, match=cause):
        sawnet.load(tmp_path / "result.json")

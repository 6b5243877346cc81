"""Files from released formats must keep opening. Never regenerate the samples."""

import json
import shutil

import jsonschema
import pytest
from helpers import ROOT, SCHEMA, assert_matches_schema
from lattice_cases import small_world

import sawnet
from sawnet._load import KINDS
from sawnet._run import runner, units

STORED = ROOT / "tests/stored"
SAMPLES = sorted(path for path in STORED.glob("*.json") if "checkpoints" not in path.name)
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


def holds_all_of(new, old):
    """Every old value is kept exactly, and keys may have been added."""
    if isinstance(old, dict):
        return all(key in new and holds_all_of(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds_all_of, new, old))
    return type(new) is type(old) and new == old


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.name)
def test_stored_results_open_whole(path):
    loaded, stored = sawnet.load(path), json.loads(path.read_text())
    assert holds_all_of(json.loads(loaded.to_json()), stored)
    assert len(loaded.to_pandas()) > 0 and str(loaded)
    assert getattr(sawnet, type(loaded).__name__) is type(loaded)
    jsonschema.validate(stored, SCHEMA)
    assert_matches_schema(loaded)


def test_every_kind_has_a_sample():
    assert {cls.kind for cls in KINDS} == {sawnet.load(path).kind for path in SAMPLES}


def test_the_schema_describes_fresh_output_and_refuses_a_rounded_count():
    result = sawnet.simulate("square", 0.1, size=5, steps=5, networks=2, all_sites=True)
    for fresh in (
        result,
        sawnet.measure(GRAPH, 3),
        sawnet.measure_sites(GRAPH, 3),
        sawnet.theory.compare("ring-4", 0.1),
        sawnet.sweep("square", [0.1], **SMALL),
    ):
        assert_matches_schema(fresh)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(json.loads(result.to_json()) | {"totals": [[25.0]]}, SCHEMA)


def test_warnings_keep_their_kinds(tmp_path):
    with pytest.warns(sawnet.SawnetWarning) as caught:
        sawnet.simulate("square", 0, size=4, steps=4).save(tmp_path / "result.json")
    kinds = [text.kind for text in sawnet.load(tmp_path / "result.json").warnings]
    assert kinds == [warning.message.kind for warning in caught] and "wrapping" in kinds


def test_a_stored_result_replays():
    stored = sawnet.load(STORED / "count-1.json")
    again = sawnet.simulate(**stored.parameters)
    assert again.totals == stored.totals
    assert again.r2 == pytest.approx(stored.r2, rel=1e-9)


@pytest.mark.parametrize("name", ["limit", "limit-series", "limit-transfer", "limit-function"])
def test_a_stored_limit_replays(name):
    stored = sawnet.load(STORED / f"{name}-1.json")
    # The function's result is from before its shortcuts could be made use of.
    subject = [small_world("square", 0.1, marked=True)] if name == "limit-function" else []
    again = sawnet.limit(*subject, **stored.parameters)
    assert again.mu == pytest.approx(stored.mu, rel=1e-8) and again.walks == stored.walks
    assert again.mu_err == pytest.approx(stored.mu_err, rel=1e-3)


@pytest.mark.parametrize(("method", "error"), [("series", 1e-2), ("transfer", 1e-5)])
def test_a_limits_checkpoint_resumes_by_the_method_that_began_it(
    method, error, tmp_path, monkeypatch
):
    monkeypatch.delattr(runner, "perform")
    path = shutil.copy(STORED / f"limit-{method}-1.db", tmp_path)
    found, stored = (
        sawnet.limit("square", error=error, checkpoint=path),
        sawnet.load(STORED / f"limit-{method}-1.json"),
    )
    assert found.method == method and found.mu == pytest.approx(stored.mu, rel=1e-8)


@pytest.mark.parametrize("name", CALLS)
def test_half_finished_checkpoints_of_format_1_resume(name, tmp_path, monkeypatch):
    expected = json.loads((STORED / "checkpoints-1.json").read_text())[name]
    path, built = shutil.copy(STORED / f"{name}-1.db", tmp_path), []
    monkeypatch.setattr(runner, "perform", lambda *task: built.append(task) or units.perform(*task))
    # Sampled values pass through exp and log, whose last digit differs between machines.
    wanted = pytest.approx(expected["result"], rel=1e-12) if name == "sweep" else expected["result"]
    assert CALLS[name](checkpoint=path) == wanted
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

"""The command when what surrounds it fails: streams, files, limits and other packages."""

import os

from helpers import cli


def test_another_package_may_have_malformed_entry_points(tmp_path):
    lists = {
        "unrelated": b"[console_scripts]\nno equals sign\n",
        "binary": b"\xff\xfe",
        "ours": b"[sawnet.lattices]\nno equals sign\n",
    }
    for name, content in lists.items():
        (folder := tmp_path / f"{name}-1.0.dist-info").mkdir()
        (folder / "METADATA").write_text(f"Name: {name}\nVersion: 1.0\n")
        (folder / "entry_points.txt").write_bytes(content)
    path = os.pathsep.join([str(tmp_path), os.environ.get("PYTHONPATH", "")])
    listing = cli("lattices", env=os.environ | {"PYTHONPATH": path}).stdout
    assert "square" in listing and "ours 1.0" in listing and "unrelated" not in listing

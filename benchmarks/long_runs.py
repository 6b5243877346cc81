"""What checkpoints and Dask cost."""

import tempfile
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from distributed import Client, LocalCluster
from timing import alternate, report

import sawnet


def overheads() -> None:
    def run(size: int, **how: Any) -> None:
        options: dict[str, Any] = {"steps": 21, "all_sites": True, "networks": 1, "walks": 0}
        sawnet.simulate("square", 0.05, size=size, seed=1, **options, **how)

    def tiny(**how: Any) -> None:
        sawnet.simulate("square", 0.05, size=10, steps=6, networks=1000, bonds=5, walks=0, **how)

    def checkpointed(work: Callable[..., None]) -> None:
        with tempfile.TemporaryDirectory() as folder:
            work(checkpoint=Path(folder, "run.db"))

    warnings.simplefilter("ignore", sawnet.SawnetWarning)
    seconds, _, ratio = alternate(partial(checkpointed, tiny), tiny, 5)
    name = f"a checkpoint, on 1,000 tiny networks in {seconds:.1f} s"
    report(name, f"{ratio - 1:+.0%}", "50%", ratio < 1.5)
    usual = partial(run, 35, threads=2)
    seconds, _, ratio = alternate(partial(checkpointed, usual), usual, 7)
    report(f"a checkpoint, on runs of {seconds:.0f} s", f"{ratio - 1:+.1%}", "3%", ratio < 1.03)
    with (
        LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
        ) as cluster,
        Client(cluster) as client,
    ):
        on_dask = partial(run, 105, executor=client)
        _, seconds, ratio = alternate(on_dask, partial(run, 105, threads=2), 1)
    name = f"two Dask workers, on a run of {seconds:.0f} s"
    report(name, f"{ratio - 1:+.1%} against two threads", "15%", ratio < 1.15)

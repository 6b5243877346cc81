"""The command in a new process that has its imports done, which saves most of a second a call."""

import multiprocessing
import os
import subprocess
import sys
import tempfile
from pathlib import Path

CONTEXT = multiprocessing.get_context("forkserver")
CONTEXT.set_forkserver_preload(["pytest", "sawnet._cli", "sawnet._load", "matplotlib.figure"])


def run_forked(arguments, cwd=".", input=""):
    with tempfile.TemporaryDirectory() as folder:
        streams = [Path(folder, name) for name in ("in", "out", "err")]
        for path, text in zip(streams, (input, "", ""), strict=True):
            path.write_text(text, encoding="utf-8")
        process = CONTEXT.Process(target=_main, args=(arguments, os.path.abspath(cwd), streams))
        process.start()
        process.join(600)
        process.kill()
        out, err = (path.read_text(encoding="utf-8") for path in streams[1:])
    return subprocess.CompletedProcess(arguments, process.exitcode, out, err)


def _main(arguments, cwd, streams):
    from sawnet._cli import main

    for number, path in enumerate(streams):
        os.dup2(os.open(path, os.O_RDWR), number)
    os.chdir(cwd)
    sys.argv, sys.stdin = ["sawnet", *arguments], os.fdopen(0, encoding="utf-8", closefd=False)
    main()

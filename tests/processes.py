"""New processes, forked from one that has already imported the slow libraries."""

import multiprocessing
import os
import subprocess
import sys
import tempfile
from pathlib import Path

_PROCESSES = multiprocessing.get_context("forkserver")
_PROCESSES.set_forkserver_preload(
    [
        "nbdev.test",
        "pytest",
        "pandas",
        "matplotlib.pyplot",
        "scipy.signal",
        "sklearn.ensemble",
        "numba",
        "obspy.signal",
        "torch",
        "h5py",
        "jinja2",
        "typer",
    ]
)


def _child(work, arguments, cwd, environment, logs):
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(environment)
    for stream, log in enumerate(logs, 1):
        os.dup2(os.open(log, os.O_WRONLY | os.O_CREAT), stream)
    work(*arguments)


def forked(work, *arguments, cwd):
    with tempfile.TemporaryDirectory() as folder:
        logs = [Path(folder, name) for name in ("out", "err")]
        details = work, arguments, cwd, dict(os.environ), logs
        (process := _PROCESSES.Process(target=_child, args=details)).start()
        process.join()
        return subprocess.CompletedProcess(arguments, process.exitcode, *map(Path.read_text, logs))


def _command_line(*arguments):
    from fewquake.app.cli import main

    sys.argv = ["fewquake", *map(str, arguments)]
    main()


def fewquake(*arguments, cwd):
    """Run a command, without the seconds that Python takes to start."""
    return forked(_command_line, *arguments, cwd=cwd)


def installed_fewquake(*arguments, cwd):
    """Run a command exactly as a user does."""
    command = [Path(sys.executable).with_name("fewquake"), *arguments]
    return subprocess.run(command, cwd=cwd, capture_output=True, text=True)

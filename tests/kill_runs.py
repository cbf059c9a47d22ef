"""Kill a job at random moments, fill its disk, and race it: every rerun must end the same.

    python tests/kill_runs.py scan --kills 20

Each run is the command line in a fork of this process, so the kills fall in the work itself and
not in Python's start-up.
"""

import argparse
import os
import random
import resource
import signal
import sys
import tempfile
import time
from pathlib import Path

import test_catalogue
from test_archives import MODEL, RESULTS, add_station

from fewquake import simulate_sequence
from fewquake.app import aftershocks, cli


def start(arguments, out, largest_file=None):
    if pid := os.fork():
        return pid
    status = 1
    try:
        if largest_file:
            resource.setrlimit(resource.RLIMIT_FSIZE, (largest_file, largest_file))
        sys.stdout = sys.stderr = open(os.devnull, "w")  # noqa: SIM115
        sys.argv = ["fewquake", *map(str, arguments), "--out", str(out)]
        cli.main()
    except SystemExit as leaving:
        status = leaving.code or 0
    finally:
        os._exit(status)


def finish(pid):
    return os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])


def prepare(job, folder):
    """Return the command's arguments, and the files that it must always end with."""
    if job == "scan":
        for name in "AB":
            add_station(folder / "sds", name, hours=6)
        return ["scan", MODEL, folder / "sds"], RESULTS
    if job == "catalogue":
        test_catalogue.write_archive(folder)
        inputs = test_catalogue.MODEL, folder / "archive", "--stations", folder / "stations.csv"
        return ["catalogue", *inputs], test_catalogue.RESULTS
    aftershocks._CHECKPOINT_S = 0.1  # So that many kills fall while it saves.
    table = simulate_sequence(40, 30, 30, before_s=5, after_s=15).write(folder / "input")
    outputs = "decisions.csv", "answers.csv", "report.html", "model.fewquake"
    return ["aftershocks", table, "--review", "0.1"], outputs


def main(job, kills, full_disks, seed, folder):
    rng, (arguments, names) = random.Random(seed), prepare(job, folder)
    cli.cli_app([*map(str, arguments), "--out", str(folder / "warm-up")], standalone_mode=False)
    began = time.monotonic()
    assert finish(start(arguments, folder / "unbroken")) == 0
    seconds = time.monotonic() - began
    expected = {name: (folder / "unbroken" / name).read_bytes() for name in names}

    def check_rerun(out, what):
        left = sorted(path.name for path in out.glob("[!.]*"))
        assert finish(start(arguments, out)) == 0, f"{what}: the rerun failed"
        wrong = [name for name in names if (out / name).read_bytes() != expected[name]]
        assert not wrong and not list(out.glob(".*.part")), f"{what}: {wrong} differ"
        print(f"{what}, leaving {', '.join(left) or 'nothing'}: the same", flush=True)

    while kills:
        out, moment = Path(tempfile.mkdtemp(dir=folder)), rng.uniform(0, seconds)
        pid = start(arguments, out)
        time.sleep(moment)
        os.kill(pid, signal.SIGKILL)
        if finish(pid) == -signal.SIGKILL:  # Else it had finished, and this does not count.
            check_rerun(out, f"Killed at {moment:.2f} s of {seconds:.2f}")
            kills -= 1
    for _ in range(full_disks):
        room = rng.randrange(1000, max(map(len, expected.values())))
        out = Path(tempfile.mkdtemp(dir=folder))
        assert finish(start(arguments, out, room)) == 2, "a full disk needs a plain message"
        check_rerun(out, f"No file could pass {room:,} bytes")
    rivals = [start(arguments, folder / "raced") for _ in range(2)]
    assert sorted(map(finish, rivals)) in ([0, 0], [0, 2])
    check_rerun(folder / "raced", "Two runs at once")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("job", choices=["aftershocks", "scan", "catalogue"])
    for option, default in {"--kills": 20, "--full-disks": 5, "--seed": 0}.items():
        parser.add_argument(option, type=int, default=default)
    with tempfile.TemporaryDirectory() as name:
        main(**vars(parser.parse_args()), folder=Path(name))

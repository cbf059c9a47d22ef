"""What a release offered still works: its names, arguments, flags and run folders."""

import ast
import shutil
import sys
from importlib import import_module
from pathlib import Path

import interface
import pandas as pd
import pytest

from fewquake import filter_aftershocks, load, scan
from fewquake.io import waveforms

STORED = Path(__file__).parent / "stored"
RELEASES = sorted(STORED.glob("interfaces/*.txt"))
RUNS = STORED / "format-1/runs"


def parameters(text):
    """The names that may be passed in order, and the default of every name (None if needed)."""
    given = ast.parse(f"def f{text}: ...").body[0].args
    ordered = [each.arg for each in given.args]
    defaults = [None] * (len(ordered) - len(given.defaults)) + given.defaults + given.kw_defaults
    names = ordered + [each.arg for each in given.kwonlyargs]
    found = {
        name: value and ast.unparse(value) for name, value in zip(names, defaults, strict=True)
    }
    return ordered, found | {
        s: "()" for s, has in (("*", given.vararg), ("**", given.kwarg)) if has
    }


def accepts_every_call(now, then):
    (order, defaults), (old_order, old_defaults) = parameters(now), parameters(then)
    return (
        order[: len(old_order)] == old_order
        and all(n in defaults and old in (None, defaults[n]) for n, old in old_defaults.items())
        and all(default for name, default in defaults.items() if name not in old_defaults)
    )


@pytest.mark.parametrize(
    ("now", "works"),
    [
        ("(a, b=1, d=0, *, c=2, e=0)", True),
        ("(a=0, b=1, c=2)", True),
        ("(a, *, b=1, c=2)", False),
        ("(x, b=1, *, c=2)", False),
        ("(a, b=5, *, c=2)", False),
        ("(a, b=1, *, c=2, e)", False),
        ("(a, b=1)", False),
    ],
)
def test_the_comparison_of_signatures(now, works):
    assert accepts_every_call(now, "(a, b=1, *, c=2)") == works


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_every_name_and_flag_of_a_release_still_works(release):
    commands, broken = interface.commands(), []
    for line in release.read_text().splitlines():
        place, name, then = (line + "\t\t").split("\t")[:3]
        if place.startswith("$"):
            works = commands.get((place[2:], name)) == then
        elif not name:
            works = import_module(place)
        else:
            now = interface.describe(place, public := name.split(".")[0]).get(name)
            works = public in import_module(place).__all__ and now is not None
            works = works and (accepts_every_call(now, then) if then else True)
        broken += [line] * (not works)
    assert not broken


def test_a_finished_aftershock_run_goes_on(tmp_path):
    out = Path(shutil.copytree(RUNS / "aftershocks", tmp_path / "out"))
    before = (out / "decisions.csv").read_text()
    shutil.copytree(RUNS.parent / "waveforms", tmp_path / "waveforms")
    lines = (RUNS.parent / "events.csv").read_text().splitlines(keepends=True)
    for table, n_new in (lines[:-3], 0), (lines, 3):
        (tmp_path / "events.csv").write_text("".join(table))
        assert filter_aftershocks(tmp_path / "events.csv", out).n_new == n_new
        assert (out / "decisions.csv").read_text().startswith(before)
    assert len(pd.read_csv(out / "decisions.csv")) == before.count("\n") - 1 + 3


@pytest.mark.skipif(sys.platform != "linux", reason="needs /proc")
@pytest.mark.parametrize(("run", "counts"), [("scan", (0, 2)), ("scan-unfinished", (1, 1))])
def test_a_scan_goes_on_without_repeating_its_hours(run, counts, tmp_path, monkeypatch):
    # A ledger knows a file by its full path and its times of change, which a checkout loses.
    # So these ledgers were made under a path that is the same everywhere, and by size alone.
    monkeypatch.chdir(RUNS)
    monkeypatch.setattr(waveforms, "file_stamp", lambda path: (path.stat().st_size,))
    out = shutil.copytree(RUNS / run, tmp_path / "out")
    result = scan("../detect/detector.fewquake", "/proc/self/cwd/record.mseed", out)
    assert (result.n_scanned, result.n_reused) == counts
    then = load(RUNS / "scan/scan.fewquake")
    pd.testing.assert_frame_equal(result.detections.to_dataframe(), then.to_dataframe(), atol=0.02)
    assert (out / "skipped.csv").read_text() == (RUNS / "scan/skipped.csv").read_text()
    assert len(then) > 2 and len(then.skipped) == 1

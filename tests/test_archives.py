"""Scans of archives: filters, reruns, faults, kills and clusters."""

import shutil
import subprocess
import sys
from pathlib import Path

import obspy
import pytest
from processes import fewquake
from untidy import record, relabelled, write

from fewquake import InputError, load, scan
from fewquake.core import validation
from fewquake.core.files import only_writer
from fewquake.io import waveforms

HERE = Path(__file__).parent
MODEL = HERE / "stored/format-1/detect/detector.fewquake"
MIDNIGHT = obspy.UTCDateTime("2024-03-02")
RESULTS = ("detections.csv", "detections.xml", "skipped.csv", "report.html", "scan.fewquake")


def add_station(root, name, hours=4):
    """As many hours before midnight as after, with an event every five minutes."""
    start = MIDNIGHT - 1800 * hours
    stream = record(range(0, 3600 * hours, 300), 3600 * hours, 20, seed=ord(name), start=start)
    for trace in relabelled(stream, station=name):
        (folder := root / f"2024/XX/{name}/{trace.stats.channel}.D").mkdir(parents=True)
        for day, part in (61, trace.slice(None, MIDNIGHT - 0.05)), (62, trace.slice(MIDNIGHT)):
            write(obspy.Stream([part]), folder / f"{trace.id}.D.2024.{day:03}")


def results(folder):
    return {name: (folder / name).read_bytes() for name in RESULTS}


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    folder = tmp_path_factory.mktemp("archive")
    for name in "AB":
        add_station(folder / "sds", name)
    return folder, scan(MODEL, folder / "sds", folder / "out", n_jobs=1)


def test_filters_give_a_part_of_the_whole_and_open_only_what_they_need(
    first, tmp_path, monkeypatch
):
    folder, whole = first[0], first[1].detections.to_dataframe()
    opened, read_file = set(), waveforms.read_file
    monkeypatch.setattr(
        waveforms, "read_file", lambda path, *a, **k: opened.add(path) or read_file(path, *a, **k)
    )
    start, end = "2024-03-01T23:32:00Z", "2024-03-02T00:47:00Z"
    part = scan(MODEL, folder / "sds", tmp_path, station="X?.B,Q", start=start, end=end)
    expected = whole.query("station == 'XX.B' and @start <= time < @end")
    assert 15 <= len(expected) < len(whole) / 4
    assert part.detections.to_dataframe().equals(expected.reset_index(drop=True))
    assert {path.parts[-3] for path in opened} == {"B"}


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"station": "Q"}, "Found: XX.A..HHE"),
        ({"start": "2025-01-01"}, "Some run from 2024-03-01T22"),
        ({"start": "1 March"}, "must be like 2024-01-31"),
        ({"start": "2024-03-02", "end": "2024-03-01"}, "must come before"),
    ],
)
def test_a_filter_that_leaves_nothing_says_what_there_is(first, settings, message, tmp_path):
    with pytest.raises(InputError, match=message):
        scan(MODEL, first[0] / "sds", tmp_path, **settings)


def test_a_rerun_does_only_what_has_changed(tmp_path):
    sds, out, model = tmp_path / "sds", tmp_path / "out", shutil.copy(MODEL, tmp_path)

    def counts(**settings):
        result = scan(model, sds, out, **settings)
        return result.n_scanned, result.n_reused

    add_station(sds, "A")
    assert counts() == (4, 0) and counts(threshold=0.9) == (0, 4)
    add_station(sds, "B")
    assert counts() == (4, 4)
    day = next(sds.glob("*/*/A/HHZ.D/*.062"))
    day.write_bytes(day.read_bytes()[:400_100])
    assert counts() == (3, 5)  # The hour before midnight reads the file for its margin.
    assert "cut short" in (out / "skipped.csv").read_text()
    scan(model, sds, tmp_path / "fresh", n_jobs=1)
    assert results(out) == results(tmp_path / "fresh")

    load(model).set_params(min_separation_s=9).save(model)
    assert counts() == (8, 0)
    (out / "pieces.sqlite").write_bytes((out / "pieces.sqlite").read_bytes()[:20_000])
    assert counts() == (8, 0)


def test_a_folder_in_use_is_refused_and_left_alone(first):
    before = results(out := first[0] / "out")
    with only_writer(out):
        done = fewquake("scan", MODEL, "sds", "--station", "A", "--out", out, cwd=first[0])
    assert done.returncode == 2 and "Another run" in done.stderr and results(out) == before


def test_too_long_a_scan_is_refused_unless_limits_are_off(first, tmp_path, monkeypatch):
    monkeypatch.setitem(validation._LIMITS, "scan", validation._LIMITS["scan"]._replace(most=5))
    with pytest.raises(InputError, match="8 sensor-hours"):
        scan(MODEL, first[0] / "sds", tmp_path)
    monkeypatch.setenv("FEWQUAKE_NO_LIMITS", "1")
    assert scan(MODEL, first[0] / "sds", tmp_path).n_scanned == 8


@pytest.mark.parametrize("job", ["aftershocks", "scan", "catalogue"])
def test_kills_full_disks_and_rivals_change_no_result(job):
    command = [sys.executable, HERE / "kill_runs.py", job, "--kills", "3", "--full-disks", "1"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr

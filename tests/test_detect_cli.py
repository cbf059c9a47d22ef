"""Training and scanning through the installed command."""

import shutil

import obspy
import pandas as pd
import pytest
from processes import fewquake

from fewquake import load, read_events


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("detect")
    done = fewquake("demo", "detect", "--out", "out", cwd=folder)
    assert done.returncode == 0 and not done.stderr, done.stderr
    assert done.stdout.splitlines()[-1].endswith("report.html")
    return folder / "out"


def test_the_files_of_a_scan_agree(demo):
    table = pd.read_csv(demo / "detections.csv")
    assert list(table)[:5] == ["station", "time", "end_time", "label", "score"]
    assert len(table) == len(obspy.read_events(demo / "detections.xml")) > 40
    assert len(table) == len(load(demo / "scan.fewquake"))
    assert (
        read_events(demo / "detections.xml")["time"].tolist()
        == pd.to_datetime(table["time"]).tolist()
    )
    outcomes = pd.read_csv(demo / "comparison.csv")["outcome"].value_counts()
    assert outcomes["found"] + outcomes["new"] == len(table)
    assert outcomes["found"] > outcomes["missed"] + outcomes["new"]
    assert pd.read_csv(demo / "skipped.csv")["reason"].tolist() == ["gap"]


def test_train_scan_and_a_new_threshold(demo, tmp_path):
    given = demo / "simulated-input"
    done = fewquake(
        "train",
        "detect",
        given / "train.csv",
        "--waveforms",
        given / "train.mseed",
        "--out",
        "m",
        cwd=tmp_path,
    )
    assert "10 events and 30 of noise" in done.stdout, done.stderr
    shutil.copy(given / "scan.mseed", tmp_path)
    # The folder that is scanned also holds the model and the output.
    assert (
        "unchanged"
        not in fewquake("scan", "m", ".", "--out", "o", "--jobs", "1", cwd=tmp_path).stdout
    )
    assert (tmp_path / "o/detections.csv").read_text() == (demo / "detections.csv").read_text()
    assert (
        "unchanged"
        in fewquake("scan", "m", ".", "--out", "o", "--threshold", "0.9", cwd=tmp_path).stdout
    )
    table = pd.read_csv(demo / "detections.csv")
    strict = table[table["score"] >= 0.9].reset_index(drop=True)
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "o/detections.csv"), strict)


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("scan detector.fewquake nowhere --out .", "No waveform file found at nowhere"),
        ("scan scan.fewquake simulated-input --out .", "holds Detections, which cannot scan"),
        ("scan detector.fewquake simulated-input --out . --station Q", "Found: XX.SIM..HHE"),
        ("scan detector.fewquake simulated-input --out . --channel HHN", "no Z or E component"),
        ("scan detector.fewquake simulated-input --out . --threshold 50", "at most 1"),
        ("scan detector.fewquake simulated-input --out . --catalogue detections.csv", "overwrite"),
        ("train detect simulated-input/train.csv --out detector.fewquake", "--waveforms"),
        ("train detect simulated-input/train.csv --out detections.csv", "is not a model"),
    ],
)
def test_a_mistake_gets_one_message_and_changes_nothing(command, message, demo):
    # pieces.sqlite is left out: it is no result, and may gain rows.
    before = {path: path.read_bytes() for path in demo.glob("[!.p]*.*")}
    done = fewquake(*command.split(), cwd=demo)
    assert done.returncode == 2 and message in done.stderr and done.stderr.count("\n") == 1
    assert {path: path.read_bytes() for path in demo.glob("[!.p]*.*")} == before

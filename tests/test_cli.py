"""The installed command, as a user runs it."""

import shutil
import subprocess
import sys
from pathlib import Path

import obspy
import pandas as pd
import pytest

from fewquake import binary_scores


def fewquake(*arguments, cwd):
    command = [Path(sys.executable).with_name("fewquake"), *arguments]
    return subprocess.run(command, cwd=cwd, capture_output=True, text=True)


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    done = fewquake("demo", "--out", "out", cwd=folder)
    assert done.returncode == 0 and not done.stderr, done.stderr
    assert done.stdout.splitlines()[-1] == f"Report: {Path('out/report.html')}"
    return folder / "out"


def test_the_demo_finds_the_simulated_aftershocks(demo):
    decided = pd.read_csv(demo / "decisions.csv").merge(
        pd.read_csv(demo / "simulated-input/events.csv")[["time", "truth"]]
    )
    assert len(decided) > 90 and binary_scores(decided["truth"], decided["label"])["MCC"] > 0.6
    assert "simulated" in (demo / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        ("one positive", "Too few positives"),
        ("no table", "Cannot open nowhere.csv"),
        ("no file", "late.mseed, which does not exist"),
        ("slow record", "sampled at 10 Hz"),
        ("other rate", "sampling rate 40.0, not 100"),
        ("half a model", "cut short"),
    ],
)
def test_a_mistake_gets_one_message_and_changes_nothing(mistake, message, demo, tmp_path):
    out = shutil.copytree(demo, tmp_path / "out")
    table = out / "simulated-input/events.csv"
    rows, arguments = pd.read_csv(table, dtype=object), [table]
    if mistake in ("no file", "slow record"):
        last = rows.iloc[-1]
        rows.loc[len(rows)] = [str(obspy.UTCDateTime(last["time"]) + 1), None, None, "late.mseed"]
    match mistake:
        case "one positive":
            rows = rows.drop(rows.index[rows["label"] == "1"][1:])
        case "no table":
            arguments = ["nowhere.csv"]
        case "slow record":
            slow = obspy.read(table.parent / last["file"]).decimate(4, no_filter=True)
            slow.write(table.parent / "late.mseed", format="MSEED")
        case "other rate":
            arguments += ["--sampling-rate", "100"]
        case "half a model":
            (out / "model.fewquake").write_bytes((demo / "model.fewquake").read_bytes()[:9999])
    rows.to_csv(table, index=False)

    before = {path: path.read_bytes() for path in out.glob("[!.]*.*")}
    done = fewquake("aftershocks", *arguments, "--out", out, cwd=tmp_path)
    assert done.returncode == 2 and len(done.stderr.splitlines()) == 1 and message in done.stderr, (
        done.stderr
    )
    assert {path: path.read_bytes() for path in out.glob("[!.]*.*")} == before


def test_every_option_reaches_the_model(demo, tmp_path):
    pd.read_csv(demo / "simulated-input/events.csv", dtype=object)[40:65].to_csv(
        tmp_path / "e.csv", index=False
    )
    options = (
        "--station SIM --channel BH? --components nz --sampling-rate 20 --before-s 5 --after-s 15 "
        "--detrend constant --taper-fraction 0.1 --min-freq-hz 1 --max-freq-hz 8 --filter-order 4 "
        "--causal --min-snr 1 --query-start-s 4 --query-length-s 10 --query-length-s 12 "
        "--max-shift-s 0.5 --band-s 0.05 --target-fpr 0.01 --min-votes 3 --epochs 5 --retrain cold "
        "--max-training-size 18 --device cpu --jobs 1 --seed 3 --keep-going"
    )
    command = [
        "aftershocks",
        "e.csv",
        "--out",
        "o",
        "--waveforms",
        demo / "simulated-input/waveforms",
        *options.split(),
    ]
    done = fewquake(*command, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    for words in (
        "5 s before P to 15 s after, ZN, 20 Hz",
        "above 1 Hz and below 8 Hz",
        "3 of 19 votes, cold",
    ):
        assert words in done.stdout
    assert "New rows: 0." in fewquake(*command, cwd=tmp_path).stdout

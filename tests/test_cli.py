"""The installed command, as a user runs it."""

import shutil
import signal
import subprocess
import sys
import threading
from itertools import takewhile
from pathlib import Path

import numpy as np
import obspy
import pandas as pd
import pytest
from processes import fewquake, installed_fewquake

from fewquake import binary_scores


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    done = installed_fewquake("demo", "--out", "out", cwd=folder)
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
        "--max-training-size 18 --device cpu --jobs 1 --seed 3 --keep-going "
        "--method published --review 0.25 --boundary-fpr 0.1 --rounds 1"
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
        "up to 25% of the events",
        "Only the anchored method uses boundary fpr, rounds",
    ):
        assert words in done.stdout
    assert "New rows: 0." in fewquake(*command, cwd=tmp_path).stdout


def test_follow_decides_new_rows_and_learns_answers_until_interrupted(demo, tmp_path):
    rows = pd.read_csv(demo / "simulated-input/events.csv", dtype=object)[35:75]
    rows = rows[["time", "label"]].reset_index(drop=True)
    rows[:30].to_csv(tmp_path / "e.csv", index=False)
    options = ["--out", "o", "--follow", "--waveforms", demo / "simulated-input/waveforms"]
    command = [Path(sys.executable).with_name("fewquake"), "aftershocks", "e.csv", *options]
    with subprocess.Popen(
        command,
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        text=True,
        # A shell's background job would pass on an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as follower:
        watchdog = threading.Timer(180, follower.kill)
        watchdog.start()
        try:
            passes = (
                "".join(takewhile(lambda s: "Watching" not in s, follower.stdout)) for _ in "12"
            )
            assert "New rows: 30." in next(passes)
            rows.loc[29, "label"] = "1"
            rows.to_csv(tmp_path / "e.csv", index=False)
            second = next(passes)
            assert "New rows: 10." in second and "Answers learned: 1." in second
            follower.send_signal(signal.SIGINT)
            assert follower.wait() == 130
        finally:
            watchdog.cancel()
            follower.kill()


def test_the_benchmark_is_the_same_in_parallel_and_after_losing_pieces(tmp_path):
    rng = np.random.default_rng(0)
    for name in "AB":
        (tmp_path / name).mkdir()
        for part in ("TRAIN", "TEST"):
            cases = np.c_[np.arange(8) % 2, rng.normal(size=(8, 30))]
            np.savetxt(tmp_path / name / f"{name}_{part}.tsv", cases, delimiter="\t")

    def scores(*options):
        done = installed_fewquake(
            "benchmark", "ucr", ".", "--out", "o", "--trials", "1", *options, cwd=tmp_path
        )
        assert done.returncode == 0, done.stderr
        return pd.read_csv(tmp_path / "o/results.csv").drop(columns=["fit_s", "step_s"])

    parallel = scores("--jobs", "2")
    assert len(parallel) == 2 * 6
    for piece in sorted((tmp_path / "o/pieces").iterdir())[::2]:
        piece.write_text("{")
    pd.testing.assert_frame_equal(scores("--jobs", "1"), parallel)

"""A logger's archive is read as it is, and what we write reads back."""

import bz2
import errno
import gzip
import io
import lzma
import pickle
import tarfile
import zipfile
from pathlib import Path

import numpy as np
import obspy
import pandas as pd
import pytest
from processes import fewquake
from untidy import START, changed, onsets, record, relabelled, renamed, write

from fewquake import (
    InputError,
    PhaseClassifier,
    Preprocessing,
    TableFile,
    cut_records,
    draw_windows,
    filter_aftershocks,
    load,
    read_events,
    read_picks,
    read_types,
    read_windows,
    scan,
    simulate_sequence,
    type_windows,
)
from fewquake.app import aftershocks
from fewquake.io import waveforms

pytestmark = pytest.mark.filterwarnings("error::fewquake.core.validation.InputWarning")
STORED = Path(__file__).parent / "stored/format-1"
MODEL = STORED / "detect/detector.fewquake"
BOTH = pytest.approx([30, 90], abs=0.6)


@pytest.fixture(scope="module")
def model():
    return load(MODEL)


def table_of(*seconds, **columns):
    return pd.DataFrame({"time": [str(START + second) for second in seconds], **columns})


def in_zip(raw):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as bundle:
        bundle.writestr("../inner", raw)
    return file.getvalue()


def in_tar(raw):
    with tarfile.open(fileobj=(file := io.BytesIO()), mode="w") as tape:
        (member := tarfile.TarInfo("inner")).size = len(raw)
        tape.addfile(member, io.BytesIO(raw))
    return file.getvalue()


PACKINGS = {
    "": bytes,
    "gz": gzip.compress,
    "bz2": bz2.compress,
    "xz": lzma.compress,
    "zip": in_zip,
    "tar": in_tar,
    "tar.gz": lambda raw: gzip.compress(in_tar(raw)),
}


class Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


@pytest.mark.parametrize("ending", PACKINGS)
def test_a_packed_record_is_read_and_a_packed_pickle_is_never_run(model, ending, tmp_path):
    write(record(), sound := tmp_path / f"sound.{ending}")
    sound.write_bytes(PACKINGS[ending](sound.read_bytes()))
    trap = pickle.dumps([obspy.Stream(), Trap(tmp_path / "sprung")], protocol=2)
    (tmp_path / f"trap.{ending}").write_bytes(PACKINGS[ending](trap))
    found = model.classify(tmp_path)
    assert onsets(found.to_dataframe()) == BOTH
    assert [Path(name).name for name in found.skipped["file"]] == [f"trap.{ending}"]
    with pytest.raises(InputError):
        read_events(tmp_path / f"trap.{ending}")
    assert not (tmp_path / "sprung").exists()


@pytest.mark.parametrize("channels", ["U N E", "HNZ HN2 HN3"])
def test_other_names_for_three_components(channels):
    plain, other = (
        draw_windows(table_of(30, 90), stream, window_s=10)
        for stream in (record(), renamed(record(), *channels.split()))
    )
    np.testing.assert_array_equal(other.X, plain.X)


def test_nothing_that_holds_ground_motion_vanishes(model, tmp_path):
    health = relabelled(renamed(record(), "LCE", "VM1", "VM2"), sampling_rate=1)
    for name in ("N.ABCH", "N.DEFH"):
        for trace in relabelled(record(), network="", station=name):
            trace.write(str(tmp_path / f"{trace.id}.sac"), "SAC")
    write(record() + health, tmp_path / "logger")
    write(relabelled(renamed(record(), "HHU", "HHV", "HHW"), station="TRI"), tmp_path / "triaxial")
    (tmp_path / ".DS_Store").write_text("A file manager's notes.")
    (tmp_path / "loop").symlink_to(tmp_path)
    found = model.classify(tmp_path)
    assert found.to_dataframe()["station"].tolist() == ["N.ABCH", "N.DEFH", "XX.A"] * 2
    assert found.skipped["station"].tolist() == ["XX.TRI"] * 3
    assert found.skipped["reason"][0].startswith("XX.TRI..HHU is not used")
    assert found.to_catalog()[0].picks[0].waveform_id.station_code == "N.ABCH"
    assert len(model.classify(tmp_path, station="N.DEFH")) == 2
    assert len(read_windows(table_of(30, 90, station="N.ABCH"), tmp_path).X) == 2


def test_two_sensors_are_told_apart_by_the_picks_and_count_once(model):
    both = record() + renamed(record(seed=1), "HNZ", "HNN", "HNE")
    twice = model.classify(record() + renamed(record(), "HNZ", "HNN", "HNE"))
    scores = twice.compare(table_of(30)).scores()
    assert (len(twice), scores["found"], scores["new"]) == (4, 1, 1)
    picks = table_of(30, 33, 90, 93, phase=[*"PSPS"], station=["XX.A..HNZ", "XX.A..HHE"] * 2)
    chosen, expected = cut_records(picks, both), cut_records(picks, record(seed=1))
    np.testing.assert_array_equal(chosen[0].samples, expected[0].samples)


def test_a_servers_gap_value_is_a_gap(model):
    stream = changed(record(), lambda x: np.where(np.arange(12000) // 200 == 30, -(2**31), x))
    found = model.classify(changed(stream, lambda x: x.astype(np.int32)))
    assert onsets(found.to_dataframe()) == BOTH and list(found.skipped["reason"]) == ["gap"]


@pytest.mark.parametrize("rate", [99.95, 100.05])
def test_a_clock_that_is_slightly_off_moves_no_event(model, rate):
    times = np.array([100, 1500, 3000])
    stream = record(times, 3100, start=START + 60)
    late = table_of(*60 + times * 100 / rate, label="quake")
    found = model.classify(relabelled(stream, sampling_rate=rate))
    assert len(found.compare(late[["time"]], tolerance_s=0.2).found) == 3
    windows = type_windows(late, stream, sampling_rate=100, n_background=0)
    assert windows.dropped.empty and type_windows(late, stream).sampling_rate == 100


@pytest.mark.parametrize("n_jobs", [1, 2])
def test_hours_whose_file_would_not_open_are_tried_again(n_jobs, tmp_path, monkeypatch):
    (waves := tmp_path / "waves").mkdir()
    write(record(), waves / "a")
    for trace in relabelled(record(), station="B"):
        trace.write(str(waves / f"b{trace.stats.channel}"), "SAC")
    write(relabelled(record(), station="C"), waves / "c")
    read = waveforms._read_whole

    def only_headers(path, **options):
        if path.name != "a" and not options.get("headonly"):
            raise OSError(errno.EIO, "Input/output error")
        return read(path, **options)

    with monkeypatch.context() as patch:
        patch.setattr(waveforms, "_read_whole", only_headers)
        first = scan(MODEL, waves, tmp_path / "out", n_jobs=n_jobs)
    assert (len(first.detections), first.n_scanned) == (2, 2) and "unfinished" in first.notes[0]
    assert "Input/output error" in (tmp_path / "out/skipped.csv").read_text()
    second = scan(MODEL, waves, tmp_path / "out", n_jobs=n_jobs)
    assert (len(second.detections), second.n_scanned, second.n_reused) == (6, 4, 2)
    assert second.detections.skipped.empty


def test_times_in_the_wrong_zone_are_named_and_can_be_mended(tmp_path):
    times = 100 + 170 * np.arange(6)
    write(record(times, 9000, 20), tmp_path / "waves")
    table_of(*times + 7200).assign(time=lambda t: t["time"].str[:-1]).to_csv(tmp_path / "t")
    command = "train", "detect", "t", "--waveforms", "waves", "--out", "m"
    said = fewquake(*command, cwd=tmp_path).stdout
    assert "Warning: Most of the listed times fall on no signal" in said and "--zone=UTC+2" in said
    done = fewquake(*command, "--zone=UTC+2", cwd=tmp_path)
    assert done.returncode == 0 and "Warning" not in done.stdout and not done.stderr
    assert "Read t: 6 events, from 2024-03-01 11:00:41" in done.stdout
    with pytest.warns(UserWarning, match="no signal.*origin times"):
        draw_windows(table_of(*times - 40), tmp_path / "waves")


@pytest.mark.parametrize(
    ("kind", "name"), [("detect", "detector"), ("phases", "phases"), ("types", "types")]
)
def test_what_a_scan_writes_reads_back(kind, name, tmp_path):
    folder = STORED / kind
    arguments = folder / f"{name}.fewquake", folder / "record.mseed", tmp_path
    found = scan(*arguments, catalogue=folder / "detections.csv").detections
    table, ids = found.to_dataframe(), {trace.id for trace in obspy.read(arguments[1])}
    read = {"detect": read_events, "phases": read_picks, "types": read_types}[kind]
    for file in ("detections.csv", "detections.xml", "comparison.csv"):
        again = read(tmp_path / file)
        assert list(again["time"]) == list(table["time"]) and len(again) > 1
        assert list(again["station"]) == list(table["station"])
        if kind != "detect":
            assert list(again["label"].replace("", "unknown")) == list(table["label"])
        match = found.compare(tmp_path / file)
        assert match.missed.empty and len(match.found) == len(table)
    assert len(read_events(tmp_path / "skipped.csv")) == len(found.skipped)
    catalogue = load(tmp_path / "scan.fewquake").to_catalog()
    assert {pick.waveform_id.id for event in catalogue for pick in event.picks} <= ids


@pytest.fixture
def events(tmp_path):
    return simulate_sequence(15, 17, 10, before_s=5, after_s=10).write(tmp_path)


def test_what_a_run_writes_reads_back(events, tmp_path):
    result = filter_aftershocks(events, tmp_path / "out", review_budget=0.2)
    assert list(read_events(tmp_path / "out/decisions.csv")["label"]) == list(
        result.decisions["label"]
    )
    assert len(read_events(tmp_path / "out/answers.csv")) == len(result.model.answers_) > 0


def test_two_jobs_never_share_a_report(events, tmp_path):
    write(record(), tmp_path / "record")
    jobs = {
        "scan": lambda out: scan(MODEL, tmp_path / "record", out),
        "aftershocks": lambda out: filter_aftershocks(events, out),
    }
    for first, second in (list(jobs), list(jobs)[::-1]):
        report = jobs[first](tmp_path / first).report
        before = report.read_bytes()
        with pytest.raises(InputError, match=f"results of fewquake {first}"):
            jobs[second](tmp_path / first)
        assert report.read_bytes() == before


def test_a_run_remembers_its_tables_zone(events, tmp_path):
    rows = pd.read_csv(events, dtype=str)
    local = pd.to_datetime(rows.pop("time")).dt.tz_localize(None) + pd.Timedelta(hours=9)
    rows.assign(when=local)[:-2].to_csv(events, index=False)
    filter_aftershocks(TableFile(events, {"time": "when"}, "+09:00"), tmp_path / "out")
    rows.assign(when=local).to_csv(events, index=False)
    result = filter_aftershocks(events, tmp_path / "out")
    assert result.n_new == 2 and result.decisions["label"].notna().all()


def test_a_late_fault_costs_only_its_own_row(events, tmp_path, monkeypatch):
    monkeypatch.setattr(aftershocks, "_BATCH", 3)
    slow, doubled = (tmp_path / name for name in pd.read_csv(events)["file"][-3:-1])
    write(obspy.read(slow).decimate(4, no_filter=True), slow)
    write(obspy.read(doubled) + relabelled(obspy.read(doubled), location="10"), doubled)
    reasons = list(filter_aftershocks(events, tmp_path / "out").decisions["reason"].fillna(""))
    assert "too low" in reasons[-3] and "several sensors" in reasons[-2] and not reasons[-1]


@pytest.mark.parametrize(("error_s", "is_kept"), [(0.8, True), (0.8, False), (7, False)])
def test_a_dropped_event_that_is_picked_again_has_one_decision(events, error_s, is_kept, tmp_path):
    rows = pd.read_csv(events, dtype=str)
    wrong = rows.tail(1).assign(
        time=lambda r: pd.to_datetime(r["time"]) - pd.Timedelta(seconds=error_s)
    )
    pd.concat([rows[:-1], wrong]).to_csv(events, index=False)
    first = filter_aftershocks(events, tmp_path / "out").decisions
    assert first["decided_by"].iloc[-1] == "dropped"
    pd.concat([rows, wrong[: int(is_kept)]]).to_csv(events, index=False)
    for _ in range(2):
        decisions = filter_aftershocks(events, tmp_path / "out").decisions
        assert len(decisions) == len(first) and decisions["decided_by"].iloc[-1] != "dropped"
    assert not list(tmp_path.glob("out/*edited*"))


@pytest.mark.parametrize("swell", [0, 1e3, 1e5])
@pytest.mark.parametrize("spike", [1e4, 1e7])
def test_a_spike_does_not_pass_the_snr_rule(swell, spike, tmp_path):
    stream = changed(record(()), lambda x: x + swell * np.sin(np.arange(12000) / 100))
    stream[0].data[6200] += spike
    write(stream, tmp_path / "waves")
    assert read_windows(table_of(60), tmp_path / "waves").events["snr"][0] < 1.5
    assert Preprocessing().snr([stream[0].data[3000:9000]], 100)[0] < 1.5


def test_true_and_false_are_phase_labels_and_a_huge_dictionary_is_refused():
    X, y = np.random.default_rng(0).normal(size=(24, 200)), np.arange(24) % 2 == 0
    assert PhaseClassifier(20).fit(X, y).predict(X).dtype == bool
    with pytest.raises(InputError, match="n_atoms .* at most"):
        PhaseClassifier(20, n_atoms=10**9).fit(X, y)

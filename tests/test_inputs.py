"""Untidy files give the tidy files' result, for every method, in Python and by command."""

import numpy as np
import obspy
import pandas as pd
import pytest
from obspy import Stream
from obspy.io.quakeml.core import _validate
from processes import fewquake
from untidy import (
    FAULTS,
    START,
    changed,
    onsets,
    record,
    relabelled,
    write,
    write_examples,
    write_table,
)

from fewquake import InputError, load, read_windows
from fewquake.scanning import scanner

OPTIONS = {
    "detect": [],
    "phases": ["--max-freq-hz", "10"],
    "types": ["--max-freq-hz", "10", "--window-s", "15", "--n-steps", "40"],
}
BOTH = pytest.approx([30, 90], abs=0.6)


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    write_examples(folder := tmp_path_factory.mktemp("examples"))
    return folder


@pytest.fixture(scope="module", params=OPTIONS)
def model_file(request, examples):
    job = request.param
    options = ["--waveforms", "waves", "--out", job, *OPTIONS[job]]
    done = fewquake("train", job, f"{job}.txt", *options, cwd=examples)
    assert done.returncode == 0 and not done.stderr, done.stderr
    assert "README" in done.stdout
    return examples / job


@pytest.fixture(scope="module")
def model(model_file):
    return load(model_file)


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_moves_no_event(model, fault):
    make, reason = FAULTS[fault]
    stream = make()
    before, found = stream.copy(), model.classify(stream)
    assert onsets(found.to_dataframe()) == BOTH
    assert [reason in text for text in found.skipped["reason"]] == [True] * bool(reason)
    assert onsets(found.skipped.assign(label="")) == pytest.approx([55] * bool(reason), abs=0.2)
    for ours, fresh in zip(stream, before, strict=True):
        np.testing.assert_array_equal(ours.data, fresh.data)


def test_a_huge_burst_spoils_nothing_later(model):
    loud, calm = (record((30, 400), 440, sizes=(size, 12)) for size in (1e7, 12))
    after, plain = (model.classify(s).to_dataframe().tail(1) for s in (loud, calm))
    assert after["time"].item() == plain["time"].item()
    assert after["score"].item() == pytest.approx(plain["score"].item(), abs=1e-3)


@pytest.mark.parametrize(
    ("stream", "message"),
    [
        (Stream(), "the stream is empty"),
        (record((), 1), r"only 1 s without a gap, of the [\d.]+ s needed"),
        (record(rate=10), "sampled at 10 Hz, and the band needs 20 Hz"),
        (record()[1:], "no Z component"),
        (changed(record()[:1], np.zeros_like) + record()[1:], "HHZ is flat"),
    ],
    ids=["empty", "short", "slow", "horizontal", "flat"],
)
def test_an_unusable_record_is_named(model, stream, message):
    with pytest.raises(InputError, match=message):
        model.classify(stream)


def test_exactly_one_window_gives_one_result(model):
    size = model._needs().window
    scores = model.annotate(changed(record((1,), rate=20), lambda x: x[:size]))
    assert all(len(trace) == size and np.ptp(trace.data) == 0 for trace in scores) and scores


@pytest.mark.parametrize("seed", range(3))
def test_files_pieces_and_threads_do_not_matter(model, seed, tmp_path, monkeypatch):
    rng = np.random.default_rng(seed)
    times = [*(60 * np.arange(9) + rng.uniform(20, 40, 9)), 586]
    stream = record(times, 600, seed=seed)
    whole = model.classify(stream).to_dataframe()
    assert onsets(whole) == pytest.approx(times, abs=0.6)
    cuts = np.r_[0, np.sort(rng.integers(1, 60_000, 4)), 60_000] / 100
    for low, high in zip(cuts[:-1], cuts[1:], strict=True):
        write(stream.slice(START + low, START + high - 0.01), tmp_path / str(rng.integers(1e9)))
    monkeypatch.setattr(scanner, "_PIECE_S", int(rng.integers(40, 200)))
    monkeypatch.setattr(model, "n_jobs", 1 + seed)
    in_pieces = model.classify(tmp_path).to_dataframe()
    # Scores are kept to four decimals, and rounding may tip the last of them.
    pd.testing.assert_frame_equal(in_pieces, whole, atol=1.1e-4)


def write_late_sac(stream, folder):
    """One second early, with 1000 in the millisecond field."""
    for trace in stream:
        path = folder / f"{trace.id}.sac"
        trace.stats.starttime -= 1
        trace.write(str(path), "SAC")
        with open(path, "r+b") as file:
            file.seek(4 * 75)
            file.write(np.int32(1000).tobytes())


def test_the_scan_command_on_a_folder_of_every_fault(model_file, tmp_path):
    (waves := tmp_path / "waves").mkdir()
    for number, (make, _) in enumerate(FAULTS.values()):
        write(relabelled(make(), station=f"F{number}"), waves / f"{number}.mseed")
    write_late_sac(relabelled(record(), station="SAC"), waves)
    together = relabelled(record(), station="TWO") + relabelled(record()[:1], station="LACKS")
    write(together + relabelled(record(), station="TWO", location="10"), waves / "together")
    (waves / "=1+1 <b>Séisme 地震").write_text("A stray note.")
    (waves / "cut").write_bytes((waves / "0.mseed").read_bytes()[:6000])
    (waves / "link").symlink_to("nowhere")

    done = fewquake("scan", model_file, "waves", "--out", "o", cwd=tmp_path)
    assert done.returncode == 0 and not done.stderr, done.stderr
    found, skipped = (pd.read_csv(tmp_path / f"o/{name}.csv") for name in ("detections", "skipped"))
    does_without_horizontals = "uncertainty_s" in found  # As a scan by onsets does.
    assert found["sensor"].nunique() == len(FAULTS) + 3 + does_without_horizontals
    for sensor, own in found.groupby("sensor"):
        assert onsets(own) == BOTH, sensor
    names = [name.rpartition("/")[2] for name in skipped["file"].dropna()]
    assert names == ["=1+1 <b>Séisme 地震", "cut", "link"]
    assert skipped["station"].count() == 1 + sum(bool(reason) for _, reason in FAULTS.values())
    assert "<b>Séisme" not in (tmp_path / "o/report.html").read_text(encoding="utf-8")
    assert _validate(tmp_path / "o/detections.xml")
    assert len(obspy.read_events(tmp_path / "o/detections.xml")) == len(onsets(found))


def test_the_aftershocks_command_on_every_fault(examples, tmp_path):
    """Each record has two aftershocks, and a row at 60 s with only its fault, or noise."""
    rows = []
    for number, (make, _) in enumerate(FAULTS.values()):
        for trace in (stream := make()):
            trace.stats.starttime += 1000 * number
        write(stream, path := tmp_path / f"{number}.mseed")
        rows += [(START + 1000 * number + s, "", str(path)) for s in (30, 59, 90)]
    write_table(rows, tmp_path / "later.txt")
    window = ["--before-s", "8", "--after-s", "12", "--max-freq-hz", "5", "--waveforms", "waves"]
    for table in ("aftershocks.txt", tmp_path / "later.txt"):
        done = fewquake("aftershocks", table, *window, "--out", tmp_path / "o", cwd=examples)
        assert done.returncode == 0 and not done.stderr, done.stderr
    decided = pd.read_csv(tmp_path / "o/decisions.csv")
    labels = decided["label"].fillna(-1).to_numpy(copy=True).reshape(-1, 3)
    for (name, (_, reason)), own, why in zip(
        FAULTS.items(), labels, decided["reason"][1::3], strict=True
    ):
        if name == "clipped":  # It is kept, but its waveform really is another.
            own[::2] = own[::2] >= 0
        assert own.tolist() == [1, -1, 1] and (reason or "SNR") in why, name


def test_windows_for_fewsig_ignore_a_spike(tmp_path):
    events = pd.DataFrame({"time": [pd.Timestamp(str(START + 59))]})
    for name in ("tidy", "spike"):
        write(FAULTS[name][0](), tmp_path / name)
    tidy, spike = (read_windows(events, tmp_path / name).events for name in ("tidy", "spike"))
    assert spike["snr"][0] == pytest.approx(tidy["snr"][0], rel=0.02)

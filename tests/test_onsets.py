"""A scan by onsets, on the records that are hard for it, and what a user can teach it."""

import copy

import numpy as np
import obspy
import pandas as pd
import pytest
from obspy import Stream, Trace, UTCDateTime
from processes import fewquake
from scipy import signal

from fewquake import (
    InputError,
    PhaseClassifier,
    ShapeletDetector,
    draw_windows,
    load,
    scan,
    simulate_phases,
    simulate_record,
    train_detector,
    train_phases,
)
from fewquake.data.tasks import ridgecrest_task
from fewquake.io.times import epoch_seconds, utc_times
from fewquake.scanning import scanner

START = UTCDateTime(2024, 3, 1)


def as_stream(samples):
    header = {"network": "XX", "station": "SIM", "sampling_rate": 100, "starttime": START}
    return Stream(
        [Trace(row, header | {"channel": f"HH{c}"}) for row, c in zip(samples, "ZNE", strict=True)]
    )


def shaking(quakes, seconds=240, seed=0):
    """White noise with earthquakes, each given as its P time, its delay of S and its size."""
    rng, times = np.random.default_rng(seed), np.arange(100 * seconds) / 100
    samples, band = rng.normal(size=(3, len(times))), signal.butter(2, [2, 20], "band", fs=100)
    for p, delay, size in quakes:
        for at, decay, gains in (p, 1.2, [1, 0.5, 0.5]), (p + delay, 2, [1.2, 3, 3]):
            shape = (times >= at) * (1 + np.abs(times - at) / decay) ** -2
            samples += (
                size * np.c_[gains] * shape * signal.lfilter(*band, rng.normal(size=samples.shape))
            )
    return samples


def onsets(model, stream):
    table = model.classify(stream).to_dataframe().query("label != 'S'")
    return epoch_seconds(table["time"]) - START.timestamp


@pytest.fixture(scope="module", params=["detect", "phases"])
def saved(request, tmp_path_factory):
    path = tmp_path_factory.mktemp("onsets") / f"{request.param}.fewquake"
    record, picks = simulate_phases(5)
    if request.param == "phases":
        train_phases(picks, path, record)
    else:
        train_detector(picks.query("label == 'P'")[["time"]], path, record)
    return path


@pytest.fixture(scope="module")
def model(saved):
    return load(saved)


@pytest.mark.parametrize(
    "quakes",
    [
        pytest.param([(60, 12, 40)], id="a late S is no second event"),
        pytest.param([(60, 1.2, 40), (63, 1.2, 200)], id="three seconds apart"),
        pytest.param([(60, 5, 300), (78, 3, 150)], id="in a coda"),
        pytest.param([(60, 0.6, 30), (150, 20, 30)], id="very near and far"),
    ],
)
def test_each_earthquake_is_found_once(model, quakes):
    np.testing.assert_allclose(
        onsets(model, as_stream(shaking(quakes))), [q[0] for q in quakes], atol=0.3
    )


def test_a_clipped_main_shock_is_found(model):
    samples, times = shaking([]), np.arange(24000) / 100 - 60
    growth = np.clip(times, 0, 8) ** 2 * np.exp(-np.clip(times - 20, 0, None) / 15)
    samples += 3000 * growth * np.random.default_rng(1).normal(size=samples.shape)
    found = onsets(model, as_stream(np.clip(samples, -2e4, 2e4)))
    assert np.abs(found - 60).min() < 0.3 and len(found) <= 2


@pytest.mark.usefixtures("real_data")
def test_the_ridgecrest_main_shock_is_found(model):
    record, events = ridgecrest_task()[0]
    assert len(model.classify(record).compare(events.nlargest(1, "magnitude"), 1.5).found) == 1


def test_noise_alone_gives_nothing(model):
    assert not len(onsets(model, as_stream(shaking([], 3600))))


@pytest.mark.parametrize("rate", [40, 50, 200, 250])
@pytest.mark.parametrize("components", ["*", "Z"])
def test_other_rates_and_a_lone_vertical(model, rate, components):
    stream = as_stream(shaking([(60, 3, 40), (150, 6, 60)])).select(component=components)
    np.testing.assert_allclose(
        onsets(model, stream.resample(rate, window=None)), [60, 150], atol=0.3
    )


def test_the_vertical_takes_over_where_a_horizontal_is_dead(model):
    samples = shaking([(60, 3, 40), (150, 3, 40), (220, 3, 40)])
    samples[1, 12000:19000] = 7
    np.testing.assert_allclose(onsets(model, as_stream(samples)), [60, 150, 220], atol=0.3)
    (reason,) = model.classify(as_stream(samples)).skipped["reason"]
    assert reason == "only Z was scanned: XX.SIM..HHN is flat"


@pytest.mark.parametrize("gap_s", [(59, 61), (58.5, 59), (50, 59), (60.3, 80)])
def test_a_gap_in_a_horizontal_hides_no_onset_beside_it(model, gap_s):
    stream = as_stream(shaking([(60, 3, 60), (150, 3, 40)]))
    stream = stream[:2] + stream[2:].cutout(START + gap_s[0], START + gap_s[1])
    np.testing.assert_allclose(onsets(model, stream), [60, 150], atol=0.3)
    assert model.classify(stream).skipped["reason"].tolist() == ["only Z was scanned: gap"]


@pytest.mark.parametrize("lead_s", [3, 4, 6])
def test_a_foreshock_does_not_take_the_main_shock_for_its_s(model, lead_s):
    samples, times = shaking([(60 - lead_s, lead_s, 30)]), np.arange(24000) / 100 - 60
    growth = (times > 0) * np.exp(-np.clip(times - 10, 0, None) / 15)
    samples += 2e4 * growth * np.random.default_rng(1).normal(size=samples.shape)
    assert np.abs(onsets(model, as_stream(samples)) - 60).min() < 0.3


@pytest.mark.parametrize("saved", ["detect"], indirect=True)
def test_a_separation_that_is_given_is_kept(model, tmp_path):
    stream = as_stream(shaking([(60, 1.2, 40), (65, 1.2, 200)]))
    copy.copy(model).set_params(min_separation_s=8).save(tmp_path / "wide.fewquake")
    assert len(onsets(model, stream)) == 2
    assert len(onsets(load(tmp_path / "wide.fewquake"), stream)) == 1


@pytest.mark.parametrize(("job", "before_s", "after_s"), [("detect", 12, 16), ("phases", 2, 15)])
def test_short_event_files_train_a_model_that_scans(job, before_s, after_s, tmp_path):
    record, picks = simulate_phases(5)
    arrivals = picks.query("label == 'P'")[["time"]]
    times = map(UTCDateTime, epoch_seconds(arrivals["time"]))
    files = sum((record.slice(time - before_s, time + after_s) for time in times), Stream())
    if job == "detect":
        model = train_detector(arrivals, tmp_path / "m", files)[0]
    else:
        model = train_phases(picks.query("label != 'coda'"), tmp_path / "m", files)[0]
    np.testing.assert_allclose(onsets(model, as_stream(shaking([(60, 3, 60)]))), [60], atol=0.3)


def test_a_dead_horizontal_in_training_names_the_remedy(tmp_path):
    record, events = simulate_record(900, 6)
    record[2].data[:] = 0
    with pytest.raises(InputError, match="is flat. To use the vertical alone"):
        train_detector(events[["time"]], tmp_path / "m", record)


@pytest.mark.parametrize("rate", [40, 100, 250])
def test_pieces_and_workers_change_nothing(model, rate, monkeypatch):
    record = simulate_record(1500, 30, random_state=3)[0]
    record = record if rate == 100 else record.resample(rate, window=None)
    record[2].data[500 * rate : 800 * rate] = 0
    whole = copy.copy(model).set_params(n_jobs=1).classify(record)
    monkeypatch.setattr(scanner, "_PIECE_S", 173.37)
    parts = copy.copy(model).set_params(n_jobs=2).classify(record)
    pd.testing.assert_frame_equal(parts.candidates, whole.candidates, atol=2e-4)
    assert parts.skipped["reason"].tolist() == whole.skipped["reason"].tolist()
    lag = parts.skipped["end_time"] - whole.skipped["end_time"]
    assert lag.abs().max().total_seconds() < 1 / rate
    assert len(whole) > 10


def test_uncertainties_reach_every_file(saved, tmp_path):
    as_stream(shaking([(60, 3, 200), (150, 3, 12)])).write(tmp_path / "record.mseed")
    found = scan(saved, tmp_path / "record.mseed", tmp_path / "out").detections
    written = pd.read_csv(tmp_path / "out/detections.csv")["uncertainty_s"].tolist()
    assert written == load(tmp_path / "out/scan.fewquake").to_dataframe()["uncertainty_s"].tolist()
    for catalog in found.to_catalog(), obspy.read_events(tmp_path / "out/detections.xml"):
        assert [pick.time_errors.uncertainty for e in catalog for pick in e.picks] == written
    assert 0 < written[0] <= written[len(written) // 2] < 0.5


def test_the_windows_are_still_there(model):
    record = simulate_phases(4, random_state=2)[0]
    by_windows = copy.copy(model).set_params(by_onsets=False).classify(record)
    assert len(by_windows) and "uncertainty_s" not in by_windows.candidates
    assert len(model.annotate(record)) == (4 if isinstance(model, PhaseClassifier) else 1)


def test_overlapping_earthquakes_keep_their_own_s():
    times = START.timestamp + np.array([[0, 5], [2, 4], [4, 9], [5, 9]])
    table = pd.DataFrame({"time": utc_times(times[:, 0]), "end_time": utc_times(times[:, 1])})
    table = table.assign(label=list("PPSS"), score=1.0, sensor="XX.SIM..HH?")
    catalog = PhaseClassifier._result(table, 0.5, table[:0]).to_catalog()
    assert [[pick.time - START for pick in event.picks] for event in catalog] == [[0, 5], [2, 4]]


@pytest.mark.parametrize(
    "settings", [{"method": "published", "min_gain": 0}, {"min_freq_hz": 1, "max_freq_hz": 5}]
)
def test_other_methods_and_low_bands_go_by_windows(settings):
    record, events = simulate_record(900, 6)
    assert (
        not draw_windows(events, record, window_s=15)
        .fit(ShapeletDetector(**settings))
        ._uses_onsets()
    )


def with_hammering(quakes, times, seed):
    """A machine that starts as sharply as an earthquake does, at a pitch of its own."""
    samples, seconds = shaking(quakes, 1200, seed), np.arange(120_000) / 100
    band, rng = signal.butter(3, [4, 9], "band", fs=100), np.random.default_rng(seed)
    for time in times:
        shape = sum(
            gain * (seconds >= at) * np.exp(-np.abs(seconds - at) / 1.5)
            for at, gain in ((time, 1), (time + 2, 2))
        )
        samples += (
            rng.uniform(30, 60) * shape * signal.lfilter(*band, rng.normal(size=samples.shape))
        )
    return as_stream(samples)


@pytest.mark.parametrize("job", ["detect", "phases"])
def test_answers_teach_it_what_is_no_earthquake(job, tmp_path):
    quakes = [(60 + 110 * n, 2 + n % 4, 30 + 10 * n) for n in range(10)]
    record = with_hammering(quakes, np.arange(665, 1200, 55)[::2], 0)
    record.write(tmp_path / "record.mseed")
    rows = [(p + wait, wave) for p, s, _ in quakes[:5] for wait, wave in ((0, "P"), (s, "S"))]
    picks = pd.DataFrame([(START + time, wave) for time, wave in rows], columns=["time", "phase"])
    picks.to_csv(tmp_path / "picks.csv", index=False)

    def run(*arguments):
        done = fewquake(*arguments, cwd=tmp_path)
        assert done.returncode == 0, done.stderr
        return done.stdout

    train = "train", job, "picks.csv", "--waveforms", "record.mseed", "--out"
    run(*train, "first.fewquake")
    assert "to_check.csv" in run("scan", "first.fewquake", "record.mseed", "--out", "out")
    asked = pd.read_csv(tmp_path / "out/to_check.csv")
    seconds = epoch_seconds(pd.to_datetime(asked["time"])) - START.timestamp
    is_real = np.abs(seconds[:, None] - [quake[0] for quake in quakes]).min(axis=1) < 1
    asked.assign(answer=np.where(is_real, "Yes", "no")).to_csv(
        tmp_path / "out/to_check.csv", sep=";", index=False
    )
    said = run(*train, "second.fewquake", "--checked", "out/to_check.csv")
    assert f"and {(~is_real).sum()} rejected" in said

    later = with_hammering(quakes, np.arange(115, 1200, 110), 1)
    before, after = (onsets(load(tmp_path / f"{n}.fewquake"), later) for n in ("first", "second"))
    assert len(before) >= 16 and len(after) <= 12
    assert np.abs(after[:, None] - [quake[0] for quake in quakes]).min(axis=0).max() < 0.5
    with pytest.raises(InputError, match="table of questions"):
        train_detector(tmp_path / "out/to_check.csv", tmp_path / "third.fewquake", record)

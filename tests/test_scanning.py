"""Untidy continuous records give the tidy record's detections, or a message."""

import numpy as np
import obspy
import pandas as pd
import pytest
from obspy import Stream
from scipy import signal

from fewquake import InputError, ShapeletDetector, draw_windows, simulate_record
from fewquake.io import waveforms
from fewquake.scanning import scanner
from fewquake.shapelets.baselines import AutocorrelationDetector, StaLtaDetector, TemplateDetector

START = obspy.UTCDateTime("2024-03-01T10:59:01.013")  # The record spans a whole hour's edge.


def record(onsets=(30, 90), seconds=120, rate=100, sizes=(12,)):
    """Noise with an offset, and decaying bursts."""
    rng, t = np.random.default_rng(0), np.arange(seconds * 200) / 200
    samples = rng.normal(size=(3, len(t)))
    for onset, size in zip(onsets, np.resize(sizes, len(onsets)), strict=True):
        decay = np.exp(-np.maximum(t - onset, 0) / 2.5) * (t >= onset)
        samples += size * decay * rng.normal(size=samples.shape)
    samples = signal.resample_poly(samples, rate, 200, axis=1)
    header = {"network": "XX", "station": "A", "sampling_rate": rate, "starttime": START}
    return Stream(
        [
            obspy.Trace(100 * row + 5000, {**header, "channel": f"HH{letter}"})
            for row, letter in zip(samples, "ZNE", strict=True)
        ]
    )


def onsets(found):
    return [time.timestamp() - START.timestamp for time in found.to_dataframe()["time"]]


def spans(found):
    times = found.skipped[["time", "end_time"]].map(lambda t: t.timestamp() - START.timestamp)
    return [
        (round(a), round(b), reason)
        for a, b, reason in zip(*times.T.values, found.skipped["reason"], strict=True)
    ]


def changed(stream, change):
    for trace in stream:
        trace.data = change(trace.data)
    return stream


@pytest.fixture(scope="module")
def windows():
    return draw_windows(*simulate_record()[::-1])


@pytest.fixture(scope="module")
def model(windows):
    return ShapeletDetector(random_state=0).fit(windows.X, windows.y)


def test_each_event_once_and_the_stream_unchanged(model):
    stream = record()
    found = model.classify(stream)
    assert onsets(found) == pytest.approx([30, 90], abs=0.3) and found.skipped.empty
    assert stream == record()


def test_several_events_in_one_window(model):
    assert onsets(model.classify(record((35, 47, 59)))) == pytest.approx([35, 47, 59], abs=0.3)


def test_five_minute_windows_separate_events_too():
    long = draw_windows(*simulate_record(4 * 3600, 12)[::-1], window_s=300)
    model = ShapeletDetector(random_state=0).fit(long.X, long.y)
    found = model.classify(record((30, 90, 200, 590), seconds=610))
    assert onsets(found) == pytest.approx([30, 90, 200, 590], abs=0.3)


@pytest.mark.parametrize("kind", ["split", "masked", "nan", "zeros", "interpolated"])
def test_a_gap_is_skipped_and_moves_nothing(model, kind):
    stream, inside = record(), (np.arange(12000) >= 5500) & (np.arange(12000) < 6500)
    if kind in ("split", "masked"):
        stream = stream.cutout(START + 54.99, START + 65)
        stream = stream.merge() if kind == "masked" else stream
    elif kind == "interpolated":
        stream = changed(stream, np.int32).cutout(START + 54.99, START + 65)
        stream.merge(fill_value="interpolate")
    else:
        changed(stream, lambda x: np.where(inside, np.nan if kind == "nan" else 0, x))
    found = model.classify(stream)
    assert onsets(found) == pytest.approx([30, 90], abs=0.3) and spans(found) == [(55, 65, "gap")]
    assert [round(trace.stats.endtime - START) for trace in model.annotate(stream)] == [55, 120]


def test_a_gap_of_days_is_one_row(model):
    later = record()
    for trace in later:
        trace.stats.starttime += 3 * 86400
    found = model.classify(later + record())
    assert len(found) == 4 and spans(found) == [(120, 3 * 86400, "gap")]


@pytest.mark.parametrize("offset_s", [0, 0.002])  # The second is half a sample off the clock.
def test_fragments_in_any_order_with_duplicates(model, offset_s):
    whole = record()
    for trace in whole:
        trace.stats.starttime += offset_s
    first = whole[0].stats.starttime
    parts = [t.slice(first + s / 5, first + s / 5 + 0.19) for t in whole for s in range(600)]
    parts += parts[100:200]
    shuffled = Stream([parts[i] for i in np.random.default_rng(0).permutation(len(parts))])
    found = model.classify(shuffled)
    assert found.to_csv() == model.classify(whole).to_csv() and found.skipped.empty


def test_a_conflicting_overlap_is_skipped(model):
    other = changed(record()[:1].slice(START + 55, START + 65).copy(), lambda x: x + 900)
    found = model.classify(record() + other)
    assert onsets(found) == pytest.approx([30, 90], abs=0.3)
    assert spans(found) == [(55, 65, "overlapping records of XX.A..HHZ disagree")]


@pytest.mark.parametrize("rate", [20, 40, 50, 200, 250])
def test_other_rates(model, rate):
    assert onsets(model.classify(record(rate=rate))) == pytest.approx([30, 90], abs=0.3)


def test_a_rate_that_changes_or_is_nearly_right(model):
    stream = record().slice(None, START + 59.99) + record(rate=200).slice(START + 60)
    stream[0].stats.sampling_rate = 99.99999
    assert onsets(model.classify(stream)) == pytest.approx([30, 90], abs=0.3)


@pytest.mark.parametrize("names", [("ehz", "eh1", "eh2"), ("UD", "NS", "EW")])
def test_other_channel_names_in_any_order(model, names):
    stream = record()
    for trace, name in zip(stream, names, strict=True):
        trace.stats.channel = name
    assert onsets(model.classify(stream[::-1])) == onsets(model.classify(record()))


def test_stations_are_scanned_apart_and_a_lacking_one_is_named(model):
    second, vertical_only = record((60,)), record()[:1]
    for trace in second:
        trace.stats.station = "B"
    vertical_only[0].stats.station = "C"
    stream = record() + second + vertical_only
    found = model.classify(stream)
    assert found.to_dataframe()["station"].tolist() == ["XX.A", "XX.B", "XX.A"]
    assert found.skipped["station"].tolist() == ["XX.C"]
    assert "no N or E component" in found.skipped["reason"][0]
    assert len(model.classify(stream, station="B")) == 1


@pytest.mark.parametrize(
    "change",
    [
        lambda x: 1e-9 * x,
        lambda x: 1e-20 * x,
        lambda x: 1e9 * x,
        lambda x: (x + 1e8).astype(np.int32),
        lambda x: x + 1e6 * (np.arange(len(x)) == 6000),
        lambda x: x + 3000 * (np.arange(len(x)) == 6000),
        lambda x: np.clip(x, 4600, 5400),
    ],
    ids=["m/s", "tiny", "huge", "offset", "spike", "small spike", "clipped"],
)
def test_units_spikes_and_clipping_change_no_decision(model, change):
    assert onsets(model.classify(changed(record(), change))) == pytest.approx([30, 90], abs=0.3)


def test_a_huge_burst_is_found_and_spoils_nothing_later(model):
    found = model.classify(record((30, 200), 240, sizes=(1e7, 12)))
    assert onsets(found) == pytest.approx([30, 200], abs=0.8)
    calm = model.classify(record((30, 200), 240))
    assert found.to_dataframe()["score"][1] == calm.to_dataframe()["score"][1]


def test_a_small_forerunner_does_not_take_a_main_shocks_onset(model):
    found = model.classify(record((26, 30), sizes=(6, 1e4)))
    assert onsets(found) == pytest.approx([30], abs=0.6)


def test_exactly_one_window(model):
    assert onsets(model.classify(record((10,), 30))) == pytest.approx([10], abs=0.3)


def flat_north(level):
    stream = record()
    stream[1].data[:] = level
    return stream


@pytest.mark.parametrize(
    ("stream", "message"),
    [
        (Stream(), "the stream is empty"),
        (record((5,), 20), "only 20 s without a gap, of the 30 s needed"),
        (record(rate=10), "sampled at 10 Hz, and the band needs 20 Hz"),
        (record()[:1], "no N or E component"),
        (flat_north(7), "HHN is flat"),
        (flat_north(0), "HHN is flat"),
        (changed(record(), lambda x: x * np.nan), "30 s without a gap are needed"),
        (np.ones((3, 600)), "use predict"),
    ],
    ids=["empty", "short", "slow", "vertical", "flat", "zero", "nan", "array"],
)
def test_an_unusable_record_gets_a_message(model, stream, message):
    with pytest.raises(InputError, match=message):
        model.classify(stream)


@pytest.mark.parametrize("seed", range(3))
def test_pieces_threads_and_files_do_not_matter(model, seed, monkeypatch, tmp_path):
    rng = np.random.default_rng(seed)
    stream = simulate_record(1500, 40, start=START, random_state=seed)[0]
    whole = model.classify(stream).candidates
    cuts = np.r_[0, np.sort(rng.integers(1, 150_000, 4)), 150_000]
    for low, high in zip(cuts[:-1], cuts[1:], strict=True):
        part = stream.slice(START + low / 100, START + (high - 1) / 100)
        part.write(tmp_path / f"{rng.integers(1e9)}.mseed", reclen=512)
    monkeypatch.setattr(scanner, "_PIECE_S", int(rng.integers(40, 400)))
    monkeypatch.setattr(waveforms, "_BLOCK_BYTES", 8192)
    monkeypatch.setattr(model, "n_jobs", 1 + seed)
    found = model.classify(tmp_path)
    pd.testing.assert_frame_equal(found.candidates, whole)
    assert len(whole) > 20 and found.skipped.empty


def test_stray_and_truncated_files_are_named(model, tmp_path):
    record().write(tmp_path / "good.mseed")
    (tmp_path / "README").write_text("notes")
    (tmp_path / "short.mseed").write_bytes((tmp_path / "good.mseed").read_bytes()[:6000])
    found = model.classify(tmp_path)
    assert onsets(found) == pytest.approx([30, 90], abs=0.3)
    assert [name.rpartition("/")[2] for name in found.skipped["file"]] == ["README", "short.mseed"]


def test_an_sds_archive(model, tmp_path):
    for trace in record():
        folder = tmp_path / "2024/XX/A" / f"{trace.stats.channel}.D"
        folder.mkdir(parents=True)
        trace.write(str(folder / f"{trace.id}.D.2024.061"), "MSEED")
    found = model.classify(tmp_path)
    assert found.to_csv() == model.classify(record()).to_csv() and found.skipped.empty


def test_annotate_equals_predict_on_the_same_window(model):
    stream = record((10,), 30, rate=20)
    expected = model.predict_proba([[trace.data for trace in stream]])[0, 1]
    np.testing.assert_allclose(model.annotate(stream)[0].data, expected, rtol=1e-6)


def test_the_baselines_give_the_same_kind_of_result(model, windows):
    stream = record()
    for trace in stream:  # The second event repeats the first.
        trace.data[8900:10000] = trace.data[2900:4000]
    stream.cutout(START + 60, START + 61)
    trigger = StaLtaDetector().fit(windows.X, windows.y)
    assert onsets(trigger.classify(changed(stream.copy(), lambda x: 1e-12 * x))) == pytest.approx(
        [30, 90], abs=0.3
    )

    own = draw_windows([START + 30, START + 90], stream, window_s=12)
    templates = TemplateDetector().fit(own.X, own.y).classify(stream)
    assert onsets(templates) == pytest.approx([30, 90], abs=0.3)
    assert list(templates.to_dataframe()) == list(model.classify(stream).to_dataframe())


def test_autocorrelation_finds_only_what_repeats():
    stream = record((30, 60, 90))
    stream[0].data[8950:9600] = stream[0].data[2950:3600]
    assert onsets(AutocorrelationDetector(threshold=0.95).classify(stream)) == pytest.approx(
        [30, 90], abs=2
    )

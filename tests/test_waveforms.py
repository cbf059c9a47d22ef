"""Untidy waveform files give the clean record's window, or a row with the reason."""

import struct

import numpy as np
import pandas as pd
import pytest
from obspy import Stream, Trace, UTCDateTime

from fewquake import InputError, Preprocessing, read_windows

START = UTCDateTime("2023-12-31T23:59:28")  # The first event straddles the new year.
EVENTS = pd.DataFrame({"time": pd.to_datetime([str(START + 30), str(START + 90)])})


def record(rate=100, channels=("HHZ", "HHN", "HHE"), station="AAA"):
    """One band-limited ground motion, sampled at any rate, with events at 30 s and 90 s."""
    rng, t = np.random.default_rng(0), np.arange(round(120 * rate)) / rate
    envelope = 1 + 30 * sum(np.exp(-(((t - onset - 4) / 2) ** 2)) for onset in (30, 90))
    header = {"network": "XX", "station": station, "starttime": START, "sampling_rate": rate}
    stream = Stream()
    for channel in channels:
        waves = np.sin(2 * np.pi * (rng.uniform(1, 6, (20, 1)) * t + rng.random((20, 1))))
        stream += Trace(
            (1e5 + 100 * envelope * waves.sum(axis=0)).astype(np.int32),
            {**header, "channel": channel},
        )
    return stream


def cut(folder, *streams, **options):
    for number, stream in enumerate(streams):
        stream.write(folder / f"{number}.mseed", format="MSEED")
    options = {
        "preprocessing": Preprocessing(10, 10),
        "sampling_rate": 40,
        "components": "ZNE",
        **options,
    }
    return read_windows(EVENTS, folder, **options)


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    X = cut(tmp_path_factory.mktemp("clean"), record()).X
    assert X.shape == (2, 3, 800)
    return X


@pytest.mark.parametrize(
    "channels", [("EHZ", "EH1", "EH2"), ("UD", "NS", "EW"), ("hhz", "hhn", "hhe")]
)
def test_channel_names_in_any_order(channels, clean, tmp_path):
    np.testing.assert_array_equal(cut(tmp_path, record(channels=channels)[::-1]).X, clean)


def test_fragments_duplicates_and_strays(clean, tmp_path):
    whole = record()
    pieces = [
        whole.slice(START + at, START + at + 4)
        for at in np.random.default_rng(0).permutation(40) * 3
    ]
    (tmp_path / "README").write_text("notes")
    whole.write(str(tmp_path / "stray.pickle"), format="PICKLE")
    windows = cut(tmp_path, *pieces, pieces[0])
    np.testing.assert_array_equal(windows.X, clean)
    assert set(windows.skipped) == {str(tmp_path / "README"), str(tmp_path / "stray.pickle")}


@pytest.mark.parametrize("rate", [20, 40, 99.99999, 200, 250])
def test_other_rates_keep_their_timing(rate, clean, tmp_path):
    X = cut(tmp_path, record(rate)).X
    np.testing.assert_allclose(X[..., 30:-30], clean[..., 30:-30], atol=0.005 * np.abs(clean).max())


def test_a_rate_too_low_for_the_band(tmp_path):
    with pytest.raises(InputError, match="XX.AAA..HHZ .* sampled at 10 Hz"):
        cut(tmp_path, record(10))
    assert cut(tmp_path, keep_going=True).events["reason"].str.contains("10 Hz").all()


@pytest.mark.parametrize("fault", ["split", "nan", "zeros", "conflict", "flat", "missing"])
def test_a_fault_drops_only_its_event(fault, clean, tmp_path):
    stream, reason = record(), "gap in XX.AAA..HHN"
    for trace in stream:
        trace.data = trace.data.astype(float)
    north = stream[1]
    match fault:
        case "split":
            stream += north.slice(START + 33)
            north.trim(endtime=START + 32)
        case "nan" | "zeros":
            north.data[3200:3205] = np.nan if fault == "nan" else 0
        case "conflict":
            stream += north.slice(START + 30, START + 31).copy().normalize()
            reason = "disagree"
        case "flat":
            north.data[:5000], reason = 7, "HHN is flat"
        case "missing":
            north.trim(START + 60)
            reason = "no N component"
    windows = cut(tmp_path, stream)
    assert reason in windows.events["reason"][0]
    np.testing.assert_array_equal(windows.X, clean[1:])


def test_a_clipped_event_is_kept(tmp_path):
    stream = record()
    for trace in stream:
        trace.data = trace.data.clip(97_000, 103_000)
    assert len(cut(tmp_path, stream).X) == 2


def test_a_truncated_file_is_named_and_its_start_used(clean, tmp_path):
    record()[:1].write(tmp_path / "z", format="MSEED", reclen=512)
    (tmp_path / "z").write_bytes((tmp_path / "z").read_bytes()[: 512 * 25 + 200])
    windows = cut(tmp_path, components="Z")
    np.testing.assert_array_equal(windows.X, clean[:1, :1])
    assert "cut short" in windows.skipped[str(tmp_path / "z")]


def test_several_sensors_need_a_choice(clean, tmp_path):
    with pytest.raises(InputError, match=r"XX.AAA..HH\?, XX.AAA..HN\?, XX.BBB..HH\?"):
        cut(tmp_path, record() + record(station="BBB") + record(200, ("HNZ", "HNN", "HNE")))
    np.testing.assert_array_equal(cut(tmp_path, station="xx.aaa", channel="HH?").X, clean)


def test_an_sds_archive_across_midnight(clean, tmp_path):
    midnight = UTCDateTime(2024, 1, 1)
    for trace in record() + record(station="BBB"):
        for part in (trace.slice(endtime=midnight + 1.99), trace.slice(midnight + 2)):
            day, stats = part.stats.starttime, part.stats
            folder = tmp_path / f"{day.year}/XX/{stats.station}/{stats.channel}.D"
            folder.mkdir(parents=True)
            part.write(folder / f"{part.id}.D.{day.year}.{day.julday:03}", format="MSEED")
    np.testing.assert_array_equal(cut(tmp_path, station="AAA").X, clean)


def test_sac_with_1000_milliseconds(clean, tmp_path):
    for trace in record():
        trace.stats.starttime -= 1
        path = tmp_path / f"{trace.id}.sac"
        trace.write(str(path), format="SAC", byteorder="<")
        raw = bytearray(path.read_bytes())
        struct.pack_into("<i", raw, 4 * 75, 1000)  # nzmsec is word 75 of the header.
        path.write_bytes(raw)
    np.testing.assert_array_equal(cut(tmp_path).X, clean)


def test_times_in_another_zone_and_picks_at_another_station(clean, tmp_path):
    cut(tmp_path, record() + record(station="BBB"), station="AAA")
    events = EVENTS.assign(time=EVENTS["time"].dt.tz_convert("Etc/GMT-9"), station=["AAA", "BBB"])
    with pytest.raises(InputError, match="several stations"):
        read_windows(events, tmp_path)
    windows = read_windows(events, tmp_path, preprocessing=Preprocessing(10, 10), station="AAA")
    np.testing.assert_array_equal(windows.X, clean[:1])
    assert "at BBB" in windows.events["reason"][1]
    with pytest.raises(InputError, match="hold station AAA, BBB, from 2023-12-31"):
        read_windows(EVENTS, tmp_path, station="CCC")

"""Seeded properties of the table readers, the slice parser and the windows."""

import csv
import io

import numpy as np
import pandas as pd
import pytest
from obspy import Stream, Trace, UTCDateTime

from fewquake import InputError, read_events, read_picks, read_types
from fewquake.data.trace_sets import _location
from fewquake.io.cutting import cut_window
from fewquake.scanning.scanner import window_borders, window_starts

READERS = {
    read_events: {1: ["1", "1.0", "Yes", " TRUE "], 0: ["0", "no", "False"]},
    read_picks: {"P": ["P", "p ", "Pg"], "S": ["S", " s"]},
    read_types: {"séisme": ["séisme", " séisme"], "rock; fall, big": ["rock;  fall, big"]},
}


def written(rng, times, words, path):
    """Save the rows in one random style."""
    zone, layout = rng.choice(["", "Z", "+05:30", "-03:00"]), rng.choice(["T", " ", "columns"])
    separator = rng.choice([",", ";", "\t", "|"])
    stamps = (times.tz_convert(zone) if zone[1:] else times).strftime("%Y-%m-%d %H:%M:%S.%f")
    stamps = [text.replace(".", "," if separator == ";" else ".") + zone for text in stamps]
    if layout == "columns":
        rows = [
            ["Date", " time", "LABEL "],
            *([*s.split(), w] for s, w in zip(stamps, words, strict=True)),
        ]
    else:
        rows = [
            ["Time", " label"],
            *([s.replace(" ", layout), w] for s, w in zip(stamps, words, strict=True)),
        ]
    columns, text = rng.permutation(len(rows[0])), io.StringIO()
    text.write(rng.choice(["", "# exported\n", "Our events, by time and label\n\n"]))
    writer = csv.writer(text, delimiter=separator, lineterminator=rng.choice(["\n", "\r\n"]))
    for number in [0, *1 + rng.permutation(len(words))]:
        writer.writerows([[rows[number][c] for c in columns], *[[]] * (rng.random() < 0.2)])
    path.write_bytes(text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])))
    return path


@pytest.mark.parametrize("read", READERS, ids=lambda read: read.__name__)
def test_any_style_of_table_gives_the_same_rows(read, tmp_path):
    spellings = READERS[read]
    for seed in range(60):
        rng = np.random.default_rng(seed)
        times = pd.to_datetime(np.sort(rng.integers(0, 2e12, 8)), unit="ms", utc=True)
        labels = [list(spellings)[k] for k in rng.integers(2, size=8)]
        words = [rng.choice(spellings[label]) for label in labels]
        table = read(written(rng, times, words, tmp_path / "table"))
        assert table["time"].tolist() == list(times) and table["label"].tolist() == labels, seed


@pytest.mark.parametrize("read", READERS, ids=lambda read: read.__name__)
def test_a_damaged_table_is_read_or_refused_but_never_crashes(read, tmp_path):
    times, refused = pd.date_range("2024-03-01", periods=4, freq="31h", tz="UTC"), 0
    for seed in range(150):
        rng, words = np.random.default_rng(seed), next(iter(READERS[read].values()))[:1] * 4
        raw = bytearray((path := written(rng, times, words, tmp_path / "table")).read_bytes())
        for place in rng.integers(len(raw), size=rng.integers(1, 4)):
            raw[place] = rng.choice(list(b'\0\n",;:-9 \xff'))
        path.write_bytes(raw[: rng.integers(len(raw) // 2, 2 * len(raw))])
        try:
            assert read(path)["time"].is_monotonic_increasing
        except InputError as error:
            assert str(path) in str(error), seed
            refused += 1
    assert 0 < refused < 150


def test_any_text_after_a_dollar_is_whole_numbers_or_is_refused():
    rng, accepted = np.random.default_rng(0), 0
    pieces = ["1", "23", ":", ":", ",", "-", " ", ".", "e", "(", "None", "__import__", "$", "٣"]
    for _ in range(3000):
        text = "".join(rng.choice(pieces, rng.integers(1, 6)))
        try:
            array, place = _location(f"bucket0${text}")
        except InputError:
            continue
        accepted += 1
        assert array == "bucket0" and set(text) <= set("0123456789:,- "), text
        assert len(place) == text.count(",") + 1
    assert accepted > 100


def test_windows_cover_every_sample_and_keep_to_the_clock():
    rng = np.random.default_rng(0)
    for _ in range(300):
        window, first, overlap = rng.integers(2, 200), rng.integers(10**10), rng.uniform(0, 0.99)
        n, lead = window + rng.integers(0, 1000), rng.integers(1, 500)
        starts = window_starts(first, n, window, overlap)
        assert starts[0] == 0 and starts[-1] == n - window and (np.diff(starts) <= window).all()
        borders = window_borders(starts, window)
        assert (starts <= borders[:-1]).all() and (borders[1:] <= starts + window).all()
        longer = window_starts(first - lead, n + 2 * lead, window, overlap)
        assert set(starts[1:-1] + lead) <= set(longer)


def test_a_window_from_any_fragments_is_that_slice_of_the_record():
    for seed in range(40):
        rng = np.random.default_rng(seed)
        rate, start = rng.choice([20, 40, 100, 250]), UTCDateTime(rng.uniform(0, 2e9))
        samples, cuts = rng.normal(size=2000), np.r_[0, np.sort(rng.integers(2000, size=9)), 2000]
        header = {"sampling_rate": rate, "channel": "HHZ"}
        fragments = [
            Trace(samples[a : b + rng.integers(20)], header | {"starttime": start + a / rate})
            for a, b in rng.permutation(np.c_[cuts[:-1], cuts[1:]])
        ]
        first, size = rng.integers(1000), rng.integers(50, 1000)
        cut = cut_window(Stream(fragments), start + first / rate, size / rate, rate, "Z")[0]
        expected = samples[first : first + size]
        np.testing.assert_allclose(cut, expected - expected.mean(), atol=1e-9, err_msg=str(seed))

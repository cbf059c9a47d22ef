"""One tidy record, the ways in which users' copies of it differ, and examples to train on."""

import numpy as np
import obspy
import pandas as pd
from obspy import Stream
from scipy import signal

START = obspy.UTCDateTime("2024-03-01T10:59:01")  # The record spans a whole hour's edge.
S_DELAY = 3


def record(onsets=(30, 90), seconds=120, rate=100, *, sizes=(12,), hums=(), seed=0, start=START):
    """Noise with an offset, earthquakes with a P and an S, and ten-second hums."""
    rng, t = np.random.default_rng(seed), np.arange(seconds * 200) / 200
    samples = rng.normal(size=(3, len(t)))
    for onset, size in zip(onsets, np.resize(sizes, len(onsets)), strict=True):
        for delay, gains in (0, [1, 0.4, 0.4]), (S_DELAY, [0.6, 1.5, 1.5]):
            first = round(200 * (onset + delay))
            part = samples[:, first : first + 12_000]
            wave = np.outer(gains, np.exp(-t[: part.shape[1]] / 2)) * rng.normal(size=part.shape)
            part += size * wave
    for onset in hums:
        samples[:, 200 * onset :][:, :2000] += 5 * np.sin(2 * np.pi * 6 * t[:2000])
    samples = signal.resample_poly(samples, rate, 200, axis=1)
    header = {"network": "XX", "station": "A", "sampling_rate": rate, "starttime": start}
    return Stream(
        [
            obspy.Trace(100 * row + 5000, {**header, "channel": f"HH{letter}"})
            for row, letter in zip(samples, "ZNE", strict=True)
        ]
    )


def changed(stream, change):
    for trace in stream:
        trace.data = change(trace.data)
    return stream


def relabelled(stream, **header):
    for trace in stream:
        trace.stats.update(header)
    return stream


def renamed(stream, *channels):
    for trace, channel in zip(stream, channels, strict=True):
        trace.stats.channel = channel
    return stream[::-1]


def filled(value):
    return changed(record(), lambda x: np.where(np.arange(12000) // 500 == 11, value, x))


def fragments():
    parts = [t.slice(START + k / 5, START + k / 5 + 0.19) for t in record() for k in range(600)]
    parts += [part.copy() for part in parts[100:200]]
    return Stream([parts[i] for i in np.random.default_rng(0).permutation(len(parts))])


def disputed():
    return record() + changed(record()[:1].slice(START + 55, START + 60), lambda x: x + 900)


def with_gap():
    return record().cutout(START + 54.99, START + 60)


# Each keeps the events at 30 and 90 s. Those with a reason lose 55 to 60 s for that reason.
FAULTS = {
    "tidy": (record, ""),
    "split": (with_gap, "gap"),
    "masked": (lambda: with_gap().merge(), "gap"),
    "nan": (lambda: filled(np.nan), "gap"),
    "zeros": (lambda: filled(0), "gap"),
    "disputed": (disputed, "disagree"),
    "fragments": (fragments, ""),
    "twice": (lambda: record() + record(), ""),
    "nearly 100 Hz": (lambda: relabelled(record()[:1], sampling_rate=99.99999) + record()[1:], ""),
    **{f"{rate} Hz": (lambda rate=rate: record(rate=rate), "") for rate in (20, 40, 200, 250)},
    "12Z": (lambda: renamed(record(), "ehz", "eh1", "eh2"), ""),
    "UD": (lambda: renamed(record(), "UD", "NS", "EW"), ""),
    "m/s": (lambda: changed(record(), lambda x: 1e-9 * x), ""),
    "huge": (lambda: changed(record(), lambda x: 1e9 * x), ""),
    "offset": (lambda: changed(record(), lambda x: (x + 1e8).astype(np.int32)), ""),
    "spike": (lambda: changed(record(), lambda x: x + 1e6 * (np.arange(12000) == 6000)), ""),
    "clipped": (lambda: changed(record(), lambda x: np.clip(x, 3800, 6200)), ""),
}


def write(stream, path):
    """Save as miniSEED, which has no masks."""
    for trace in (stream := stream.split()):
        trace.data = np.ascontiguousarray(trace.data)
    stream.write(path, format="MSEED")


def write_table(rows, path):
    """As a spreadsheet abroad might save it: UTF-16, semicolons, decimal commas, out of order."""
    lines = ["Picks of March", "", " Date ; TIME ; Label ; File"]
    for time, label, *file in rows[::-1]:
        clock = time.strftime("%H:%M:%S,%f")
        lines += [f"{time.date};{clock}; {label} ;{''.join(file)}", ""]
    path.write_text("\r\n".join(lines), encoding="utf-16")


QUAKES, HUMS = 40 + 120 * np.arange(14), 100 + 120 * np.arange(0, 14, 2)
EARLIER = START - 86400


def write_examples(folder):
    """Untidy training records, and an untidy table of labels for each job."""
    sizes = np.geomspace(6, 40, 14)
    stream = record(QUAKES, 1800, sizes=sizes, hums=HUMS, seed=1, start=EARLIER)
    stream = changed(renamed(stream, "hhz", "hh1", "hh2"), lambda x: 1e-9 * x)
    stream[0].data[170_000] += 1
    (folder / "waves").mkdir()
    for name, (first, last) in {"b": (0, 900), "a": (880, 1720), "c": (1725, 1800)}.items():
        write(stream.slice(EARLIER + first, EARLIER + last), folder / "waves" / name)
    (folder / "waves/README").write_text("Notes on these records.")
    quakes, hums = ([EARLIER + float(s) for s in own] for own in (QUAKES, HUMS))
    tables = {
        "detect": [(t, "Yes") for t in quakes] + [(t, "no") for t in hums],
        "phases": [(t, "p") for t in quakes] + [(t + S_DELAY, "S") for t in quakes],
        "types": [(t, "earthquake") for t in quakes] + [(t, "hum") for t in hums],
        "aftershocks": [(t, "TRUE") for t in quakes] + [(t, "0.0") for t in hums],
    }
    for job, rows in tables.items():
        write_table(rows, folder / f"{job}.txt")


def onsets(table, start=START):
    """Seconds into the record of each event, which for phases is its P."""
    times = pd.to_datetime(table["time"][table["label"] != "S"])
    return [time.timestamp() - start.timestamp for time in times]

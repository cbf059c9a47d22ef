"""A catalogue that follows its data must end as the one that a single run makes."""

import logging
import signal
import subprocess
import sys
from pathlib import Path

import obspy
import pandas as pd
import pytest
from replay import ReplayServer, records_of
from test_catalogue import MODEL, NETWORK, write_archive
from untidy import record

from fewquake import catalogue, follow_catalogue, scan
from fewquake.io import waveforms
from fewquake.io.export import table_csv
from fewquake.network import seedlink

TABLES = ("events.csv", "picks.csv", "events.xml")


def tables(folder):
    return {name: (folder / name).read_text() for name in TABLES}


def part(stream, first_s, stop_s, stations="*"):
    first, last = NETWORK.start + first_s, NETWORK.start + stop_s - 0.01
    return stream.select(station=stations).slice(first, last)


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    write_archive(folder := tmp_path_factory.mktemp("whole"))
    found = catalogue(MODEL, folder / "archive", folder / "out", stations=NETWORK.stations)
    assert len(found.catalogue) >= 8
    return obspy.read(folder / "archive/*"), tables(folder / "out")


def test_growing_files_with_a_late_station_and_a_restart(whole, tmp_path, caplog):
    def grow(stream):
        for trace in stream:
            with open(tmp_path / "archive" / trace.id, "ab") as file:
                file.write(b"".join(records_of(trace)))

    def started():
        options = {"stations": NETWORK.stations, "poll_s": 0.01}
        return follow_catalogue(MODEL, tmp_path / "archive", tmp_path / "out", **options)

    def when_it_waits(note):
        if "at least 3 stations" in note.getMessage():
            grow(part(whole[0], 0, 450, "S0[345]"))
        return True

    (tmp_path / "archive").mkdir()
    grow(part(whole[0], 0, 450, "S0[12]"))
    caplog.set_level(logging.INFO, "fewquake")
    caplog.handler.addFilter(when_it_waits)
    early = next(following := started()).catalogue
    caplog.handler.removeFilter(when_it_waits)
    following.close()

    grow(part(whole[0], 450, 900, "S0[1-5]"))
    later = next(following := started()).catalogue
    assert len(early) >= 3 and later.compare(early.events).missed.empty
    grow(part(whole[0], 0, 900, "S06"))
    next(following)
    assert tables(tmp_path / "out") == whole[1]


def test_seedlink_with_a_dropped_line_a_silent_station_and_a_restart(whole, tmp_path, monkeypatch):
    monkeypatch.setattr(seedlink, "_PATIENCE_S", 1)

    def started():
        options = {"stations": NETWORK.stations, "start": NETWORK.start, "poll_s": 3}
        return follow_catalogue(MODEL, None, tmp_path, seedlink=server.address, **options)

    def caught_up(following):
        total = 512 * sum(map(len, server.rings.values()))
        for result in following:
            if sum(path.stat().st_size for path in tmp_path.glob("waveforms/*/*")) >= total:
                return result

    with ReplayServer() as server:
        server.release(part(whole[0], 0, 300) + part(whole[0], 300, 600, "S0[1-5]"))
        server.drop_at = 1000
        assert len(caught_up(following := started()).catalogue) >= 5 and server.n_connections > 1
        following.close()
        # The silent station comes back, and sends its backlog after its newest records.
        server.release(part(whole[0], 600, 900) + part(whole[0], 300, 600, "S06"))
        caught_up(following := started())
        following.close()
    assert tables(tmp_path) == whole[1]
    assert not obspy.read(tmp_path / "waveforms/*/*").get_gaps()


def test_a_server_that_is_down_is_tried_again(tmp_path):
    with ReplayServer() as server:
        receiver = seedlink.Receiver(server.address, ["XX.S01"], "*", 0, tmp_path, tmp_path / "s")
    assert "cannot connect" in receiver.receive(0.01)


def test_the_command_follows_a_table_of_picks_until_ctrl_c(tmp_path):
    picks = NETWORK.picks().drop(columns="truth")
    (tmp_path / "theirs.csv").write_text(table_csv(picks[: len(picks) // 2]))
    NETWORK.stations.to_csv(tmp_path / "stations.csv", index=False)
    options = "catalogue theirs.csv --stations stations.csv --out out --follow --poll-s 0.1"
    command = [Path(sys.executable).with_name("fewquake"), *options.split()]
    with subprocess.Popen(
        command,
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            assert any(line.startswith("Report:") for line in process.stdout)
            (tmp_path / "next").write_text(table_csv(picks))
            (tmp_path / "next").replace(tmp_path / "theirs.csv")
            assert any("km deep" in line for line in process.stdout)
        finally:
            process.send_signal(signal.SIGINT)
            process.communicate()
    assert process.returncode == 0 and len(pd.read_csv(tmp_path / "out/events.csv")) >= 12


def test_a_growing_day_file_keeps_its_earlier_hours(tmp_path, monkeypatch):
    monkeypatch.setattr(waveforms, "_BLOCK_BYTES", 2**16)
    model = MODEL.parents[2] / "format-1/detect/detector.fewquake"
    start = obspy.UTCDateTime("2024-03-02")
    stream, files = record(range(0, 4 * 3600, 600), 4 * 3600, 20, start=start), tmp_path / "files"
    files.mkdir()
    for first, last in (0, 3.5 * 3600 - 0.05), (3.5 * 3600, 4 * 3600):
        for trace in stream.slice(start + first, start + last):
            with open(files / trace.id, "ab") as file:
                file.write(b"".join(records_of(trace)))
        result = scan(model, files, tmp_path / "out")
    assert result.n_reused >= 2 and result.n_scanned >= 1
    assert result.detections.to_csv() == scan(model, files, tmp_path / "anew").detections.to_csv()

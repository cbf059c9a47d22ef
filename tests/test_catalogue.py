"""`fewquake catalogue`, from picks and from waveforms."""

import shutil
from pathlib import Path

import numpy as np
import obspy
import pandas as pd
import pytest
from obspy.io.quakeml.core import _validate
from processes import fewquake

from fewquake import (
    InputError,
    SiameseClassifier,
    VelocityModel,
    associate_picks,
    catalogue,
    filter_aftershocks,
    read_picks,
    scan,
    simulate_network,
)
from fewquake.app import scan as scanning
from fewquake.io.export import table_csv
from fewquake.network.travel import FlatMap

STORED = Path(__file__).parent / "stored"
MODEL = STORED / "format-2/phases/phases.fewquake"
RESULTS = ("events.csv", "picks.csv", "events.xml", "station_health.csv", "report.html")
NETWORK = simulate_network(900, 14, 6, width_km=130, min_magnitude=2, random_state=3)


def write_archive(folder):
    (folder / "archive").mkdir()
    for trace in NETWORK.records():
        trace.write(str(folder / "archive" / trace.id), "MSEED")
    NETWORK.stations.to_csv(folder / "stations.csv", index=False)


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    write_archive(folder := tmp_path_factory.mktemp("network"))
    (folder / "known.csv").write_text(table_csv(NETWORK.events))
    options = ["--stations", "stations.csv", "--reference", "known.csv", "--out", "out"]
    done = fewquake("catalogue", MODEL, "archive", *options, cwd=folder)
    assert done.returncode == 0, done.stderr
    return folder, done.stdout


def test_the_command_writes_a_catalogue_that_reads_back(made):
    out = made[0] / "out"
    events, picks, compared = (
        pd.read_csv(out / f"{name}.csv") for name in ("events", "picks", "comparison")
    )
    found = compared.query("outcome == 'found'")
    assert len(found) >= 8 and f"{len(found)} found" in made[1] and len(events) <= len(found) + 1
    assert (found["magnitude"] - found["listed_magnitude"]).abs().median() < 0.25
    assert picks.groupby("event").size().tolist() == events["n_picks"].tolist()
    assert _validate(str(out / "events.xml"))
    first = obspy.read_events(out / "events.xml")[0]
    assert first.preferred_magnitude().mag == events["magnitude"][0]
    assert {pick.waveform_id.channel_code for pick in first.picks} == {"HHZ"}
    assert len(read_picks(out / "picks.csv")) == len(read_picks(out / "events.xml")) == len(picks)
    assert "http" not in (out / "report.html").read_text().split("base64")[0]


def test_a_new_velocity_model_and_scan_itself_need_no_new_scan(made, tmp_path, monkeypatch):
    shutil.copytree(made[0] / "out", out := tmp_path / "out")
    monkeypatch.setattr(scanning, "open_workers", None)
    stations, before = NETWORK.stations[1:], pd.read_csv(out / "events.csv")
    result = catalogue(MODEL, made[0] / "archive", out, stations=stations, velocity="5.7,3.3")
    assert result.catalogue.events["depth_km"][0] != before["depth_km"][0]
    assert "XX.S01 is left out: it has no coordinates." in result.notes
    assert not (out / "comparison.csv").exists()
    assert scan(MODEL, made[0] / "archive", out / "scan").reused


def test_sac_headers_give_coordinates_and_relative_magnitudes(tmp_path):
    sites = NETWORK.stations.set_index("station")
    for trace in NETWORK.records():
        site = sites.loc[trace.id[:6]]
        trace.stats.sac = {"stla": site["latitude"], "stlo": site["longitude"]}
        trace.data = trace.data.clip(-9000, 9000) if trace.stats.station == "S01" else trace.data
        trace.write(str(tmp_path / f"{trace.id}.sac"), "SAC")
    found = catalogue(NETWORK.picks(), tmp_path / "*.sac", tmp_path / "out").catalogue
    assert found.compare(NETWORK.events).scores()["found"] >= 13
    assert set(found.events["magnitude_type"]) == {"relative"}
    clipped = found.picks[found.picks["clipped"].astype(bool)]
    assert set(clipped["station"]) == {"XX.S01"} and clipped["magnitude"].isna().all()


def test_the_stations_vote_and_the_events_go_to_aftershocks(made, tmp_path):
    picks, record = NETWORK.picks(0), NETWORK.records()
    onsets = picks.query("phase == 'P'")[:30]
    starts = [obspy.UTCDateTime(time.timestamp()) - 1 for time in onsets["time"]]
    X = [
        [trace.slice(start - back).data[:800] for trace in record.select(station=name[3:])]
        for back in (0, 10)
        for start, name in zip(starts, onsets["station"], strict=True)
    ]
    y = ["earthquake"] * 30 + ["<b>=hum"] * 30
    SiameseClassifier(100, method="logistic").fit(np.array(X), y).save(tmp_path / "types.fewquake")
    archive, out, types = made[0] / "archive", tmp_path / "out", tmp_path / "types.fewquake"
    options = {"stations": NETWORK.stations, "types": types, "arrivals_at": "S03"}
    events = catalogue(picks, archive, out, **options).catalogue.events
    assert (events["type"] == "earthquake").mean() > 0.8 and events["type_voters"].min() >= 3
    assert "earthquake" in {event.event_type for event in obspy.read_events(out / "events.xml")}

    table = pd.read_csv(out / "events.csv")
    table.loc[:5, "label"] = [1, 0] * 3
    table.to_csv(out / "events.csv", index=False)
    window = {"before_s": 5, "after_s": 15, "min_snr": 0}
    decisions = filter_aftershocks(
        out / "events.csv", tmp_path / "sorted", archive, **window
    ).decisions
    assert decisions["time"].tolist() == pd.to_datetime(table["arrival_time"][6:]).tolist()
    assert decisions["label"].notna().all() and set(table["station"]) == {"XX.S03"}


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("MODEL archive", "XX.S01 is left out: it has no coordinates."),
        ("MODEL archive --stations stations.csv --station S01,S02", "use fewquake scan"),
        ("MODEL --stations stations.csv", "needs waveforms"),
        ("MODEL nowhere --stations stations.csv", "No waveform file found at nowhere"),
        ("MODEL archive --stations known.csv", "has no station column"),
        ("MODEL archive --stations stations.csv --velocity 3.4,5.9", "vs, in km/s, must be"),
        ("MODEL archive --stations stations.csv --min-picks 2", "min_picks must be"),
        ("MODEL archive --stations stations.csv --types MODEL", "--types needs a model"),
        ("DETECTOR archive --stations stations.csv", "needs P and S"),
        ("known.csv --stations stations.csv", "its picks name no station"),
        ("MODEL --stations stations.csv --seedlink a/b", "as HOST:PORT"),
    ],
)
def test_a_mistake_gets_one_message_before_any_scan(arguments, words, made, tmp_path):
    files = {"MODEL": MODEL, "DETECTOR": STORED / "format-2/detect/detector.fewquake"}
    given = [files.get(word, word) for word in arguments.split()]
    done = fewquake("catalogue", *given, "--out", tmp_path, cwd=made[0])
    assert done.returncode == 2 and words in done.stderr and "Traceback" not in done.stderr
    assert not (tmp_path / "scan").exists()


def test_a_folder_and_its_inputs_are_not_overwritten(made, tmp_path):
    (tmp_path / "picks.csv").write_text("another picker's")
    with pytest.raises(InputError, match="would overwrite"):
        catalogue(NETWORK.picks(), None, tmp_path, stations=NETWORK.stations)
    with pytest.raises(InputError, match="would overwrite"):
        catalogue(made[0] / "out/picks.csv", None, made[0] / "out", stations=NETWORK.stations)
    with pytest.raises(InputError, match="results of fewquake catalogue"):
        scan(MODEL, made[0] / "archive", made[0] / "out")


def test_numbered_stations_and_arrivals_at_a_silent_one(tmp_path):
    picks, stations = (
        table.assign(station=table["station"].str[-1].astype(int))
        for table in (NETWORK.picks().query("station != 'XX.S03'"), NETWORK.stations)
    )
    catalogue(picks.assign(sensor=np.nan), None, tmp_path, stations=stations, arrivals_at="3")
    predicted = pd.read_csv(tmp_path / "events.csv", parse_dates=["arrival_time"])["arrival_time"]
    true = NETWORK.picks(0, 0).query("station == 'XX.S03' and phase == 'P'")["time"]
    assert np.median([(predicted - time).abs().min().total_seconds() for time in true]) < 0.3


def test_no_earthquake_is_a_result_too(made, tmp_path):
    picks = NETWORK.picks().query("truth < 0")
    options = {"stations": NETWORK.stations, "reference": NETWORK.events}
    result = catalogue(picks, made[0] / "archive", tmp_path, **options)
    assert not len(result.catalogue) and result.notes[0].startswith("No earthquake")
    assert pd.read_csv(tmp_path / "events.csv").empty and _validate(str(tmp_path / "events.xml"))


@pytest.mark.parametrize("centre", [(-17, 180), (89.9, 0), (-78, -179.9)])
def test_a_network_works_anywhere(centre):
    network = simulate_network(1800, 25, centre=centre, min_magnitude=1.2)
    found = associate_picks(network.picks(), network.stations)
    match = found.compare(network.events)
    assert len(match.found) >= 23 and match.new.empty and match.found["error_km"].median() < 0.8
    assert found.events["longitude"].abs().max() <= 180


@pytest.mark.parametrize("seed", range(3))
def test_overlapping_earthquakes_share_no_pick_across_blocks(seed):
    network = simulate_network(2400, 200, 12, min_magnitude=1, random_state=seed)
    picks = network.picks(100, random_state=seed)
    twice = pd.concat([picks, picks.assign(time=picks["time"] + pd.Timedelta(seconds=0.04))])
    for table in picks, twice:  # A second sensor at each station doubles no earthquake.
        found = associate_picks(table, network.stations)
        scores = found.compare(network.events).scores()
        assert scores["recall"] > 0.85 and scores["precision"] > 0.97
        assert not found.picks.duplicated(["station", "phase", "time"]).any()
        assert not found.picks.duplicated(["event", "station", "phase"]).any()


@pytest.mark.parametrize("offset_s", [-8, -0.01, 0, 0.01])
def test_an_earthquake_on_a_block_edge_comes_once(offset_s):
    network = simulate_network(600, 1, min_magnitude=2)
    picks, edge = network.picks(0), pd.Timestamp("2024-01-01T00:10Z")
    origin = associate_picks(picks, network.stations).events["time"][0]
    picks["time"] += edge - origin + pd.Timedelta(seconds=offset_s)
    assert associate_picks(picks, network.stations).events["n_picks"].tolist() == [len(picks)]


def test_layers_matter_in_a_wide_network():
    network, rows = simulate_network(3600, 8, 10, width_km=450), []
    for event in network.events.itertuples():
        for site in network.stations.itertuples():
            place = FlatMap(event.latitude, event.longitude).to_km(site.latitude, site.longitude)
            for wave in "PS":
                seconds = VelocityModel().travel_time(wave, np.hypot(*place), event.depth_km)
                rows.append((event.time + pd.Timedelta(seconds=float(seconds)), site.station, wave))
    picks = pd.DataFrame(rows, columns=["time", "station", "phase"])
    found = associate_picks(picks, network.stations.assign(elevation_m=0))
    assert found.events["n_picks"].tolist() == [20] * 8
    assert found.compare(network.events).found["error_km"].max() < 1
    assert len(associate_picks(picks, network.stations, (5.8, 3.36)).picks) < len(picks)


def test_a_network_of_one_kilometre():
    network = simulate_network(600, 20, width_km=1, min_magnitude=0)
    small = {"pick_error_s": 0.005, "max_depth_km": 1, "margin_km": 0.5}
    found = associate_picks(network.picks(error_s=0.003), network.stations, **small)
    assert found.compare(network.events, max_km=0.05).scores()["found"] >= 18


def test_other_pickers_tables_are_read_with_their_scores(real_data):
    from fewquake.data.downloads import fetch_dataset

    path = fetch_dataset("mesetas-2019") / "picks_all.csv"
    stations = pd.read_csv(path).drop_duplicates("station")
    found = associate_picks(path, stations[["network", "station", "station_lat", "station_lon"]])
    first = found.events[found.events["time"].dt.strftime("%H:%M") == "19:03"].iloc[0]
    # The Mesetas main shock was near 3.5 degrees north and 74.2 west.
    assert abs(first["latitude"] - 3.5) < 0.2 and abs(first["longitude"] + 74.2) < 0.2
    assert len(found) > 30 and found.picks["score"].nunique() > 50

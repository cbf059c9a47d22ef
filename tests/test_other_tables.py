"""Other tools' tables and bulletins are read as they are, and never misread in silence."""

import gzip
import logging
import warnings

import h5py
import numpy as np
import pandas as pd
import pytest
from obspy import UTCDateTime
from obspy.core import event as quakeml

from fewquake import InputError, TableFile, TraceSet, read_events, read_picks, read_types
from fewquake.data.bulletins import read_catalogue
from fewquake.data.downloads import fetch_dataset

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
ORIGIN = UTCDateTime("2024-01-13T00:00:10")
DAY, T = "2024-01-13", "2024-01-13T00:00:"
# In each layout, station A has a P at 20.5 s and an S at 24 s, and station B has only a P at 22 s.
LAYOUTS = {
    "PhaseNet": f"""station_id,begin_time,phase_index,phase_time,phase_score,phase_type,file_name
XX.A..HH,{T}00.000,2050,{T}20.500,0.8,P,a.mseed
XX.A..HH,{T}00.000,2400,{T}24.000,0.7,S,a.mseed
XX.B..HH,{T}00.000,2200,{T}22.000,0.9,P,b.mseed""",
    "EQTransformer": f"""file_name,network,station,instrument_type,station_lat,event_start_time,\
event_end_time,p_arrival_time,p_probability,s_arrival_time,s_probability
a,XX,A   ,HH,35.1,{DAY} 00:00:20,{DAY} 00:00:28,{DAY} 00:00:20.500000,0.8,{DAY} 00:00:24,0.7
b,XX,B   ,HH,35.2,{DAY} 00:00:21,{DAY} 00:00:29,{DAY} 00:00:22,0.8,,
b,XX,B   ,HH,35.2,{DAY} 00:00:41,{DAY} 00:00:49,None,,nan,""",
    "GaMMA": f"""id\ttimestamp\tprob\ttype\tevent_index
XX.A..HH\t{T}20.5\t0.8\tp\t0
XX.A..HH\t{T}24.0\t0.8\ts\t0
XX.B..HH\t{T}22.0\t0.8\tp\t-1""",
    "PyOcto": """event_idx,pick_idx,residual,station,phase,time
0,0,0.1,XX.A.,P,1705104020.5
0,1,0.1,XX.A.,S,1705104024.0
0,2,0.1,XX.B.,P,1705104022.0""",
    "PyOcto, joined": """idx,time_x,x,station,phase,time_y
0,1705104010.0,3.1,XX.A.,P,1705104020.5
0,1705104010.0,3.1,XX.A.,S,1705104024.0
0,1705104010.0,3.1,XX.B.,P,1705104022.0""",
    "SeisBench": f""",index,station,time,start_time,end_time,probability,phase
0,3,XX.A.,{T}20.500,{T}20.000,{T}21.000,0.8,P
1,4,XX.A.,{T}24.000,{T}23.000,{T}25.000,0.8,S
2,5,XX.B.,{T}22.000,{T}21.000,{T}23.000,0.8,P""",
    "QuakeMigrate": f"""Station,Phase,ModelledTime,PickTime,PickError,SNR
A,P,{T}20.1Z,{T}20.5Z,0.1,4
A,S,{T}23.7Z,{T}24.0Z,0.1,4
B,P,{T}21.9Z,{T}22.0Z,0.1,4
B,S,{T}26.0Z,-1,-1,-1""",
    "ISC arrivals": f"""DATA_TYPE ARRIVAL:ASSOCIATED CSV
--EVENT--|---ARRIVAL DATA---|---ORIGIN DATA (PRIME HYPOCENTRE)---
EVENTID  ,STA  ,LAT  ,CHN,ISCPHASE,REPPHASE,DATE      ,TIME       ,AUTHOR,DATE      ,TIME    ,LAT
600000001,A    , 42.0,???,Pn      ,P       ,{DAY},00:00:20.50,ISC   ,{DAY},00:00:10, 42.1
600000001,A    , 42.0,???,Pg      ,Pg      ,{DAY},00:00:21.50,ISC   ,{DAY},00:00:10, 42.1
600000001,A    , 42.0,???,        ,S       ,{DAY},00:00:24.00,ISC   ,{DAY},00:00:10, 42.1
600000001,A    , 42.0,???,        ,IAML    ,{DAY},00:00:25.00,ISC   ,{DAY},00:00:10, 42.1
600000001,B    , 42.2,BHZ,P       ,eP      ,{DAY},00:00:22.00,ISC   ,{DAY},00:00:10, 42.1

STOP
Agencies whose data contributed, by name, and more words than there are columns,,,,,,,,,,,,x""",
    "GeoNet": f"""EventID,NetworkCode,StationCode,ChannelCode,LocationCode,Phase,PhaseTime
2024p1,XX,A,HHZ,10,P,{T}20.5Z
2024p1,XX,A,HNZ,20,P,{T}20.52Z
2024p1,XX,A,HHE,10,S,{T}24Z
2024p1,XX,B,HHZ,10,P,{T}22Z""",
    "origin beside arrival": f"""time,channel id,phase,onset,status
{T}10,XX.A..HHZ,P,{T}20.5,
{T}10,XX.A..HHZ,pP,{T}23,
{T}10,XX.A..HHE,S,{T}24,
{T}10,XX.B..HHZ,P,{T}15,rejected
{T}10,XX.B..HHZ,P,{T}22,""",
}


def saved(folder, text, encoding="utf-8"):
    (folder / "t").write_bytes(text.encode(encoding))
    return folder / "t"


def seen(table):
    seconds = [time.timestamp() - ORIGIN.timestamp + 10 for time in table["time"]]
    return [(name[-1], at) for name, at in zip(table["station"], seconds, strict=True)]


def assert_right(source):
    picks = read_picks(source)
    assert seen(picks) == [("A", 20.5), ("B", 22), ("A", 24)] and list(picks["label"]) == [*"PPS"]
    assert picks["station"].nunique() == 2 and not picks["file"].any()
    assert seen(read_events(source)) == [("A", 20.5), ("B", 22)]
    assert read_picks(picks).equals(picks)


@pytest.mark.parametrize("tool", LAYOUTS)
def test_a_pickers_table(tool, tmp_path):
    assert_right(path := saved(tmp_path, LAYOUTS[tool]))
    if "ISC" not in tool:
        assert_right(pd.read_csv(path, sep="\t" if tool == "GaMMA" else ","))
    path.write_bytes(gzip.compress(path.read_bytes()))
    assert_right(path)


@pytest.mark.parametrize(
    "text",
    [
        f"  EVENTID,TYPE,AUTHOR ,DATE      ,TIME       ,LAT ,LON ,AUTHOR ,TYPE ,MAG\n"
        f"600000001,  ke,ISC    ,{DAY},00:00:10.00, 35.7,-117,ISC    ,mb   , 4.1,NEIC,mb,4.0\nSTOP",
        f"publicid,eventtype,origintime,modificationtime,longitude, latitude\n"
        f"p1,earthquake,{T}10.000Z,{T}59.000Z,-117,35.7\np2,not existing,{T}30Z,{T}59Z,0,0",
        f"time,latitude,longitude,net,id,updated,type,status\n{T}10Z,35.7,-117,ci,c1,{T}59Z,e,reviewed",
    ],
    ids=["ISC", "GeoNet", "ComCat"],
)
def test_a_catalogue_of_origins_is_called_so(text, tmp_path):
    expected = pd.Timestamp(ORIGIN.datetime, tz="UTC")
    assert read_catalogue(saved(tmp_path, text)).values.tolist() == [[expected, 35.7, -117]]
    with pytest.warns(UserWarning, match="origin times"):
        assert list(read_events(tmp_path / "t")["time"]) == [expected]


@pytest.mark.parametrize(
    "text",
    [
        "Time (UTC+8)\n2024-01-13 08:00:00",
        "time_JST\n2024-01-13 09:00:00",
        "Time [Pacific/Auckland]\n2024-01-13 13:00:00",
        "Time (local),Time (UTC)\n2024-01-13 05:00:00,2024-01-13 00:00:00",
        "Time (local)\n2024-01-13 05:00:00+05:00",
        "time,time zone\n2024-01-12 21:00:00,UTC-3",
        "time\n2024-01-12T23:59:60.00",
        "time\n2024-01-12 24:00:00",
        "time\n1705104000",
        "time (Etc/GMT+5)\n2024-01-12 19:00:00",
        "time,tz\n2024-01-13 09:00:00,Asia/Tokyo",
        "local_time,utc_time\n2024-01-13 09:00:00,2024-01-13 00:00:00",
        "time,peak_time\n2024-01-13 00:00:00,2024-01-13 00:00:03",
        "date,origin_time,arrival_time\n2024-01-12,23:59:58,00:00:00",
        "date,time,arrival_date,arrival_time\n2024-01-12,23:59:58,2024-01-13,00:00:00",
        "yyyy,mm,dd,hh,mm,ss\n2024,01,13,00,00,00",
        "time\n1705104000000",
        "date,time\n20240113,000000.00",
        "year,month,day,hour,minute,second\n2024,1,12,23,59,60.0",
        "yr mo dy hr mn sec\n2024 1 13 0 1 -60",
        "year;jday;hour;min;sec;msec\n2024;12;23;59;59;1000",
    ],
)
def test_a_form_of_time(text, tmp_path):
    assert list(read_events(saved(tmp_path, text))["time"]) == [pd.Timestamp(DAY, tz="UTC")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Time (local)\n2024-01-13 08:00:00", "'local'.*--zone"),
        ("Time (CST)\n2024-01-13 08:00:00", "'CST'.*several meanings"),
        ("date,time\n190706,03:19:53.04", "190706.*four-digit year"),
        ("time\n6 Jul 19 03:19:53", "four-digit year"),
        ("year,month,day,hour,minute,second\n19,7,6,3,19,53", "row 2"),
        ("time\n2401130000", "row 2"),
        ("time\n0901130000", "row 2"),
        ("time (Beijing)\n2024-01-13 08:00:00", "'Beijing'.*--zone"),
        (f"time,auto pick,manual pick\n{T}10,{T}20,{T}21", "auto pick and manual pick"),
        (f"{T}20,P\n{T}24,S", "no header row. Add a first line such as time,phase,station"),
        (f"time,phase\n{T}20,P\n{T}24,", "row 3: the phase ''"),
        ("fname,itp,tp_prob\na,[251],[0.8]", "Its header is: fname,itp,tp_prob.*--column"),
    ],
)
def test_doubt_is_refused_with_its_cause(text, message, tmp_path):
    with pytest.raises(InputError, match=message):
        (read_picks if "phase" in message else read_events)(saved(tmp_path, text))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"time\n{T}20", "taken as P"),
        (f"time,phase,checked\n{T}20,P,{T}21", "times under checked too"),
        (f"time,phase,site\n{T}20,P,AAA\n{T}21,P,BBB\n{T}24,S,AAA", "--column station=site"),
    ],
)
def test_an_assumption_gets_a_warning(text, message, tmp_path):
    with pytest.warns(UserWarning, match=message):
        read_picks(saved(tmp_path, text))


@pytest.mark.parametrize(
    ("encoding", "word"),
    [("cp1251", "взрыв"), ("gbk", "爆破"), ("cp932", "落石"), ("cp949", "낙석")],
)
def test_the_user_names_the_columns_the_zone_and_the_encoding(encoding, word, tmp_path):
    path = saved(tmp_path, f"time,label\n{DAY} 09:00:00,{word}", encoding)
    with pytest.raises(InputError, match="--encoding"):
        read_types(path)
    saved(tmp_path, f"time,{word}\n{T}00,{word}", encoding)
    assert len(read_types(path)) == 1  # Nothing that is used is in doubt.
    saved(tmp_path, f"{word},kind\n{DAY} 09:00:00,{word}", encoding)
    table = read_types(TableFile(path, {"time": word, "label": "Kind"}, "Asia/Tokyo", encoding))
    assert table.values.tolist() == [[pd.Timestamp(DAY, tz="UTC"), word, "", "", 2]]


def test_the_reader_says_what_it_understood(tmp_path, caplog):
    with caplog.at_level(logging.INFO, "fewquake"):
        read_picks(saved(tmp_path, LAYOUTS["origin beside arrival"]))
    assert caplog.messages == [
        f"Read t: at least 1 event (2 P, 1 S) at 2 stations (XX.A, XX.B), from {DAY} 00:00:20 "
        f"to {DAY} 00:00:24 UTC.\nColumns: channel id as station, phase, onset as time, status. "
        "Passed over: rejected or deleted row (1); pick of another phase (1); the column time."
    ]


@pytest.mark.parametrize(
    ("text", "column", "expected"),
    [
        (f"time,channel\n{T}20,TA.109C..HHZ", "station", ["TA.109C"]),
        (f"time,analyst\n{T}20,J.DOE", "station", [""]),
        (f"time,network,station\n{T}20,GeoNet,A\n{T}21,nan,A", "station", ["A", "A"]),
        (f"time,station,location\n{T}20,XX.A,0", "sensor", ["XX.A.00.???"]),
        (f"time,label,status\n{T}20,0,rejected\n{T}30,1,rejected", "label", [0]),
        (f"time,phase\n{T}20,I\n{T}30,II", "row", [2, 3]),
        (f"time,phase,event_id\n{T}10,Pn,1\n{T}50,Pg,2", "row", [2, 3]),
        (f"time,phase,s_time\n{T}10,P,{T}12\n{T}12,S,", "row", [2]),
        (f"time,msec\n{T}20,50", "time", [pd.Timestamp(f"{T}20.05Z")]),
    ],
)
def test_a_column_that_could_mislead(text, column, expected, tmp_path):
    assert list(read_events(saved(tmp_path, text))[column]) == expected


def pick(station, phase, second, network="XX", **more):
    channel = quakeml.WaveformStreamID(network, station, "", "HHZ")
    return quakeml.Pick(time=ORIGIN - 10 + second, phase_hint=phase, waveform_id=channel, **more)


def event(used, others=(), names=None, **more):
    phases = names or [each.phase_hint for each in used]
    arrivals = [
        quakeml.Arrival(pick_id=each.resource_id, phase=phase, time_weight=1)
        for each, phase in zip(used, phases, strict=True)
    ]
    old = quakeml.Origin(time=ORIGIN - 1, latitude=1, longitude=1, depth=1000)
    old.arrivals = [quakeml.Arrival(pick_id=each.resource_id, phase="P") for each in others]
    origin = quakeml.Origin(time=ORIGIN, latitude=1, longitude=1, depth=1000, arrivals=arrivals)
    return quakeml.Event(
        picks=[*others, *used],
        origins=[old, origin] if others else [origin],
        magnitudes=[quakeml.Magnitude(mag=1, magnitude_type="ML")],
        preferred_origin_id=origin.resource_id,
        **more,
    )


def three_picks():
    return [pick("A", "P", 20.5), pick("A", "S", 24), pick("B", "P", 22)]


@pytest.mark.parametrize("form", ["QUAKEML", "SC3ML", "NORDIC", "HYPODDPHA", "CSZ"])
def test_a_format_that_obspy_reads(form, tmp_path):
    from obspy.core.util.base import ENTRY_POINTS

    form = "SCML" if form == "SC3ML" and "SCML" in ENTRY_POINTS["event_write"] else form
    if form not in ENTRY_POINTS["event_write"]:
        pytest.skip(f"this ObsPy has no {form}")
    with warnings.catch_warnings(action="ignore"):
        quakeml.Catalog([event(three_picks())]).write(str(tmp_path / "t"), form)
    assert_right(tmp_path / "t")


def test_the_review_decides(tmp_path):
    used = [pick("A", "P", 20.5), pick("A", "P", 24), pick("B", None, 22), pick("B", "P", 23)]
    used += [pick("B", "P", 12, evaluation_status="rejected"), pick("A", "odd name", 30)]
    reviewed = event(used, [pick("A", "P", 19)], ["Pg", "Sg", "Pn", "PmP", "P", "odd name"])
    deleted = event([pick("A", "P", 40)], event_type="not existing")
    (withdrawn := event([pick("A", "P", 50)])).origins[0].evaluation_status = "rejected"
    catalogue = quakeml.Catalog([reviewed, deleted, withdrawn, event([])])
    before = catalogue.copy()
    assert_right(catalogue)
    catalogue.write(str(tmp_path / "t"), "QUAKEML")
    assert_right(tmp_path / "t")
    assert catalogue == before and len(read_catalogue(tmp_path / "t")) == 2


def test_without_arrivals_a_manual_pick_overrules_an_automatic_one():
    picks = [pick("A", "P", 19, evaluation_mode="automatic"), *three_picks()]
    assert_right(quakeml.Catalog([quakeml.Event(picks=picks)]))


def test_a_weightless_pick_gives_way_and_a_sixtieth_second_is_carried(tmp_path):
    quake = event([pick("A", "P", 19), *three_picks()])
    quake.origins[0].arrivals[0].time_weight = 0
    quakeml.Catalog([quake]).write(str(tmp_path / "t"), "QUAKEML")
    text = (tmp_path / "t").read_text()
    assert f"{T}22" in text
    assert_right(saved(tmp_path, text.replace(f"{T}22", "2024-01-12T23:59:82")))


def test_an_odd_type_loses_no_event_and_two_networks_stay_apart(tmp_path):
    picks = [pick("A", "P", 20), pick("A", "P", 20.1, network="YY")]
    quakeml.Catalog([event(picks, event_type="earthquake")]).write(str(tmp_path / "t"), "QUAKEML")
    saved(tmp_path, (tmp_path / "t").read_text().replace(">earthquake<", ">long period<"))
    table = read_types(tmp_path / "t")[["station", "label"]]
    assert table.values.tolist() == [["XX.A", "long period"], ["YY.A", "long period"]]


def test_seisbench_has_a_column_for_each_name_of_a_wave(tmp_path):
    with h5py.File(tmp_path / "waveforms.hdf5", "w") as file:
        file["data/b"] = np.random.default_rng(0).normal(size=(3, 3, 2000))
        file["data_format/component_order"], file["data_format/sampling_rate"] = "ZNE", 100
    names = ",".join(
        f"trace_{name}_arrival_sample" for name in ["p", "P", "Pb", "pP", "s", "S", "Sb"]
    )
    picks = ["500,,,,900,,", ",500,,100,,900,", ",,500,,,950,900"]
    rows = [f'"b${number},:3,:2000",{own}' for number, own in enumerate(picks)]
    (tmp_path / "metadata.csv").write_text("\n".join([f"trace_name,{names}", *rows]))
    assert [(r.p_s, r.s_s) for r in TraceSet(tmp_path).read()] == [(5, 9)] * 3


@pytest.mark.parametrize(
    ("name", "time", "phase"),
    [("all", "arrival_time", "phasehint"), ("associated", "timestamp", "type")],
)
def test_real_pickers_tables(real_data, name, time, phase):
    path = fetch_dataset("mesetas-2019") / f"picks_{name}.csv"
    theirs = pd.read_csv(path).drop_duplicates([time, "station", phase])
    ours = read_picks(path)
    assert set(ours["station"]) == set(theirs["network"] + "." + theirs["station"])
    assert set(ours["time"]) == set(pd.to_datetime(theirs[time], utc=True, format="ISO8601"))
    assert ours["label"].value_counts().to_dict() == theirs[phase].value_counts().to_dict()

"""Untidy event tables give the clean table's result, or a message that points at the cause."""

from datetime import datetime

import openpyxl
import pandas as pd
import pytest
from obspy import UTCDateTime
from obspy.core import event as quakeml

from fewquake import InputError, read_events

CLEAN = """time,label,truth
2024-01-13T07:10:09.5Z,1,1
2024-02-03T00:00:00Z,0,0
2024-02-04T23:59:59.25Z,,1
"""
TIMES = [
    datetime(2024, 1, 13, 7, 10, 9, 500000),
    datetime(2024, 2, 3),
    datetime(2024, 2, 4, 23, 59, 59, 250000),
]
UNTIDY = {
    "clean": CLEAN,
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "semicolons and decimal commas": CLEAN.replace(",", ";")
    .replace(".", ",")
    .replace(";1", ";1,0"),
    "S picks": CLEAN.replace("truth", "truth,phase") + "2024-01-13T07:10:15Z,,,S\n",
    "tabs": CLEAN.replace(",", "\t"),
    "pipes": CLEAN.replace(",", " | "),
    "title and comments": "Séismes: time, label\n# time, label, truth\n\n"
    + CLEAN
    + "\n,,\n# end\n",
    "words": CLEAN.replace(",1", ", YES ").replace(",0", ",false").replace("time", " Time (UTC)"),
    "offset": CLEAN.replace("2024-02-03T00:00:00Z", "2024-02-02 19:00:00-05:00"),
    "two columns": "date," + CLEAN.replace("T", ","),
    "day first": CLEAN.replace("2024-01-13T", "13/01/2024 ").replace("2024-02-03T", "03/02/2024 "),
    "unsorted and repeated": "".join(CLEAN.splitlines(True)[i] for i in (0, 3, 1, 0, 2, 1)),
    "aligned left": "time                    label truth\n2024-01-13 07:10:09.5   1     1\n"
    "2024-02-03 00:00:00     0     0\n2024-02-04 23:59:59.25        1\n",
    "aligned right": "                  time label truth\n 2024-01-13 07:10:09.5     1     1\n"
    "   2024-02-03 00:00:00     0     0\n2024-02-04 23:59:59.25           1\n",
}


def assert_clean(events):
    assert events["time"].tolist() == [pd.Timestamp(time, tz="UTC") for time in TIMES]
    assert (events["label"].tolist(), events["truth"].tolist()) == ([1, 0, pd.NA], [1, 0, 1])


@pytest.mark.parametrize("kind", UNTIDY)
def test_untidy_text(kind, tmp_path):
    for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"):
        (tmp_path / "t").write_bytes(UNTIDY[kind].encode(encoding))
        assert_clean(read_events(tmp_path / "t"))


def test_a_workbook_with_the_table_on_its_second_sheet(tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active.append(["Notes"])
    sheet = workbook.create_sheet()
    for row in [
        ["Picks"],
        ["Time", "Label", "Truth"],
        *zip(TIMES, [True, 0, None], [1, 0, 1.0], strict=True),
    ]:
        sheet.append(row)
    workbook.save(tmp_path / "t.xlsx")
    assert_clean(read_events(tmp_path / "t.xlsx"))


def test_catalogues(tmp_path):
    catalogue = quakeml.Catalog()
    for time in map(UTCDateTime, TIMES):
        station = quakeml.WaveformStreamID("XX", "SIM")
        picks = [
            quakeml.Pick(time=time + lag, phase_hint=phase, waveform_id=station)
            for phase, lag in (("S", 3), ("Pg", 0))
        ]
        catalogue.append(
            quakeml.Event(
                origins=[quakeml.Origin(time=time - 5, latitude=0, longitude=0)], picks=picks
            )
        )
    catalogue.write(tmp_path / "c.xml", format="QUAKEML")
    (tmp_path / "c.txt").write_text(
        "#EventID|Time|Latitude\n" + "".join(f"a|{t.isoformat()}|0\n" for t in TIMES)
    )
    for name in ("c.xml", "c.txt"):
        assert read_events(tmp_path / name)["time"].dt.tz_localize(None).tolist() == TIMES


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no time column"),
        ("when,label\n2024-01-01 00:00:00,1\n", "no time column"),
        ("time\n03/04/2024 10:00:00\n", "row 2: the time '03/04/2024 10:00:00' could have the day"),
        ("time\n2024-01-01 10:00\n", "with seconds"),
        ("time\n10:00:00\n", "row 2"),
        ("time\n2024-01-01 10:00:00 PST\n", "row 2"),
        ("time\n2024-02-30 10:00:00\n", "row 2"),
        ("time\n2024-13-01 10:00:00\n", "row 2"),
        ("time,label\n\n2024-01-01 10:00:00,-1\n", "row 3: the label '-1'"),
        ("time,label\n2024-01-01 10:00:00,1\n2024-01-01 10:00:00,0\n", "rows 2 and 3"),
        ("time,label,Label\n", "more than one label"),
        ("time label truth\n2024-01-01T10:00:00 1\n", "cannot tell which columns"),
        ('time,note\n2024-01-01 10:00:00,"big\n2024-01-01 11:00:00,\n', "row 2: a quotation mark"),
    ],
)
def test_doubt_gets_a_message(text, message, tmp_path):
    (tmp_path / "t").write_text(text)
    with pytest.raises(InputError, match=message):
        read_events(tmp_path / "t")

"""Whatever in a log could change the answer is used, or named in a note."""

import io
import math
import re
import zipfile
from datetime import datetime

import openpyxl
import pytest

from sojourn.files.failure_log import open_log, read_log
from sojourn.files.log_columns import proposed_layout
from sojourn.files.log_layout import LogLayout
from sojourn.files.sheets.delimited import sheet_from_text
from sojourn.files.sheets.records import find_records
from sojourn.model.errors import ModelError

SPAN, INF = {"start": "a", "end": "b"}, math.inf


def read(text, **options):
    layout = LogLayout(**options)
    return read_log(find_records(sheet_from_text(text), layout.headings), layout)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("hours\n3 hrs, 30 mins\n26 h\n0:45", {}),
        ("hours\n3h30m\n1 day, 2:00:00\n45 minutes and 0 s", {}),
        ("hours\n3.5\n1 days 02:00:00\n45 min", {}),
        ("t,unit\n3.5,hours\n1560,min\n0.75,h", {}),
        ("id,t,state\n-,hours,text\nA,3.5,a\nB,26,b\nC,0.75,c", {}),
        ("  t  state\n3.5 F\n 26   F\n0.75 F", {"ended": "state"}),
        ("asset name  repair time\nPump A      3.5\nPump B      26\nFan         0.75", {}),
        ('"t" "who"\n"1" 3.5 "a b"\n"2" 26 "c"\n"3" 0.75 "d"', {"column": "t"}),
        ("# t n\n3.5 1\n26 1\n0.75 1", {"column": "t"}),
        ('x,t\n"2\\" valve",3.5\n"3\\"",26\n"c",0.75', {}),
        ('x,t\n"C:\\logs\\",3.5\n"b",26\n"c",0.75', {}),
        ("x,t\nA,3.5\nA,26\nA Total,29.5\nx,t\nB,0.75\nTotal for B,30.25\nMax,26\nAverage,10.1", {}),
        ("x,t\nA,3.5\nB,26\nC,0.75\n,30.25", {}),
        ("x,t\nA,3.5\nTotal loss,26\nMax,0.75", {}),
        ("day,a,b\n2025-01-01,22:00,1:30\n2025-01-02,0:00,24:00\n2025-01-03,9:00,9:45", SPAN),
        (
            "a,t,b,u\n2025-01-01,22:00,2025-01-02,1:30\n"
            "2025-01-02,0:00,2025-01-03,2:00 AM\n2025-01-03,9:00,2025-01-03,9:45",
            SPAN,
        ),
        (
            "in date,out date,in time,out time\n1.1.25,2.1.25,22:00,1:30\n"
            "2.1.25,3.1.25,0:00,2:00\n3.1.25,3.1.25,9:00,9:45",
            {"start": "in time", "end": "out time"},
        ),
    ],
)
def test_three_repairs_however_they_are_written(text, options):
    log = read(text, **options)
    assert log.durations == pytest.approx([3.5, 24 if "24:00" in text else 26, 0.75])
    assert not log.censored.any()


@pytest.mark.parametrize(
    "end", ["", "NULL", "NA", "\\N", "NaT", "open", "0000-00-00", "9999-12-31", "2025-02-01"]
)
def test_an_open_record_is_censored_when_the_log_closed(end):
    log = read(f"a,b\n2025-01-01,2025-01-02\n2025-01-03,{end}", until="2025-01-05", **SPAN)
    assert (log.durations.tolist(), log.uppers.tolist()) == ([24, 48], [24, INF])


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("a,b,n\n,5,2\n4,9,0\n9,NA,7", {"lower": "a", "upper": "b"}),
        ("a,b,s,n\n0,5,F,2\n4,9,F,0\n9,9,S,7", {"lower": "a", "upper": "b", "censored": "s"}),
        ("a,b,s,n\n*,5,Left,2\n4,9,Interval,0\n9,inf,Right,7", {"lower": "a", "upper": "b"}),
    ],
)
def test_inspections(text, options):
    log = read(text, count="n", **options)
    assert [log.durations.tolist(), log.uppers.tolist(), log.counts.tolist()] == [
        [0, 4, 9],
        [5, 9, INF],
        [2, 0, 7],
    ]
    assert not log.notes


def test_left_censoring_in_one_column():
    for log in (read("t\n<5\n7\n>9"), read("t,s\n5,left\n7,exact\n9,right", censored="s")):
        assert (log.durations.tolist(), log.uppers.tolist()) == ([0, 7, 9], [5, 7, INF])


def test_an_entry_may_be_a_date():
    log = read(
        "a,b,c\n2025-01-01,2025-01-09,2025-01-04\n2025-01-05,2025-01-07,2025-01-04",
        entry="c",
        unit="d",
        **SPAN,
    )
    assert log.entries.tolist() == [3, 0]


@pytest.mark.parametrize("pair", ["Failed/S", "F/S", "F/C", "dead/alive", "Seal/Censored"])
@pytest.mark.parametrize("option", ["censored", "ended"])
def test_words_mean_the_same_under_either_option(pair, option):
    ended, running = pair.split("/")
    assert read(f"t,x\n5,{ended}\n7,{running}", **{option: "x"}).censored.tolist() == [False, True]


@pytest.mark.parametrize(
    ("heading", "cells", "advice"),
    [
        ("x", "1 2 2", "would change the fit"),
        ("状態", "故障 稼働 故障", "would change the fit"),
        ("x", "E C E", "would change the fit"),
        ("x", "S S S", "--censored"),
        ("Qty", "4 4 4", "--count"),
        ("Number in State", "1 30 2", "--count"),
        ("entry_age", "0 1 2.5", "--entry"),
        ("upper", "6 8 NA", "--lower"),
    ],
)
def test_an_unused_column_that_could_matter_is_named(heading, cells, advice):
    rows = (f"{5 + at},{cell}" for at, cell in enumerate(cells.split()))
    (note,) = read("\n".join([f"t,{heading}", *rows]), column="t").notes
    assert heading in note
    assert advice in note


@pytest.mark.parametrize(
    ("heading", "wrong", "right"),
    [
        ("event", "censored", "ended"),
        ("isCensored", "ended", "censored"),
        ("not failed", "ended", "censored"),
        ("cens (1=failure)", "censored", "ended"),
    ],
)
def test_a_heading_that_says_the_opposite_is_named(heading, wrong, right):
    text = f"t,{heading}\n5,1\n7,0"
    assert f"--{right}" in read(text, column="t", **{wrong: heading}).notes[0]
    assert not read(text, column="t", **{right: heading}).notes


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("t,s\n5,perhaps\nx,1\n,maybe", {"column": "t", "censored": "s"}, "Row 2, column B (s): 'perhaps'"),
        ("t\n5\nx\n6\n-1", {}, "Row 3"),
        ("t,n\n5,1.5", {"column": "t", "count": "n"}, "'1.5' is not a count"),
        ("t,e\n5,6", {"column": "t", "entry": "e"}, "'6' is not before the end"),
        ("a,b\n1,2\n2,3\ninf,4", {"lower": "a", "upper": "b"}, "'inf' is not an age"),
        ("a,b\n5,4", {"lower": "a", "upper": "b"}, "'4' is below the lower bound"),
        ("t,s\n5,interval", {"censored": "s"}, "--lower and --upper"),
        ("t,s\n5,Censord\n6,Censored", {"censored": "s"}, "'Censord' is neither"),
        ("a,b\n2025-01-01,9999-12-31", SPAN, "--until"),
        ("t s\n5 1\n6\n7 0", {"column": "t"}, "Row 3 has 1 cells"),
        ("t,x\n30 min 3 h,a", {"column": "t"}, "not a duration"),
    ],
)
def test_the_first_bad_row_is_named(text, options, words):
    with pytest.raises(ModelError, match=re.escape(words)):
        read(text, **options)


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("Count,Hours,State\n2,5,F\n9,7,S", {"count": 1, "column": 2, "censored": 3}),
        ("entry,time,event\n2,5,1\n3,7,0", {"entry": 1, "column": 2, "ended": 3}),
        ("from,to,n\n0,5,2\n5,,3", {"lower": 1, "upper": 2, "count": 3}),
        ("id,time to failure\nA,5\nB,7", {"column": 2}),
        ("day,off,on\n2025-01-01,8:00,9:00", {"start": 2, "end": 3}),
    ],
)
def test_the_proposed_columns(text, columns):
    assert proposed_layout(find_records(sheet_from_text(text))).columns == columns


@pytest.mark.parametrize("strict", [False, True])
def test_a_workbook_with_merged_cells_and_long_times(tmp_path, strict):
    book, data = openpyxl.Workbook(), io.BytesIO()
    sheet, day = book.active, datetime(2025, 4, 3)
    for row in [
        ["Repairs"],
        ["t", "running", "job"],
        [1.25, "yes", "a"],
        [60.5, None, "b"],
        [0.125, "no", "c"],
    ]:
        sheet.append(row)
    sheet.append([None, "no", day])
    for cells in ("A1:C1", "B3:B4", "A5:A6"):
        sheet.merge_cells(cells)
    for row in (3, 4, 5):
        sheet.cell(row, 1).number_format = "h:mm"
    book.save(data)
    with zipfile.ZipFile(data) as saved, zipfile.ZipFile(tmp_path / "log.xlsx", "w") as archive:
        for name in saved.namelist():
            moved = (
                rb"schemas.openxmlformats.org/(\w+)/2006/(main|relationships)(?<!package/2006/relationships)"
            )
            archive.writestr(
                name, re.sub(moved, rb"purl.oclc.org/ooxml/\1/\2" if strict else rb"\g<0>", saved.read(name))
            )
    log = open_log(tmp_path / "log.xlsx", LogLayout("t", "running"))
    assert (log.durations.tolist(), log.censored.tolist()) == ([30, 1452, 3], [True, True, False])
    assert "merged" in log.notes[0]

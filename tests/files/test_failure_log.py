import re
import zipfile
from datetime import datetime, time, timedelta

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sojourn.files.failure_log import open_log, read_log
from sojourn.files.log_layout import LogLayout
from sojourn.files.sheets.delimited import sheet_from_text
from sojourn.files.sheets.records import find_records
from sojourn.model.errors import ModelError

CLEAN = "unit,hours,running\nU1,938.5,0\nU2,1200,1\nU3,7.25,0\n"
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
EXPECTED = [938.5, 1200, 7.25], [False, True, False]
COLUMNS = {"column": "hours", "censored": "running"}


def read(text, **options):
    layout = LogLayout(**options)
    return read_log(find_records(sheet_from_text(text), layout.headings), layout)


def content(log):
    return log.durations.tolist(), log.censored.tolist()


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " , "),
        CLEAN.replace("\n", ",\n\n") + ",,\n",
        CLEAN.replace("1200", '"1,200.0" '),
        CLEAN.replace("1200", "１２００"),
        CLEAN.replace("1200", "1.2E+03"),
        CLEAN.replace("unit,hours,running", "Unit, HOURS (h) ,Running?"),
        CLEAN.replace("running\n", "running\n,[h],-\n") + "# checked\nTotal,2145.75,\n",
        "Hours\nExported,2025-01-31\n\n" + CLEAN,
        "sep=;\n" + EUROPEAN,
        CLEAN.replace("unit", "2024"),
        CLEAN.replace("0\n", "0,\n").replace("1\n", "1,\n"),
        "Pumps, hall 2\nSecond title, too\n" + EUROPEAN,
        EUROPEAN.replace("1200", "1.200"),
        EUROPEAN.replace("1200", "1\u202f200,00"),
        CLEAN.replace("1200", "1'200"),
        "note,running,hours\na; b,0,938.5\nc; d,1,1200\ne; f,0,7.25\n",
        'note,running,hours\n"two\nlines",0,938.5\n5" pipe,1,1200\n,0,7.25\n',
    ],
)
def test_a_log_as_people_save_it(text):
    assert content(read(text, **COLUMNS)) == EXPECTED


@pytest.mark.parametrize(
    "pair",
    [
        "No/YES",
        "false/True",
        "n/y",
        "FALSCH/WAHR",
        "non/oui",
        "нет/да",
        "0.0/1.0",
        "/x",
        "F/S",
        "failed/running",
    ],
)
def test_spellings_of_no_and_yes(pair):
    no, yes = pair.split("/")
    assert content(read(f"hours,running\n938.5,{no}\n1200,{yes}\n7.25,{no}", **COLUMNS)) == EXPECTED


@pytest.mark.parametrize("pair", ["1/0", "x/", "F/S", "failed/running"])
def test_a_column_that_marks_what_had_ended(pair):
    yes, no = pair.split("/")
    assert content(read(f"hours,event\n938.5,{yes}\n1200,{no}\n7.25,{yes}", ended="event")) == EXPECTED


@pytest.mark.parametrize(
    "text",
    [
        "hours\n938,5\n1200+\n7,25",
        "938.5\n>1200\n7.25",
        "938,5\n1200+\n7,25",
        "Title\n\nhours\n938:30:00\n1200:00+\n7:15",
        "n;hours\nA;938,5 h\nB;50 days+\nC;435min",
    ],
)
def test_a_lone_column_needs_no_name(text):
    assert content(read(text)) == EXPECTED


@pytest.mark.parametrize(
    ("heading", "encoding"),
    [
        ("durée", "cp1252"),
        ("часы", "cp1251"),
        ("ώρες", "cp1253"),
        ("時間", "cp932"),
        ("часы", "utf-16"),
        ("durée", "utf-8-sig"),
    ],
)
def test_the_heading_that_is_asked_for_settles_the_code_page(tmp_path, heading, encoding):
    (tmp_path / "log.csv").write_bytes(EUROPEAN.replace("hours", heading).encode(encoding))
    assert content(open_log(tmp_path / "log.csv", LogLayout(heading.upper(), "running"))) == EXPECTED


@pytest.mark.parametrize(
    ("start", "end"),
    [
        ("2025-03-31 08:30", "2025-04-02T14:00:00"),
        ("31/03/2025 8:30", "02/04/2025 14:00"),
        ("3/31/25 8:30 AM", "4/2/25 2:00 p.m."),
        ("31.03.2025 08:30", "2.4.25 14:00:00,000"),
        ("2025/03/31 08:30", "20250402T14:00"),
        ("31-Mar-25 08:30", "Wed, April 2nd, 2025 at 2:00 PM"),
        ("31. März 2025 08:30", "2 avril 2025 14:00"),
        ("2025年3月31日 8:30", "2025-Apr-02 14:00"),
        ("2025-03-31T08:30:00Z", "2025-04-02T19:30:00+05:30"),
        ("2025-03-31 03:30 -0500", "2025-04-02 14:00 UTC"),
        ("2025-03-31", "2025-04-02 05:30"),
        ("2025-03-30 12:00 AM", "2025-04-01 05:30"),
    ],
)
def test_spellings_of_dates(start, end):
    log = read(f"from\tto\n{start}\t{end}", start="from", end="to")
    assert (log.durations.tolist(), log.unit) == ([53.5], "h")


@pytest.mark.parametrize(
    ("rows", "options", "days"),
    [
        ("03/04/2025,05/04/2025", {"dates": "day-first"}, 2),
        ("03/04/2025,05/04/2025", {"dates": "month-first"}, 61),
        ("25-03-04,25-03-09", {"dates": "year-first"}, 5),
        ("45747.5,45750", {"dates": "serial"}, 2.5),
        ("2025-03-31,", {"until": "2025-04-10"}, 10),
    ],
)
def test_options_settle_dates(rows, options, days):
    log = read(f"a,b\n{rows}", start="a", end="b", unit="days", **options)
    assert content(log) == ([days], ["until" in options])


SPAN = {"start": "a", "end": "b"}


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (CLEAN.replace("1200", "n/a"), COLUMNS, "Row 3, column B (hours): 'n/a' is not a duration"),
        (CLEAN.replace("1200", ""), COLUMNS, "Row 3, column B (hours) is empty"),
        (CLEAN.replace("938.5", "−5"), COLUMNS, "Row 2, column B (hours): '−5' is negative"),
        (CLEAN.replace("1200", "1e999"), COLUMNS, "too large"),
        (CLEAN.replace("1200", "10²"), COLUMNS, "not a duration"),
        ("life\n5\n3 days", {}, "has no unit"),
        (CLEAN.replace("7.25", "7,25"), COLUMNS, "Row 4 has more cells"),
        ("hours,note\n5,\n1,200,\n7,", {"column": "hours"}, "Row 3 has more cells"),
        (CLEAN.replace("U2", '"U2'), COLUMNS, "Row 3 opens a double quote"),
        (CLEAN.replace(",1\n", ",maybe\n"), COLUMNS, "Row 3, column C (running): 'maybe' is neither"),
        (CLEAN.replace(",1\n", ",\n"), COLUMNS, "Row 3, column C (running) is empty"),
        (CLEAN.replace("unit", "Hours "), {"column": "HOURS"}, "Columns A and B"),
        (CLEAN, {"column": "huors"}, "Did you mean 'hours'"),
        (CLEAN, {"column": "hours", "censored": "B"}, "twice"),
        (CLEAN, {"column": "hours", "start": "unit"}, "either --column"),
        (EUROPEAN.replace("7,25", "7.25"), COLUMNS, "has a decimal"),
        ("u;hours\nA;1.200\nB;938", {}, "may mean 1.2 or 1200. Give --decimal point or --decimal comma"),
        ("hours\n1,200\n938", {}, "may mean 1200 or 1.2"),
        ("5\n6\nn/a\n7", {}, "Row 3, column A: 'n/a'"),
        ("hours\nn/a\n6\n7", {}, "Row 2, column A (hours): 'n/a'"),
        ("hours,running", COLUMNS, "no rows"),
        ("a,b\n3,4\n5,7", {}, "The columns are a, b"),
        (
            "a,b\n03/04/2025,05/04/2025",
            SPAN,
            "3 April 2025 or 4 March 2025. Give --dates day-first or --dates month-first",
        ),
        (
            "a,b\n13/04/2025,04/14/2025",
            SPAN,
            "Row 2, column B (b): '04/14/2025' is not a date when read day-first",
        ),
        ("a,b\n2025-02-30,2025-03-01", SPAN, "not a date"),
        ("a,b\n2025-02-02,2025-02-01", SPAN, "before the start"),
        ("a,b\n2025-02-02,", SPAN, "--until"),
        ("a,b\n2025-02-02 10:00Z,2025-02-03 10:00", SPAN, "time zone"),
        ("a,b\n45747,45750", SPAN, "--dates serial"),
    ],
)
def test_a_bad_or_ambiguous_cell_is_named(text, options, words):
    with pytest.raises(ModelError, match=re.escape(words)):
        read(text, **options)


def test_nothing_is_left_out_or_assumed_in_silence():
    assert read(CLEAN + "Total,2145.75,\n", **COLUMNS).notes == ("Row 5 holds totals, and was left out.",)
    assert "give --censored" in read(CLEAN, column="hours").notes[0]
    assert "For 1200, give --decimal point" in read("u;hours\nA;1,200").notes[-1]
    assert read("u;hours\nA;1.200", decimal="comma").durations.tolist() == [1200]


def test_a_status_column_with_nothing_in_it_is_noted():
    log = read("hours,running\n5,\n7,", column="hours", censored="running")
    assert not log.censored.any()
    assert log.notes == ("Column running is empty in every row.",)


def test_a_workbook_with_typed_cells_on_a_later_sheet(tmp_path):
    day = datetime(2025, 4, 3, 8)
    rows = [
        ["Repairs"],
        [],
        [None, "hours", "running", "a", "b", "clock"],
        [None, 1.234, False, day, day + timedelta(hours=1.5), time(1, 30)],
        [None, "2,5", True, day, day + timedelta(days=2), timedelta(hours=48)],
    ]
    path = workbook(tmp_path / "log.xlsx", Notes=[["Read me"]], Data=rows)
    assert content(open_log(path, LogLayout(**COLUMNS))) == ([1.234, 2.5], [False, True])
    for layout in (LogLayout(**SPAN), LogLayout("clock")):
        assert open_log(path, layout).durations.tolist() == [1.5, 48]


def test_workbooks_that_are_refused(tmp_path):
    twice = workbook(tmp_path / "twice.xlsx", A=[["hours"], [1]], B=[["hours"], ["=1+1"]])
    (tmp_path / "old.xls").write_bytes(b"\xd0\xcf\x11\xe0" + bytes(100))
    with zipfile.ZipFile(tmp_path / "other.xlsx", "w") as archive:
        archive.writestr("content.xml", "")
    for path, sheet, words in [
        (twice, None, 'Give --sheet "A"'),
        (twice, "b", "Sheet 'B', row 2, column A (hours): '=1+1'"),
        (twice, "C", "The sheets are A, B"),
        (tmp_path / "old.xls", None, "Save it as xlsx"),
        (tmp_path / "other.xlsx", None, "not an xlsx workbook"),
    ]:
        with pytest.raises(ModelError, match=re.escape(words)):
            open_log(path, LogLayout("hours"), sheet=sheet)


PIECES = [
    *',;\t\n\r"#+-.:/ 019\0',
    "hours",
    "a",
    "b",
    "yes",
    "2025-01-02",
    "1/2/25",
    " h",
    "Total",
    "sep=",
    "1e9",
]


@settings(max_examples=400)
@given(
    st.sampled_from(["", "hours\n", "a,b\n"]),
    st.lists(st.sampled_from(PIECES) | st.characters(), max_size=14).map("".join),
    st.sampled_from([{}, {"column": "hours"}, {"censored": "b"}, SPAN]),
)
def test_any_text_gives_durations_or_a_clear_error(header, body, options):
    try:
        log = read(header + body, **options)
    except ModelError as error:
        assert str(error).endswith((".", "?"))
    else:
        assert len(log.durations) == len(log.censored) > 0
        assert (log.durations >= 0).all()

import re
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sojourn.files.importing.table import read_table
from sojourn.files.models import examples, load
from sojourn.files.sheets.delimited import sheet_from_text
from sojourn.files.transition_table import transition_table
from sojourn.model.errors import ModelError
from sojourn.model.model import Activity, Model, State, Transition
from sojourn.model.system.diagram import diagram_of
from sojourn.present.table import Table, table_csv
from sojourn.solver.long_run import solve

ARROWS = (Transition("S0", "S1", 0.02), Transition("S1", "S0", 0.5), Transition("S1", "S2", 0.01))
TABLE = "from,to,rate\nS0,S1,0.02\nS1,S0,0.5\nS1,S2,0.01\n"
MATRIX = ",S0,S1,S2\nS0,-0.02,0.02,0\nS1,0.5,-0.51,0.01\nS2,0,0,0\n"
AWKWARD = Model(
    states=(State("=A", label="-x; y", tags=("a, b", 'c"d')), State("from", "failed"), State("to", "down")),
    transitions=(
        Transition("=A", "from", "min(1,5)", tags=("@t",)),
        Transition("from", "to", "-(-1.5)"),
        Transition("to", "=A", 1.234),
    ),
    measures={"net cost": "-time(a, b) + count(@t)"},
    activities={"a": Activity("empirical", {"samples": (1.234, 0.5)})},
    initial="to",
)


def read(*texts):
    imported = read_table(
        [replace(sheet_from_text(text), name=f"T{at}" * (len(texts) > 1)) for at, text in enumerate(texts)]
    )
    if errors := imported.errors():
        raise ModelError(errors)
    return imported.model


@pytest.mark.parametrize("decimal_comma", [False, True])
@pytest.mark.parametrize(
    "source",
    [
        *(f"example:{name}" for name in examples()),
        Path(__file__).parents[1] / "every-key.json",
        Path(__file__).parents[1] / "every-key-2.json",
        AWKWARD,
    ],
    ids=lambda transition: str(transition)[-20:],
)
def test_the_exported_table_gives_back_all_that_results_depend_on(source, decimal_comma):
    model = source if isinstance(source, Model) else load(source)
    back = read(table_csv(Table(*transition_table(model)), decimal_comma=decimal_comma))
    model = diagram_of(model)
    assert back.transitions == tuple(
        transition._replace(bend=None, label_offset=None) for transition in model.transitions
    )
    for part in (
        "states",
        "parameters",
        "activities",
        "measures",
        "initial_chances",
        "phases",
        "title",
        "time_unit",
    ):
        assert getattr(back, part) == getattr(model, part)


@pytest.mark.parametrize(
    "text",
    [
        TABLE,
        "Pump model;;\n\n" + TABLE.replace(",", ";").replace(".", ","),
        TABLE.replace("from,to,rate", " Source,TARGET,Rate (1/h),Remarks"),
        TABLE.replace("rate\n", "rate\n,,1/h\n\n") + "Total,,0.53\n",
        "rate,to,from\n2%,S1,S0\n5e-1,S0,S1\n.01,S2,S1",
        MATRIX,
        "Rates per hour\n\n" + MATRIX.replace(",", "\t").replace(".", ","),
        "from/to,s2,s1,s0\nS0,,0.02,-\nS1,0.01,-,0.5\nS2,-,,\n",
        "S0,S1,S2\n0,0.02,0\n0.5,0,0.01\n0,0,0",
        "S0,0,0.02,0\nS1,0.5,0,0.01\nS2,0,0,0",
        "Title\n-0.02,0.02,0\n0.5,-0.51,0.01\n0,0,0",
        '"S0" "S1" "S2"\n"S0" NA 0.02 0\n"S1" 0.5 NA 0.01\n"S2" 0 0 NA',
        '"S0","S1","S2"\n"S0",0,0.02,0\n"S1",0.5,0,0.01\n"S2",0,0,0',
        '"","S0","S1","S2"\n"1",0,0.02,0\n"2",0.5,0,0.01\n"3",0,0,0',
        ",0,1,2\nS0,0.0,0.02,0.0\nS1,0.5,0.0,0.01\nS2,0.0,0.0,0.0",
        "Row,Var1,Var2,Var3\nS0,0,0.02,0\nS1,0.5,0,0.01\nS2,0,0,0",
        "  -2.0000000e-02   2.0000000e-02   0.0e+00\n   5.0e-01  -5.1e-01   1.0e-02\n   0 0 0\n",
        "[[-0.02  0.02  0.  ]\n [ 0.5  -0.51  0.01]\n [ 0.    0.    0.  ]]",
        ",0.02,\n0.5,,0.01\n,,",
        "To \\ From,S0,S1,S2\nS0,-0.02,0.5,\nS1,0.02,-0.51,\nS2,,0.01,",
        '"","from","to","rate","activity"\n"1","S0","S1",0.02,NA\n"2","S1","S0",0.5,NA\n"3","S1","S2",0.01,NA',
    ],
)
def test_tables_and_matrices_as_people_write_them(text):
    model = read(text)
    assert (model.states, model.transitions) == ((State("S0"), State("S1"), State("S2")), ARROWS)


@pytest.mark.parametrize(
    "texts",
    [
        ["from,to,rate,to kind\nS0,S1,0.02,\nS1,S0,0.5,Up\nS1,S2,0.01,FAILED"],
        [TABLE + "\nStates\nstate,kind\nS2,failed"],
        ["from,to,rate,by\nS0,S1,0.02,me\nS1,S0,0.5,me\nS1,S2,0.01,me\n,,,me\nstate,kind,,me\nS2,failed,,me"],
        [MATRIX, "Read me", "state,kind\nS2,failed"],
        [",0,1,2,kind\n0,-2*l,2*l,,up\n1,m,-(l+m),l,up\n2,,,,failed\n\nparameter,value\nl,0.01\nm,1/2"],
    ],
)
def test_kinds_and_parameters_give_the_mtsf_of_a_parallel_pair(texts):
    assert solve(read(*texts)).mtsf == pytest.approx((3 * 0.01 + 0.5) / (2 * 0.01**2), rel=1e-12)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("0,1\n-2.0,2.0\n3.0,-3.0", ["0", "1"]),
        ("0,-2.0,2.0\n1,3.0,-3.0", ["0", "1"]),
        ("     [,1] [,2]\n[1,]   -2    2\n[2,]    3   -3", ["1", "2"]),
        ('"","X2.up","all.down"\n"2 up",0,2\n"all down",3,0', ["2 up", "all down"]),
        ("from,to,rate\nA,caf\u00e9,2\ncafe\u0301,A,3", ["A", "caf\u00e9"]),
    ],
)
def test_names_that_programs_make_up_or_respell(text, names):
    assert read(text).transitions == (Transition(*names, 2), Transition(*names[::-1], 3))


@pytest.mark.parametrize(
    ("heading", "factor", "unit"),
    [
        ("rate (per 10⁶ h)", 1e-6, "h"),
        ("Rate [FIT]", 1e-9, "h"),
        ("rate (failures per million hours)", 1e-6, "h"),
        ("rate (×10^-5/h)", 1e-5, "h"),
        ("rate (10⁻⁶ h⁻¹)", 1e-6, "h"),
        ("rate (1e-6/h)", 1e-6, "h"),
        ("rate (%/1000 h)", 1e-5, "h"),
        ("rate_per_1000_days", 1e-3, "day"),
        ("rate per year", 1, "year"),
        ("rate\n,,FPMH", 1e-6, "h"),
    ],
)
def test_the_unit_of_the_rates_is_used(heading, factor, unit):
    model = read(f"from,to,{heading}\nA,B,25\nB,A,4")
    assert (model.transitions[0].rate, model.time_unit) == (pytest.approx(25 * factor, rel=1e-14), unit)


def test_units_are_brought_to_one():
    model = read(
        "from,to,rate (1/year),distribution,value (h),probability (%)\nA,B,l,,,50\nB,A,,deterministic,48,\n"
        "\nparameter,value\nl,3\n\nstate,kind\nB,failed\n\nsetting,value\ntime_unit,days"
    )
    assert solve(model).availability == pytest.approx(243.5 / (243.5 + 2))
    assert read("Rates in FIT\n,A,B\nA,,50\nB,2,").transitions[0].rate == 5e-8


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (",A,B,C\nA,,0.3,0.7\nB,1,,\nC,0.5,0.5,", "probabilities per step"),
        ("from,to,rate (per demand)\nA,B,2", "was not used"),
        ("from,to,rate\nA,B,l\n\nparameter,value,unit\nl,20,FIT", "not converted from FIT"),
    ],
)
def test_doubts_are_noted(text, words):
    assert words in " ".join(read_table([sheet_from_text(text)]).notes)


def test_distributions_beside_the_transitions():
    model = read(
        "from,to,rate,activity,distribution,shape,scale,probability\n"
        "A,B,0.1,,Exponential,,,\n"
        "B,A,,repair,weibull,2,8,\n"
        "B,C,0.1,,,,,\n"
        "C,B,,repair,,,,\n"
        'C,A,"uniform(1, 3)",,,,,0.5\n'
        'C,C,"uniform(1, 3)",,,,,0.5\n'
    )
    assert [transition.activity or transition.rate for transition in model.transitions] == [
        0.1,
        "repair",
        0.1,
        "repair",
        "uniform1",
        "uniform1",
    ]
    assert model.activities == {
        "repair": Activity("weibull", {"shape": 2, "scale": 8}),
        "uniform1": Activity("uniform", {"low": 1, "high": 3}),
    }


def test_missing_values_and_kinds_can_be_given_afterwards():
    imported = read_table([sheet_from_text("from;to;rate\nA;B;0,5*λ\nB;A;1,5")])
    assert imported.undefined == ["λ"]
    completed = imported.with_values({"λ": "0.1"}).with_kinds({"B": "failed"})
    assert solve(completed.model).mtsf == pytest.approx(20)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            TABLE.replace("0.5", "about 5"),
            "Row 3, column C (rate): 'about 5' is neither a number nor a formula",
        ),
        (TABLE.replace("0.5", "n/a"), "Row 3, column C (rate): 'n/a' is not a number"),
        (TABLE.replace("0.5", "mu"), "Row 3, column C (rate): 'mu' uses the name 'mu', which has no value"),
        (TABLE.replace("0.5", "-0.5"), "Row 3, column C (rate): Transition 2 (S1 -> S0): rate is -0.5"),
        (TABLE.replace("0.5", ""), "Row 3, column A (from): Transition 2 (S1 -> S0): it needs a rate"),
        (TABLE.replace("0.5", "01/08/2025"), "is a date"),
        (TABLE.replace("0.5", "0,5"), "Row 3 has more cells"),
        (TABLE.replace("S1,S0", ",S0"), "Row 3, column A (from) is empty"),
        (TABLE.replace("S1,S0", "S1,s0"), "'S0' and 's0' differ only in letter case"),
        (TABLE.replace("S1,S0", "S1,S0."), "'S0' and 'S0.' differ only in"),
        (TABLE.replace("S1,S0", "S1,Ｓ０"), "'S0' and 'Ｓ０' differ only in"),
        (TABLE.replace("rate", "rate,probabilty"), "Did you mean 'probability'"),
        (TABLE.replace("rate", "rate (per 1000 km)"), "'per 1000 km' is not known"),
        (TABLE + "state,activity,speed\nS9,a,0", "'S9' is not a state"),
        (TABLE.replace("rate", "rate,Rate"), "heads two columns"),
        (TABLE + "state,kind\nS2,broken", "Row 6, column B (kind): 'broken' is not one of up"),
        (TABLE + "parameter,value\na,1\na,2", "listed twice"),
        ("from,to,rate,to kind\nA,B,1,up\nA,B,2,down", "contradicts row 2"),
        ("from,to,rate", "no transitions"),
        ("unit,hours\nA,1\nB,2", "neither a transition table"),
        ("5,1,2\n1,0,2", "neither a transition table"),
        (MATRIX.replace("-0.51", "-0.7"), "Row 3, column C (S1): '-0.7' is on the diagonal"),
        (MATRIX.replace("\nS2", "\nS3"), "'S3' is not among the states in row 1"),
        (MATRIX.replace("S2,0,0,0\n", ""), "'S2' has a column but no row"),
        (",A,B\nA,0.9,0.1\nB,0.5,0.5", "probabilities per step"),
        (",A,B\nA,-0.1,0.5\nB,0.1,-0.5", "Transpose"),
    ],
)
def test_mistakes_are_named_by_row_and_column(text, words):
    with pytest.raises(ModelError, match=re.escape(words)):
        read(text)


def test_two_sheets_of_transitions_need_a_choice():
    with pytest.raises(ModelError, match="--sheet"):
        read(TABLE, MATRIX)


WHOLE = table_csv(Table(*transition_table(load("example:proof-test"))))
PIECES = [*',;\n"-01', "S0", "rate", "state", "kind", "x", "weibull(", ")", "1e999", "%", "distribution"]


@settings(max_examples=400)
@given(
    st.sampled_from([TABLE, MATRIX, WHOLE[:900]]),
    st.floats(0, 1),
    st.integers(0, 12),
    st.lists(st.sampled_from(PIECES), max_size=4),
)
def test_any_change_gives_a_model_or_a_clear_error(text, where, length, inserted):
    at = int(where * len(text))
    try:
        assert read(text[:at] + "".join(inserted) + text[at + length :]).states
    except ModelError as error:
        assert str(error).endswith((".", "?"))

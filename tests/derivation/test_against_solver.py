"""Numbers put into the formulas must give what the numerical solver finds."""

import random
from dataclasses import replace

import pytest

import sojourn
from derivation_models import SOURCES, random_model
from sojourn.derivation.derive import derive
from sojourn.derivation.expression import integral
from sojourn.derivation.working import is_exponential, work_out
from sojourn.model.model import Phase, measure_names
from sojourn.model.system.diagram import diagram_of
from sojourn.solver.long_run import solve
from solver_models import build, fixed, law, standby
from substitution import Substitution, formula_values

STAGGERED = {"example:parallel-pumps", "example:staggered-tests"}
STAGGERED |= {"general/parallel-erlang", "general/parallel-staggered"}
PHASED = {"example:monsoon"}
TOO_LARGE = {"numerics/repairman-200", "published/repair-queue-md1k"}
DERIVABLE = sorted(SOURCES.keys() - STAGGERED - PHASED - TOO_LARGE)


def diagram(name):
    """Without the reliability at a time, which has no closed form."""
    model = diagram_of(sojourn.load(SOURCES[name]))
    return replace(model, measures={n: f for n, f in model.measures.items() if "reliability(" not in f})


def assert_as_solver(model, values, rel, abs=0):
    solution = solve(model)
    assert values == pytest.approx({name: solution[name] for name in values}, rel=rel, abs=abs, nan_ok=True)


def assert_general_formulas(model, working):
    values = Substitution(model, working).values(list(working.general.values()))
    assert_as_solver(model, dict(zip(working.general, values, strict=True)), rel=2e-7, abs=1e-9)


def moved(model, draw, decades):
    """Probabilities stay where they are, so that the model stays valid."""
    fixed = {"p", "q", "a", "c"}
    free = {
        name: entry
        for name, entry in model.parameters.items()
        if not isinstance(entry, str) and name not in fixed
    }
    return model.with_parameters({name: entry * 10 ** draw.uniform(*decades) for name, entry in free.items()})


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in DERIVABLE if is_exponential(diagram(name))])
def test_formulas_of_the_parameters_hold_at_other_values_stiff_ones_too(name):
    model, draw = diagram(name), random.Random(1)
    formulas = derive(model).formulas
    assert list(formulas) == measure_names(model)
    for other in [model, moved(model, draw, (-1, 1)), *(moved(model, draw, (-9, 3)) for _ in range(4))]:
        assert_as_solver(other, formula_values(other, formulas), rel=1e-10)


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in DERIVABLE if "stiff" not in name])
def test_general_formulas_hold_for_the_models_own_distributions(name):
    model = diagram(name)
    working = work_out(model)
    assert list(working.general)[: len(measure_names(model))] == measure_names(model)
    assert_general_formulas(model, working)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(60))
def test_random_exponential_models(seed):
    model, draw = random_model(seed, exponential=True), random.Random(seed)
    formulas = derive(model).formulas
    assert list(formulas) == measure_names(model)
    for other in (model, moved(model, draw, (-8, 2)).with_parameters(p=draw.choice([1e-9, 0.5, 1 - 1e-9]))):
        assert_as_solver(other, formula_values(other, formulas), rel=1e-10)


@pytest.mark.slow
@pytest.mark.parametrize("first", range(0, 90, 15))
def test_random_general_models(first):
    derived = 0
    for seed in range(first, first + 15):
        model = random_model(seed, exponential=False)
        try:
            working = work_out(model)
        except sojourn.ModelError as error:
            with pytest.raises(sojourn.ModelError) as entry:
                solve(model)
            assert str(entry.value) == str(error)
            continue
        if "availability" in working.general:
            assert_general_formulas(model, working)
            derived += 1
    assert derived >= 5


@pytest.mark.parametrize("name", ["general/workload-mixed", "published/repair-queue-md1k"])
def test_each_probability_is_the_integral_of_its_kernel(name):
    model = sojourn.load(SOURCES[name])
    working = work_out(model)
    numbers = Substitution(model, working, horizon=100)
    chances = [symbol for symbol in working.symbols if symbol.stem == "p"]
    kernel = [numbers.functions[replace(symbol, stem="q")] for symbol in chances]
    integrals = numbers.values([integral(density, numbers.t) for density in kernel])
    assert len(chances) > 15
    assert numbers.values(chances) == pytest.approx(integrals, abs=1e-8)


@pytest.mark.parametrize("rates", [(2.37e-8, 1.1e-8), (1 / 3, 1 / 7), (4.56789e11, 1.234567e-15)])
def test_rates_written_as_numbers_of_many_digits(rates):
    a, b = rates
    moves = [
        (0, 1, a),
        (0, 2, b),
        (1, 3, b),
        (2, 3, a),
        (1, 0, "mu"),
        (2, 0, "mu"),
        (3, 1, "mu"),
        (3, 2, "mu"),
    ]
    model = build("up up up failed", moves, parameters={"mu": 0.1})
    values = formula_values(model, derive(model).formulas)
    assert values["unavailability"] == pytest.approx(a / (a + 0.1) * b / (b + 0.1), rel=1e-12, abs=0)
    assert_as_solver(model, values, rel=1e-10)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(20))
def test_standard_measures_of_random_exponential_models(seed):
    model = random_model(seed, exponential=True)
    assert_as_solver(model, formula_values(model, derive(model).standard), rel=1e-9)


def test_standard_measures_of_a_cold_standby():
    model = standby(law("exponential", rate="mu"))
    model = replace(model, parameters={"lambda": 2, "mu": 3})
    # With weights 9, 6 and 4; the time to failure has the mean 7/4 and the mean square 45/8.
    expected = {
        "failure_frequency": 12 / 19,
        "mtbf": 19 / 12,
        "mean_up_time": 15 / 12,
        "mean_down_time": 1 / 3,
    }
    expected["ttf_deviation"] = (45 / 8 - 49 / 16) ** 0.5
    assert formula_values(model, derive(model).standard) == pytest.approx(expected)


def priority_standby(kind="failed", **speeds):
    """A's repair interrupts B's, which later goes on."""
    moves = [(0, 1, "a"), (1, 0, "fix_a"), (1, 3, "b"), (3, 2, "fix_a"), (2, 0, "fix_b")]
    moves += [(2, 4, "a", {"tags": ["stop"]}), (4, 2, "fix_a")]
    laws = {"fix_a": law("gamma", shape=2, rate=2), "fix_b": law("gamma", shape=2.5, rate=1)}
    measures = {"B": "time(S4)", "V": "count(stop)", "profit": "10*availability - B - V"}
    model = build(f"up up up failed {kind}", moves, laws, parameters={"a": 0.3, "b": 0.4}, measures=measures)
    paused = model.states[4]._replace(speed=tuple((speeds or {"fix_b": 0}).items()))
    return replace(model, states=(*model.states[:4], paused))


@pytest.mark.parametrize("kind", ["failed", "degraded"])
def test_a_repair_that_resumes_is_derived(kind):
    model = priority_standby(kind)
    working = work_out(model)
    assert {"availability", "profit", "mean_down_time"} <= working.general.keys()
    assert ("mtsf" in working.general) == (kind == "failed")
    values = Substitution(model, working).values(list(working.general.values()))
    assert_as_solver(model, dict(zip(working.general, values, strict=True)), rel=1e-6)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"initial": {"S0": 0.5, "S1": 0.5}}, "one first state"),
        ({"phases": (Phase("dry", 1), Phase("wet", 2))}, "phases"),
    ],
)
def test_what_has_no_derivation_says_why(change, words):
    with pytest.raises(sojourn.ModelError, match=words):
        derive(replace(priority_standby(), **change))


def test_a_question_is_left_out_with_a_note():
    derived = derive(replace(standby(fixed(2)), measures={"R": "reliability(5)", "idle": "time(S0)"}))
    assert (
        "R" not in derived.formulas
        and "idle" in derived.formulas
        and "no closed form for R" in derived.notes[0]
    )

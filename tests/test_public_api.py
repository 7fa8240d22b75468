"""What Python users are promised: documented functions whose examples hold."""

import doctest
import inspect
import runpy
import tomllib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import sojourn

ROOT = Path(__file__).parents[1]
FUNCTIONS = [name for name in sojourn.__all__ if name.islower()]


@pytest.fixture
def unit():
    """The model of the examples. Its availability is mu/(lam + mu), and its MTSF 1/lam."""
    return sojourn.build(
        {"works": "up", "broken": "failed"},
        [("works", "broken", "lam"), ("broken", "works", "mu")],
        parameters={"lam": 0.01, "mu": 0.49},
        measures={"profit": "50*availability - 2*mu"},
    )


@pytest.mark.parametrize("name", FUNCTIONS)
def test_each_function_explains_its_parameters_and_has_an_example_that_holds(
    name, unit, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    function = getattr(sojourn, name)
    text = inspect.getdoc(function)
    assert not [word for word in inspect.signature(function).parameters if f"\n    {word}: " not in text]
    example = doctest.DocTestParser().get_doctest(text, {"sojourn": sojourn, "unit": unit}, name, None, 0)
    failed, attempted = doctest.DocTestRunner(verbose=False).run(example)
    assert attempted
    assert not failed


def test_the_version_is_that_of_the_distribution():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert sojourn.__version__ == project["version"]


def test_a_model_is_built_from_numpy_values():
    model = sojourn.build(
        [{"id": "a"}, {"id": "b", "kind": "failed"}],
        [("a", "b", np.float32(0.25)), {"from": "b", "to": "a", "activity": "fix"}],
        activities={"fix": {"distribution": "empirical", "samples": np.array([1, 3])}},
    )
    assert sojourn.solve(model).availability == pytest.approx(4 / 6)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"transitions": [("a", "b")]}, "source, target, rate"),
        ({"parameters": {"x": object()}}, "cannot hold"),
        ({"states": ["a"]}, "State number 1"),
    ],
)
def test_what_is_no_model_is_refused(keys, words):
    with pytest.raises(sojourn.ModelError, match=words):
        sojourn.build(**keys)


def test_the_reference_follows_from_the_docstrings():
    tool = runpy.run_path(ROOT / "tools" / "write_reference.py")
    assert tool["reference"]() == tool["PATH"].read_text(encoding="utf-8"), "Run tools/write_reference.py."


def test_models_and_results_show_in_a_notebook_with_text_as_text(unit):
    model = replace(
        unit, title="<i>", measures={"<b>": "availability"}, uncertainty={"mu": {"low": 0.4, "high": 1}}
    )
    assert "<img" in model._repr_html_() and "&lt;i&gt;" in model._repr_html_()
    span = {"lam": (0.001, 1)}
    for result, shown in [
        (sojourn.solve(model), "<th>&lt;b&gt;</th><td>0.98</td>"),
        (sojourn.transient(model, np.linspace(0, 100, 50)), "0.367879"),
        (sojourn.sweep(model, {"lam": [0.01, 0.02]}), "100, 50"),
        (sojourn.breakeven(model, "availability", span, target=0.5), "0.49"),
        (sojourn.compare({"a": model, "b": model.with_parameters(mu=1)}, "mtsf", span), "1000"),
        (sojourn.sensitivity(model, "mtsf"), "-10000"),
        (sojourn.optimize(model, span, maximize="mtsf"), "1000"),
        (sojourn.uncertainty(model, samples=20), "100"),
        (sojourn.derive(model), "1/lam"),
        (sojourn.fit([1, 2, 3], distribution="exponential"), "0.5"),
    ]:
        assert shown in result._repr_html_() and "<b>" not in result._repr_html_()

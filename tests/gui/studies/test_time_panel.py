import numpy as np
import pytest

from sojourn.solver import methods
from sojourn.study import horizon
from sojourn_gui.studies.time_panel import TimePanel
from study_models import staggered, unit


def column(rows, name):
    return np.array([float(row[name]) for row in rows])


def test_each_curve_matches_the_closed_form(user):
    panel = user.open(TimePanel, unit({"profit": "3*availability - 1"}))
    t, drawn = panel.plot.figure.axes[0].lines[0].get_data()
    assert drawn == pytest.approx(np.exp(-0.1 * t), abs=1e-10)
    assert 0.001 < drawn[-1] < 0.2, "the horizon shows most of the decline"
    user.choose(panel, panel.form.curve, "cumulative.profit")
    user.enter(panel, panel.form.horizon, "4")
    rows = user.export(panel)
    t = column(rows, "time")
    uptime = t / 1.1 + 0.1 * (1 - np.exp(-1.1 * t)) / 1.21
    assert t[-1] == 4
    assert column(rows, "availability") == pytest.approx((1 + 0.1 * np.exp(-1.1 * t)) / 1.1, abs=1e-10)
    assert column(rows, "cumulative profit") == pytest.approx(3 * uptime - t, abs=1e-9)
    assert panel.plot.figure.axes[0].lines[0].get_ydata() == pytest.approx(3 * uptime - t, abs=1e-9)
    user.choose(panel, panel.form.curve, "states")
    down = panel.plot.figure.axes[0].lines[1].get_ydata()
    assert down == pytest.approx(0.1 * (1 - np.exp(-1.1 * t)) / 1.1, abs=1e-10)


def test_it_follows_edits_and_is_a_study_of_the_model(user):
    panel = user.open(TimePanel, unit())
    user.enter(panel, panel.form.horizon, "2")
    panel.document.edit(panel.document.model.with_parameters(lam=0.5), "Edit")
    assert "0.367879 at t = 2" in user.wait(panel).findings.text()
    assert list(panel.document.model.studies.values()) == [{"kind": "time", "curve": "reliability", "to": 2}]
    assert user.open(TimePanel, panel.document.model).form.horizon.text() == "2"
    panel.document.undo_stack.setIndex(0)
    assert not panel.document.model.studies and panel.form.horizon.text() == ""


def test_a_simulated_curve_has_bands(user, monkeypatch):
    monkeypatch.setattr(horizon, "_SIMULATION_SECONDS", 0.2)
    monkeypatch.setattr(methods, "METHODS", methods.METHODS[:2])
    panel = user.open(TimePanel, staggered())
    rows = user.export(panel)
    assert (column(rows, "reliability low") < column(rows, "reliability high"))[1:].all()
    assert "95% interval" in [text.get_text() for text in panel.plot.figure.legends[0].texts]


def test_a_bad_horizon_is_refused(user):
    panel = user.open(TimePanel, unit())
    user.enter(panel, panel.form.horizon, "-3")
    assert "must be above 0" in panel.message.text()

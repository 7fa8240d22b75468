from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure

import sojourn
from sojourn.editing.templates import TEMPLATES
from sojourn.present.figures.saved import read_study, run_saved_study
from sojourn.study.axis import default_range
from sojourn.study.specification import FigureSettings


def test_units_in_series_are_ranked_by_their_closed_forms():
    model = TEMPLATES["series"].model.with_parameters({"lambda": 0.003})
    motor, pump = 0.03, 0.01
    ranking = sojourn.importance(model)
    down = (motor + pump) / (1 + motor + pump)
    assert ranking.down_time == pytest.approx(
        {"motor": 1 - pump / (1 + pump) / down, "pump": 1 - motor / (1 + motor) / down}
    )
    assert list(ranking.down_time) == ["motor", "pump"]
    gain = 1 / (1 + motor / 2 + pump) - 1 / (1 + motor + pump)
    assert (ranking.longer_life["motor"], ranking.faster_repair["motor"]) == pytest.approx((gain, gain))


def test_the_cheapest_system_that_is_available_enough():
    model = replace(TEMPLATES["standby"].model, measures={"cost": "10*n"})
    # The unavailability is about 0.01^n.
    best = sojourn.optimize(model, {"n": (1, 6)}, minimize="cost", subject_to=["unavailability <= 2e-6"])
    assert best.parameters == {"n": 3}
    with pytest.raises(sojourn.ModelError, match="Nowhere"):
        sojourn.optimize(model, {"n": (1, 2)}, minimize="cost", subject_to=["unavailability <= 2e-6"])


def test_the_plot_of_an_optimum_parts_the_points_that_break_a_condition():
    study = {
        "kind": "optimum",
        "measure": "cost",
        "goal": "minimize",
        "subject_to": ["unavailability <= 2e-6"],
    }
    study["vary"] = [{"parameter": "n", "from": 1, "to": 6}]
    model = replace(TEMPLATES["standby"].model, measures={"cost": "10*n"}, studies={"s": study})
    run_saved_study(model, "s").draw(figure := Figure())
    met, broken = (line.get_xdata()[np.isfinite(line.get_ydata())] for line in figure.axes[0].lines[:2])
    assert (list(met), list(broken)) == ([3, 4, 5, 6], [1, 2])


def test_an_optimum_is_plotted_under_a_condition_on_another_measure():
    study = {"kind": "optimum", "measure": "availability", "goal": "maximize", "subject_to": ["cost <= 35"]}
    study["figure"] = {"current_value": True}
    study["vary"] = [{"parameter": "n", "from": 1, "to": 5}]
    model = replace(TEMPLATES["standby"].model, measures={"cost": "10*n"}, studies={"s": study})
    run_saved_study(model, "s").draw(figure := Figure())
    met = figure.axes[0].lines[0]
    assert list(met.get_xdata()[np.isfinite(met.get_ydata())]) == [1, 2, 3]
    (current,) = (line for line in figure.axes[0].lines if line.get_marker() == "v")
    assert set(current.get_xdata()) == {model.parameters["n"]} == {2}


def test_the_range_of_a_count_holds_a_current_value_of_0():
    model = replace(sojourn.load("example:pump-station"), details={}).with_parameters(spares=0)
    assert default_range(model, "spares") == (0, 4)


def test_every_setting_of_a_figure_is_read():
    settings = FigureSettings("t", "x", "y", 0, 1, 0, 1, False, 8, 6, True, True, False)
    assert None not in settings
    study = read_study({"kind": "importance", "measure": "availability", "figure": settings._asdict()})
    assert study.figure == settings


def test_the_limit_of_simulated_points_holds_for_independent_groups():
    units = {f"u{at}": {"count": 2, "life": "life", "repair": "repair"} for at in range(12)}
    life, repair = ({"distribution": "weibull", "shape": 2, "scale": scale} for scale in ("s", 1))
    model = sojourn.build(
        format=2,
        parameters={"s": 10},
        activities={"life": life, "repair": repair},
        system={"units": units, "works": " and ".join(units), "while_failed": "run"},
    )

    def barely_begun(share):
        assert share < 1e-4

    with pytest.raises(sojourn.ModelError, match="beyond the limit"):
        sojourn.sweep(model, {"s": np.linspace(5, 20, 5000)}, progress=barely_begun)

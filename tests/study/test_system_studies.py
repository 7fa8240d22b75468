from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure

import sojourn
from sojourn.editing.templates import TEMPLATES
from sojourn.present.figures.saved import run_saved_study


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

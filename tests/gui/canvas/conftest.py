import pytest

from gui import canvas_events
from sojourn.model.model import Activity, Model, State, Transition
from sojourn_gui.canvas.view import Canvas
from sojourn_gui.document import Document


@pytest.fixture
def standby():
    return Model(
        states=(
            State("S0", label="O, Cs", position=(-240, 0)),
            State("S1", label="F_r, O", tags=("busy",), position=(0, 0)),
            State("S2", "failed", position=(240, 0)),
        ),
        transitions=(
            Transition("S0", "S1", "lambda"),
            Transition("S1", "S0", activity="repair"),
            Transition("S1", "S2", "lambda"),
            Transition("S2", "S1", activity="repair"),
        ),
        parameters={"lambda": 0.01, "theta": 8},
        activities={"repair": Activity("weibull", {"shape": 2, "scale": "theta"})},
    )


@pytest.fixture
def open_canvas(qtbot):
    """A canvas on show at actual size, with the middle of the diagram in its middle."""

    def opened(model=None):
        canvas = Canvas(Document(model))
        canvas.document.setParent(canvas)
        qtbot.addWidget(canvas)
        canvas.resize(780, 600)
        canvas_events.activate(canvas)
        canvas.zoom_to(1)
        return canvas

    return opened


@pytest.fixture
def canvas(open_canvas, standby):
    return open_canvas(standby)

"""The time of one frame while dragging in a 500-state diagram, beside a plain Qt scene of the same size.

    python benchmarks/dragging.py

A frame runs from the mouse event to the end of painting. The baseline has stock ellipses, lines and
texts, and only straight arrows with their labels in the middle.
"""

import math
import os
import statistics
import time
from collections.abc import Callable

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QColor, QPainter
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QGraphicsItem, QGraphicsScene, QGraphicsView

from sojourn.model.model import Model, State, Transition
from sojourn_gui.canvas.view import Canvas
from sojourn_gui.document import Document, Selection

COLUMNS, ROWS, FRAMES = 25, 20, 120
HELD = "S262"
SIZE = 1200, 800


def lattice() -> Model:
    """Two arrows between neighbours in a row, and one down each column."""
    states = [
        State(
            f"S{n}",
            "up" if n % 7 else "failed",
            "F_r, O",
            position=(200 * (n % COLUMNS), 200 * (n // COLUMNS)),
        )
        for n in range(COLUMNS * ROWS)
    ]
    arrows = [Transition(f"S{n}", f"S{n + COLUMNS}", "alpha") for n in range(len(states) - COLUMNS)]
    for n in range(len(states)):
        if (n + 1) % COLUMNS:
            arrows += [Transition(f"S{n}", f"S{n + 1}", "2*lambda"), Transition(f"S{n + 1}", f"S{n}", "mu")]
    return Model(tuple(states), tuple(arrows), {"lambda": 0.01, "mu": 1, "alpha": 0.1})


def plain_view(model: Model, moving: frozenset[str]) -> tuple[QGraphicsView, Callable[[], None]]:
    """The view, and what makes its arrows follow."""
    view = QGraphicsView()
    view.setScene(scene := QGraphicsScene(view))
    view.setRenderHint(QPainter.RenderHint.Antialiasing)
    arrows = [
        (entry, scene.addLine(QLineF()), scene.addSimpleText(str(entry.rate))) for entry in model.transitions
    ]
    nodes = {}
    for state in model.states:
        nodes[state.id] = node = scene.addEllipse(-34, -34, 68, 68, brush=QColor("#d9ede8"))
        scene.addSimpleText(f"{state.id}\n{state.label}").setParentItem(node)
        node.setPos(*state.position or (0, 0))
        node.setFlags(
            QGraphicsItem.GraphicsItemFlag.ItemIsMovable | QGraphicsItem.GraphicsItemFlag.ItemIsSelectable
        )
        node.setSelected(state.id in moving)

    def follow() -> None:
        for transition, line, label in arrows:
            line.setLine(course := QLineF(nodes[transition.source].pos(), nodes[transition.target].pos()))
            label.setPos(course.center())

    follow()
    arrows = [entry for entry in arrows if moving & {entry[0].source, entry[0].target}]
    return view, follow


def frames(view: QGraphicsView, held: QPointF, follow: Callable[[], None]) -> tuple[list[float], float]:
    """Milliseconds for each frame of a drag, and for letting go."""
    window, start, left = view.windowHandle(), view.mapFromScene(held), Qt.MouseButton.LeftButton
    QTest.mousePress(window, left, pos=start)
    QApplication.processEvents()
    times = []
    for frame in range(FRAMES + 1):
        # Round and round in the space between four states.
        place = view.mapFromScene(
            held + QPointF(100 + 45 * math.cos(frame / 3), 100 + 45 * math.sin(frame / 3))
        )
        began = time.perf_counter()
        if frame < FRAMES:
            QTest.mouseMove(window, place)
        else:
            QTest.mouseRelease(window, left, pos=place)
        follow()
        QApplication.processEvents()  # The scene notes what is dirty,
        QApplication.processEvents()  # and the view paints it.
        times.append(1000 * (time.perf_counter() - began))
    return times[:-1], times[-1]


def show(view: QGraphicsView) -> None:
    view.resize(*SIZE)
    view.show()
    QTest.qWaitForWindowExposed(view)


def row(name: str, model: Model, moving: frozenset[str], zoom: float | None) -> str:
    held = QPointF(*model.states[model.state_index[HELD]].position or (0, 0))
    canvas = Canvas(Document(model))
    canvas.commands["snap"].trigger()  # On the grid, most frames would have nothing to do.
    canvas.document.select(Selection(moving))
    show(canvas)
    if zoom:
        canvas.zoom_to(zoom)
        canvas.centerOn(held)
    ours, drop = frames(canvas, held, lambda: None)
    assert canvas.document.undo_stack.undoText().startswith("Move state")
    canvas.close()

    plain, follow = plain_view(model, moving)
    show(plain)
    plain.setTransform(canvas.transform())
    plain.centerOn(held)
    theirs, _ = frames(plain, held, follow)
    plain.close()
    median, baseline = statistics.median(ours), statistics.median(theirs)
    slow = statistics.quantiles(ours, n=20)[-1]
    return f"| {name} | {median:.1f} | {slow:.1f} | {baseline:.1f} | {median / baseline:.1f} | {drop:.0f} |"


def main() -> None:
    application = QApplication([])
    model, one = lattice(), frozenset([HELD])
    block = frozenset(f"S{262 + x + COLUMNS * y}" for x in range(-2, 3) for y in range(-2, 2))
    print(f"{len(model.states)} states, {len(model.transitions):,} transitions; times in ms.\n")
    print("| dragging | median frame | 95th percentile | plain Qt | ratio | letting go |")
    print("|---|---|---|---|---|---|")
    print(row("one state, actual size", model, one, 1))
    print(row("one state, whole diagram in view", model, one, None))
    print(row("20 states, actual size", model, block, 1))
    print(row("20 states, whole diagram in view", model, block, None))
    application.quit()


if __name__ == "__main__":
    main()

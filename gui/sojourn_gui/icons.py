"""Line icons, drawn as vectors in the theme's colours at whatever size is asked for."""

from functools import cache

from PySide6.QtCore import QPoint, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QIcon, QIconEngine, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

from sojourn.present.diagram.palette import mixed
from sojourn_gui import theme


def _ring(x: float, y: float, radius: float) -> str:
    return f"M{x - radius} {y}a{radius} {radius} 0 1 0 {2 * radius} 0a{radius} {radius} 0 1 0 {-2 * radius} 0"


_LENS = _ring(10.5, 10.5, 6.5) + "M15.5 15.5 21 21"
_PAGE = "M6 3h8l5 5v13H6zM14 3v5h5"
_AXES = "M4 4v16h17"

PATHS = {
    "sojourn": _ring(6.5, 17, 4) + "M14 3h7.5v7.5H14zM6 10q.5-4 5-4.5M9 3.5l2 2-2 2M18 13.5q-.5 4-4.5 4.5",
    "home": "M3 11.5 12 4l9 7.5M6 10v10h4.5v-6h3v6H18V10",
    "new": _PAGE + "M12.5 12v6M9.5 15h6",
    "open": "M3 19V5h6l2 2.5h8V11M3 19l3-8h16l-3 8z",
    "save": "M4 4h13l3 3v13H4zM8 4v5h7V4M8 20v-7h8v7",
    "undo": "M8 5 4 9l4 4M4 9h11a5 5 0 0 1 0 10H9",
    "redo": "M16 5l4 4-4 4M20 9H9a5 5 0 0 0 0 10h6",
    "select_tool": "M6 3v16l4.2-3.8L13 21l2.6-1.2-2.7-5.8H19z",
    "state_tool": _ring(12, 12, 8.5) + "M12 8.5v7M8.5 12h7",
    "transition_tool": "M4 19Q7 8 20 7M15.5 3.5 20 7l-3.7 4.3",
    "delete": "M4 7h16M9.5 7V4h5v3M6 7l1 14h10l1-14M10 11v6M14 11v6",
    "cut": _ring(7, 18, 2.7) + _ring(17, 18, 2.7) + "M8.5 15.5 17 3M15.5 15.5 7 3",
    "copy": "M9 9h11v12H9zM15 6V3H4v12h2",
    "paste": "M8 5H5v16h14V5h-3M8 3h8v4H8z",
    "duplicate": "M8 8h13v13H8zM16 5V3H3v13h2M14.5 11.5v6M11.5 14.5h6",
    "find": _LENS,
    "zoom_in": _LENS + "M10.5 8v5M8 10.5h5",
    "zoom_out": _LENS + "M8 10.5h5",
    "fit": "M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5" + _ring(12, 12, 2.5),
    "layout": _ring(12, 5.5, 2.7)
    + _ring(5, 18, 2.7)
    + _ring(19, 18, 2.7)
    + "M10.5 8l-4 7.5M13.5 8l4 7.5M8 18h8",
    "shade": _ring(12, 12, 8.5) + "M12 3.5v17M12 8l3.5-3.5M12 13l6.5-6.5M12 18l8-8",
    "align_left": "M4 3v18M8 6h12v4H8zM8 14h7v4H8z",
    "align_centre": "M12 3v3M12 10v4M12 18v3M5 6h14v4H5zM8 14h8v4H8z",
    "align_right": "M20 3v18M4 6h12v4H4zM9 14h7v4H9z",
    "align_top": "M3 4h18M6 8h4v12H6zM14 8h4v7h-4z",
    "align_middle": "M3 12h3M10 12h4M18 12h3M6 5h4v14H6zM14 8h4v8h-4z",
    "align_bottom": "M3 20h18M6 4h4v12H6zM14 9h4v7h-4z",
    "distribute_horizontally": "M4 4v16M20 4v16M9.5 7h5v10h-5z",
    "distribute_vertically": "M4 4h16M4 20h16M7 9.5h10v5H7z",
    "export_picture": "M3 5h18v14H3zM3 17l6-6 5 5 2.5-2.5L21 18" + _ring(16, 9, 1),
    "export": "M12 15V3M8 7l4-4 4 4M4 13v7h16v-7",
    "table": "M3 5h18v14H3zM3 10h18M3 14.5h18M10 5v14",
    "report": _PAGE + "M9 13h7M9 17h7",
    "studies": _AXES + "M7 7q3 9 13 9M11 5q2 6 9 6",
    "time": _ring(12, 12, 8.5) + "M12 7v5l3.5 2.5",
    "diagram": _ring(6, 12, 3.5) + "M15.5 8.5h7v7h-7zM9.5 12h6M13 9.5l2.5 2.5-2.5 2.5",
    "profit": _ring(12, 12, 9) + "M15 9q-1-1.5-3-1.5c-4 0-4 4 0 4.5s4 4.5 0 4.5q-2 0-3-1.5M12 5.5v13",
    "step": "M5 5l10 7-10 7zM19 5v14",
    "derivation": "M18 7V4H6l7 8-7 8h12v-3",
    "simulate": "M4 4h16v16H4z" + _ring(8.5, 8.5, 0.6) + _ring(12, 12, 0.6) + _ring(15.5, 15.5, 0.6),
    "measure": "M3 8h18v8H3zM7.5 8v3M12 8v4.5M16.5 8v3",
    "add": "M12 5v14M5 12h14",
    "remove": "M5 12h14",
    "close": "M6 6l12 12M18 6 6 18",
    "edit": "M4 20l1-5L16 4l4 4L9 19zM14 6l4 4",
    "help": _ring(12, 12, 9) + "M9.3 9.5a2.7 2.7 0 1 1 4 2.4Q12 12.6 12 14M12 17v.1",
    "back": "M14 5l-7 7 7 7",
    "forward": "M10 5l7 7-7 7",
    "error": _ring(12, 12, 9) + "M9 9l6 6M15 9l-6 6",
    "warning": "M12 3.5 21.5 20h-19zM12 10v4.5M12 17.2v.1",
}
"""SVG path data on a square of 24 units."""


@cache
def icon(name: str) -> QIcon:
    """An empty icon for a name that has no drawing."""
    return QIcon(_Engine(name)) if name in PATHS else QIcon()


class _Engine(QIconEngine):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.name = name

    def paint(self, painter: QPainter, rect: QRect, mode: QIcon.Mode, state: QIcon.State) -> None:
        colours = theme.colours()
        ink = {"error": colours.error, "warning": colours.warning, "sojourn": colours.accent}.get(
            self.name, colours.ink
        )
        faded = {QIcon.Mode.Disabled: mixed(colours.paper, ink, 0.33), QIcon.Mode.Selected: "#ffffff"}
        _renderer(self.name, faded.get(mode, ink)).render(painter, QRectF(rect))

    def pixmap(self, size: QSize, mode: QIcon.Mode, state: QIcon.State) -> QPixmap:
        side = min(size.width(), size.height())
        pixmap = QPixmap(side, side)
        if side > 0:
            pixmap.fill(Qt.GlobalColor.transparent)
            with QPainter(pixmap) as painter:
                self.paint(painter, QRect(QPoint(), pixmap.size()), mode, state)
        return pixmap

    def availableSizes(
        self, mode: QIcon.Mode = QIcon.Mode.Normal, state: QIcon.State = QIcon.State.Off
    ) -> list[QSize]:
        return [QSize(side, side) for side in (16, 32, 64)]

    def clone(self) -> QIconEngine:
        return _Engine(self.name)


@cache
def _renderer(name: str, colour: str) -> QSvgRenderer:
    pen = f'stroke="{colour}" stroke-width="1.6" stroke-linecap="round" stroke-linejoin="round"'
    path = f'<path d="{PATHS[name]}" fill="none" {pen}/>'
    return QSvgRenderer(f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24">{path}</svg>'.encode())

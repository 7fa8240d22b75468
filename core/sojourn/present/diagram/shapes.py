"""The size and outline of a state. Points are complex numbers: x to the right, y downwards."""

import math
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from sojourn.editing.speeds import share_text
from sojourn.model.model import Speeds
from sojourn.present.diagram.text import TextLine, line, tidy, word_runs

Path = tuple[tuple[complex, ...], ...]
"""The first step is the start. Each other is one point (a line) or three (a cubic Bézier curve)."""

MISSING = "missing"
"""The kind of a stand-in for a state that an arrow names and the model lacks."""

LINE_HEIGHT = 15

_SHAPES = {"up": "ellipse", "degraded": "rounded", "down": "hexagon", "failed": "box"}
_WRAP_WIDTH = 84
_MOST_SPEEDS = 3
_MOST_LINES = 3
_CIRCLE = 0.5523  # How far a Bézier handle reaches along a quarter circle.
_ROUNDING = 0.5  # The corner of a rounded box, as a share of its half height.
_POINT = 0.5  # How far the points of a hexagon stick out, likewise.


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @staticmethod
    def at(centre: complex, half: complex) -> "Box":
        low, high = centre - half, centre + half
        return Box(low.real, low.imag, high.real, high.imag)

    @staticmethod
    def around(points: Iterable[complex]) -> "Box":
        points = list(points) or [0j]
        xs, ys = [point.real for point in points], [point.imag for point in points]
        return Box(min(xs), min(ys), max(xs), max(ys))

    @property
    def corners(self) -> tuple[complex, complex]:
        return complex(self.left, self.top), complex(self.right, self.bottom)

    @property
    def size(self) -> complex:
        return complex(self.right - self.left, self.bottom - self.top)

    def grown(self, margin: float) -> "Box":
        return Box(self.left - margin, self.top - margin, self.right + margin, self.bottom + margin)

    def holds(self, point: complex) -> bool:
        return self.left <= point.real <= self.right and self.top <= point.imag <= self.bottom

    def overlap(self, other: "Box") -> float:
        """The area in common."""
        width = min(self.right, other.right) - max(self.left, other.left)
        if width <= 0:
            return 0.0
        return width * max(0.0, min(self.bottom, other.bottom) - max(self.top, other.top))


class StateShape(NamedTuple):
    """A state as it is drawn. `half` is half its width and height."""

    id: str
    kind: str
    centre: complex
    half: complex
    title: TextLine
    lines: tuple[TextLine, ...] = ()

    @property
    def box(self) -> Box:
        return Box.at(self.centre, self.half)

    def gap(self, point: complex) -> float:
        """About how far a point is outside the outline; negative inside, and exactly 0 on it."""
        offset = point - self.centre
        x, y, a, b = abs(offset.real), abs(offset.imag), self.half.real, self.half.imag
        shape = _SHAPES.get(self.kind, "ellipse")
        if shape == "ellipse":
            scale = math.hypot(x / a, y / b)
            return abs(offset) * (1 - 1 / scale) if scale else -b
        if shape == "hexagon":
            return max(y - b, (x + _POINT * y - a) / math.hypot(1, _POINT))
        radius = _ROUNDING * b if shape == "rounded" else 0
        x, y = x - a + radius, y - b + radius
        return (math.hypot(x, y) if x > 0 and y > 0 else max(x, y)) - radius

    def rim(self, direction: complex) -> complex:
        """Where a ray from the centre, along a vector of length 1, leaves the outline."""
        point = self.centre + direction * self.half.imag
        for _ in range(5):
            point -= direction * self.gap(point)
        return point

    def outline(self, margin: float = 0) -> Path:
        a, b = self.half.real + margin, self.half.imag + margin
        shape = _SHAPES.get(self.kind, "ellipse")
        if shape == "hexagon":
            side = [complex(a - _POINT * b, -b), complex(a, 0), complex(a - _POINT * b, b)]
            return polygon(self.centre + sign * corner for sign in (1, -1) for corner in side)
        radius = {"ellipse": complex(a, b), "rounded": _ROUNDING * b * (1 + 1j), "box": 0j}[shape]
        return rounded(self.centre, complex(a, b), radius)


def polygon(points: Iterable[complex]) -> Path:
    return tuple((point,) for point in points)


def circle(centre: complex, radius: float) -> Path:
    return rounded(centre, radius * (1 + 1j), radius * (1 + 1j))


def rounded(centre: complex, half: complex, radius: complex) -> Path:
    """A box whose corners are quarters of an ellipse with the half axes `radius`."""
    steps: list[tuple[complex, ...]] = []
    for x, y in ((1, -1), (1, 1), (-1, 1), (-1, -1)):
        corner = centre + complex(x * half.real, y * half.imag)
        across, down = complex(-x * radius.real), -1j * y * radius.imag
        before, after = (across, down) if x != y else (down, across)
        if not steps or radius != half:
            steps.append((corner + before,))
        if radius:
            steps.append((corner + before * (1 - _CIRCLE), corner + after * (1 - _CIRCLE), corner + after))
    return tuple(steps)


def make_node(name: str, kind: str, label: str, centre: complex, speeds: Speeds = ()) -> StateShape:
    return StateShape(name, kind, centre, *_content(name, kind, label, speeds))


def _speed_lines(speeds: Speeds) -> tuple[TextLine, ...]:
    """Clocks of one speed share a line."""
    clocks: dict[str, list[str]] = {}
    for clock, speed in speeds:
        clocks.setdefault("paused" if speed == 0 else f"at {share_text(speed)}", []).append(clock)
    texts = [
        f"{', '.join(names) if len(names) < 3 else f'{len(names)} clocks'} {how}"
        for how, names in clocks.items()
    ]
    texts[_MOST_SPEEDS - 1 :] = ["…"] if len(texts) > _MOST_SPEEDS else texts[_MOST_SPEEDS - 1 :]
    return tuple(
        line([run._replace(italic=True) for run in word_runs(tidy(text, 36))], 10.5) for text in texts
    )


@lru_cache(maxsize=5000)
def _content(
    name: str, kind: str, label: str, speeds: Speeds
) -> tuple[complex, TextLine, tuple[TextLine, ...]]:
    title = line(word_runs(tidy(name, 32)), 15, bold=True)
    lines = _wrapped(tidy(label, 72)) + _speed_lines(speeds)
    extra = LINE_HEIGHT * max(0, len(lines) - 1) / 2
    width = max(text.width for text in (title, *lines)) / 2
    shape = _SHAPES.get(kind, "ellipse")
    if shape == "ellipse":
        least, height, width = 34, 34 + 1.3 * extra, width * (1.1 + extra / 50) + 7
    elif shape == "hexagon":
        least, height, width = 39, 31 + extra, width + 15 + extra / 2
    else:
        least, height, width = 32, 32 + extra, width + 8
    return complex(max(least, math.ceil(width), height), height), title, lines


def _wrapped(label: str) -> tuple[TextLine, ...]:
    rows: list[str] = []
    for word in label.split():
        if rows and (len(rows) == _MOST_LINES or _label_line(f"{rows[-1]} {word}").width <= _WRAP_WIDTH):
            rows[-1] += f" {word}"
        else:
            rows.append(word)
    return tuple(map(_label_line, rows))


def _label_line(text: str) -> TextLine:
    return line(word_runs(text), 12)

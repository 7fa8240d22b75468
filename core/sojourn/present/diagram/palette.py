"""Colours. The hues are Okabe and Ito's, which people with colour-vision deficiency can tell apart."""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple


class Palette(NamedTuple):
    paper: str
    ink: str
    muted: str
    grid: str
    accent: str
    clock: str
    error: str
    warning: str
    rims: Mapping[str, str]
    tint: float
    ramp: tuple[str, str]

    def rim(self, kind: str) -> str:
        return self.rims.get(kind, self.muted)

    def fill(self, kind: str) -> str:
        return mixed(self.paper, self.rims.get(kind, self.paper), self.tint)

    def shade(self, depth: float) -> str:
        return mixed(*self.ramp, depth)


LIGHT = Palette(
    paper="#ffffff",
    ink="#1d232b",
    muted="#66707c",
    grid="#d3d8df",
    accent="#2f7de1",
    clock="#b5508c",
    error="#c62828",
    warning="#b26a00",
    rims={"up": "#008a64", "degraded": "#c98a00", "down": "#0072b2", "failed": "#c8500a"},
    tint=0.15,
    ramp=("#ffffff", "#a08fe0"),
)
DARK = Palette(
    paper="#1b1e23",
    ink="#e6e9ee",
    muted="#98a2ae",
    grid="#383e47",
    accent="#6aaeff",
    clock="#e08fbc",
    error="#ff7b72",
    warning="#e8b339",
    rims={"up": "#2fc79c", "degraded": "#e6c229", "down": "#56b4e9", "failed": "#f5803e"},
    tint=0.2,
    ramp=("#1b1e23", "#6650c4"),
)


def mixed(one: str, other: str, share: float) -> str:
    """The colour that lies `share` of the way from `one` to `other`."""
    channels = zip(bytes.fromhex(one[1:]), bytes.fromhex(other[1:]), strict=True)
    return "#" + bytes(round(a + share * (b - a)) for a, b in channels).hex()


class Scale(NamedTuple):
    """A logarithmic scale from 10^`lowest` to 1: probabilities of interest span many decades."""

    lowest: int

    @staticmethod
    def of(probabilities: Iterable[float]) -> "Scale":
        least = min((value for value in probabilities if value > 0), default=1)
        return Scale(max(-12, min(-1, math.floor(math.log10(least)))))

    def depth(self, probability: float) -> float:
        return min(1, max(0, 1 - math.log10(probability) / self.lowest)) if probability > 0 else 0

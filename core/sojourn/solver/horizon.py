"""A span of time over which a curve shows its shape. It is a guide for plots, never a result."""

import math
from contextlib import suppress

import numpy as np

from sojourn.model.compiled import CompiledModel
from sojourn.model.distributions.moments import mean_and_deviation
from sojourn.model.model import Model
from sojourn.model.progress import quietly
from sojourn.model.ranges import rounded_up
from sojourn.model.system.diagram import diagram_of
from sojourn.solver.markov.over_time import markov_timeline
from sojourn.solver.methods import first_to_succeed
from sojourn.solver.net import Net, NoExactMethod
from sojourn.solver.net_building import build_net
from sojourn.solver.simulation.engine import Effort
from sojourn.solver.subjects import parts_of

_MOST_STATES_PROBED = 300
# These only choose what a plot shows at first: an exponential R(t) ends at 5%.
_LIVES_SHOWN = 3
_CYCLES_SHOWN = 4
_SETTLED = 0.01


def suggested_horizon(model: Model, curve: str) -> float:
    """A round time by which the reliability has mostly fallen, or any other curve has settled."""
    if parts_of(model, [], Effort()):
        usual = (mean_and_deviation(model, name)[0] for name in model.activities)
        return rounded_up(_LIVES_SHOWN * max((mean for mean in usual if 0 < mean < 1e100), default=1000))
    compiled = CompiledModel(diagram_of(model))
    table = compiled.valid_numbers().table
    net = build_net(compiled, table, [])
    with np.errstate(all="ignore"):
        means = np.array([clock.law().moments()[0] for clock in net.clocks]).clip(0, 1e100)
        rough = net.with_same_means()
        if (
            curve in ("reliability", "unreliability", "hazard")
            and not net.failed[net.starts].all()
            and 0 < (mtsf := _mtsf(net, rough)) < 1e100
        ):
            return rounded_up(_LIVES_SHOWN * mtsf)
        settling = _settling_time(rough)
        # A long clock that hardly ever gets to its end leaves no mark.
        cycle = float(means[means < 30 * settling].max(initial=0))
    cycle = max(cycle, float(table[compiled.duration].sum()) / 2)
    return rounded_up(max(settling, _CYCLES_SHOWN * cycle))


def _mtsf(*nets: Net) -> float:
    """That of the first net which needs no simulation."""
    for net in nets:
        with suppress(NoExactMethod):
            _, mtsf = first_to_succeed(net.until_failure(), lambda method: method.mtsf(quietly))
            return float(mtsf.values[0, 0])
    return math.nan


def _settling_time(net: Net) -> float:
    exits = np.bincount(net.moves.source, net.moves.weight[:, 0])
    exits = exits[exits > 0].clip(1e-90, 1e90)
    if not len(exits):
        return 1.0
    if net.size > _MOST_STATES_PROBED:
        return float(10 * math.sqrt(net.size) / np.median(exits))
    times = np.geomspace(0.1 / exits.max(), 1e12 / exits.min(), 400)
    probabilities = markov_timeline(net, times, quietly).probabilities
    for curves in (net.shares[1] @ probabilities)[None], probabilities:
        distance = abs(curves - curves[:, -1:]).max(axis=0)
        if distance.max() > 1e-12 * curves.max():
            return float(1.5 * times[distance > _SETTLED * distance.max()][-1])
    return float(1 / exits.min())

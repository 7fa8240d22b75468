"""The renewal equations through very many fixed cycles, such as daily tests over years.

If every fixed time is a multiple of one step, all steps of that width are alike. The collocation then is a
linear recurrence with constant matrices, xₖ = Σⱼ xₖ₋ⱼ Hⱼ, at some microseconds a step.
"""

import math
from fractions import Fraction

import numpy as np

from sojourn.model.progress import Progress
from sojourn.solver.numerics.convolution import pieces, powers
from sojourn.solver.numerics.radau_mesh import Radau
from sojourn.solver.regenerative.instants import SLACK, Instants
from sojourn.solver.regenerative.kernel import Kernel
from sojourn.solver.regenerative.renewal_equations import March

# Below so many instants, steps of any width do as well.
_FEWEST_INSTANTS = 100
# About ten seconds, in products. A step's own calls cost as much as 100,000 of them.
_MOST_WORK, _WORK_OF_A_STEP = 3e10, 1e5
_MOST_ENTRIES = 20_000_000
_TRIAL_CYCLES = 8
# Ten times the promised error over time.
_WORST_ERROR = 1e-5


def march_on_lattice(
    kernel: Kernel, instants: Instants, rule: Radau, tolerance: float, horizon: float, progress: Progress
) -> March | None:
    """None where the cycles are few, share no step, or need too fine a one."""
    if len(instants.times) < _FEWEST_INSTANTS or kernel.only_jumps or len(kernel.lags) < 2:
        return None
    ratios = kernel.lags[1:] / kernel.lags[1]
    parts = math.lcm(*(Fraction(ratio).limit_denominator(1000).denominator for ratio in ratios.tolist()))
    if parts > 1000 or (abs(ratios * parts - np.round(ratios * parts)) > SLACK * ratios * parts).any():
        return None
    width, best = float(kernel.lags[1]) / parts, None
    block = (rule.size + 1) * rule.size * len(kernel.means) * len(kernel.initial)
    while (entries := block * kernel.edges[-1] / width) <= _MOST_ENTRIES:
        if horizon / width * (entries + _WORK_OF_A_STEP) > _MOST_WORK:
            break
        trial = _LatticeMarch(kernel, instants, rule, tolerance)
        trial.run_evenly(width, min(horizon, _TRIAL_CYCLES * float(kernel.lags[-1])), lambda _: progress(0))
        best = width if trial.worst <= _WORST_ERROR else None
        if trial.worst <= tolerance:
            break
        width /= 2
    if best is None:
        return None
    march = _LatticeMarch(kernel, instants, rule, tolerance)
    march.run_evenly(best, horizon, progress)
    return march if march.worst <= _WORST_ERROR else None


class _LatticeMarch(March):
    def run_evenly(self, width: float, horizon: float, progress: Progress) -> None:
        rule, kernel, periods = self.rule, self.kernel, self.periods
        steps, window = math.ceil(horizon / width), math.ceil(kernel.edges[-1] / width)
        past, inverse = self._operators(width, window)
        # For each step, the powers of the periods' beginnings, and then the chances of its first instant.
        record = np.zeros((window + steps, rule.size + 1, periods))
        places = np.round(self.instants.times / width).astype(np.intp)
        np.add.at(record[:, -1], window + places[places < steps], self.instants.chances[places < steps])
        arrived = record[window:, -1] @ kernel.balance.limit[:periods]
        values, unbalanced = np.empty((steps, rule.size, self.size)), self.initial.copy()
        for step in range(steps):
            if step % 512 == 0:
                progress(step / steps)
            unbalanced -= arrived[step]
            known = unbalanced - (record[step : step + window + 1].ravel() @ past).reshape(rule.size, -1)
            values[step] = now = (inverse @ known.ravel()).reshape(known.shape)
            record[window + step, :-1] = rule.to_powers @ now[:, :periods]
            unbalanced -= width * (rule.weights @ now) @ kernel.balance.limit
        self.steps, self.edges = steps, np.linspace(0, steps * width, steps + 1)
        self.history = rule.to_powers @ values
        self.integrals = np.pad(np.cumsum(width * rule.weights @ values, axis=0), ((1, 0), (0, 0)))
        last = abs(rule.to_series[-2:] @ values).sum(axis=1)
        errors = last[:, :periods] @ np.minimum(kernel.means, width) + last[:, periods:].sum(axis=1)
        self.worst, self.errors = float(np.nan_to_num(errors.max(), nan=np.inf)), float(errors.sum())

    def _operators(self, width: float, window: int) -> tuple[np.ndarray, np.ndarray]:
        """What the record of the window adds to the balances at the nodes, and the inverse of a step's own
        part."""
        rule, kernel, rest = self.rule, self.kernel, self.kernel.balance.rest
        past = np.zeros((window + 1, rule.size + 1, self.periods, rule.size, self.size))
        met = pieces(
            (window + rule.nodes) * width,
            np.linspace(0, (window + 1) * width, window + 2),
            kernel.edges,
            rule.size,
        )
        overlaps = met.past_powers.swapaxes(1, 2) @ met.age_powers
        by_node = past.transpose(0, 3, 1, 2, 4)
        np.add.at(
            by_node[:, :, :-1], (met.past, met.row), np.einsum("kpa,kaij->kpij", overlaps, rest[met.panel])
        )
        ages = (window - np.arange(window + 1)[:, None] + rule.nodes) * width * (1 - SLACK)
        panel = np.minimum(kernel.edges.searchsorted(ages), len(rest)) - 1
        place = np.minimum(2 * (ages - kernel.edges[panel]) / np.diff(kernel.edges)[panel] - 1, 1)
        weights = powers(place, rule.size + 1) * (ages <= kernel.edges[-1])
        by_node[:, :, -1] = np.einsum("awn,wnaij->wnij", weights, rest[panel])
        matrix = self.from_nodes + width * self.from_integrals
        present = np.einsum("pm,pinj->njmi", rule.to_powers, past[-1, :-1])
        matrix.reshape(rule.size, self.size, rule.size, self.size)[..., : self.periods] += present
        return past.reshape(-1, rule.size * self.size), np.linalg.inv(matrix)

"""The renewal equations through very many fixed cycles, such as daily tests over years.

If every fixed time is a multiple of one step, all steps of that width are alike. The collocation then is a
linear recurrence with constant matrices, xₖ = Σⱼ xₖ₋ⱼ Hⱼ, at some microseconds a step.
"""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np

from sojourn.model.arrays import Floats
from sojourn.model.progress import Progress, part_of
from sojourn.solver.interface import Timeline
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
# The last terms of a step overstate its error a thousandfold or more, so this is near the promised 1e-6.
_ROUGHEST = 1e-3
# Ten times the promised error over time.
_WORST_ERROR = 1e-5
# Ages at which a period has less effect than this are left out of the recurrence.
_FAINTEST = 1e-16


def lattice_timeline(
    kernel: Kernel,
    instants: Instants,
    rule: Radau,
    tolerance: float,
    times: Floats,
    states: int,
    progress: Progress,
) -> Timeline | None:
    """None where the cycles are few, share no step, or need too fine a one.

    The step is halved until two runs agree, and their difference is the error of the finer one.
    """
    width = _common_step(kernel, instants)
    if width is None:
        return None
    horizon, memory = float(times[-1]), _memory(kernel)
    block = (rule.size + 1) * rule.size * len(kernel.means) * len(kernel.initial)
    coarser, best, done = None, None, 0.0
    while (entries := block * memory / width) <= _MOST_ENTRIES:
        if horizon / width * (entries + _WORK_OF_A_STEP) > _MOST_WORK:
            break
        march = _LatticeMarch(kernel, instants, rule, tolerance)
        # Two steps that are both too wide might agree, so a few cycles show first that this one resolves.
        first_cycles = min(horizon, _TRIAL_CYCLES * float(kernel.lags[-1]))
        if coarser or march.run_evenly(width, first_cycles, part_of(progress, done, 0)) <= _ROUGHEST:
            march.run_evenly(width, horizon, part_of(progress, done, (1 - done) / 2))
            done += (1 - done) / 2
            finer = march.timeline(times, states, part_of(progress, done, 0))
            if coarser:
                gap = _difference(finer, coarser, width)
                best = replace(finer, error=finer.error + gap) if gap <= _WORST_ERROR else None
                if gap <= 10 * tolerance:
                    break
            coarser = finer
        width /= 2
    return best


def _common_step(kernel: Kernel, instants: Instants) -> float | None:
    if len(instants.times) < _FEWEST_INSTANTS or kernel.only_jumps or len(kernel.lags) < 2:
        return None
    ratios = kernel.lags[1:] / kernel.lags[1]
    parts = math.lcm(*(Fraction(ratio).limit_denominator(1000).denominator for ratio in ratios.tolist()))
    if parts > 1000 or (abs(ratios * parts - np.round(ratios * parts)) > SLACK * ratios * parts).any():
        return None
    return float(kernel.lags[1]) / parts


def _memory(kernel: Kernel) -> float:
    """The age beyond which a period no longer shows in the balances."""
    felt = np.flatnonzero(abs(kernel.balance.rest).sum(axis=1).max(axis=(1, 2)) > _FAINTEST)
    return float(kernel.edges[felt.max(initial=0) + 1])


def _difference(finer: Timeline, coarser: Timeline, width: float) -> float:
    """A rate counts by what it adds up to over one step."""
    gaps = abs(finer.probabilities - coarser.probabilities), width * abs(finer.rates - coarser.rates)
    return float(np.nan_to_num(np.vstack(gaps), nan=np.inf).max())


class _LatticeMarch(March):
    def run_evenly(self, width: float, horizon: float, progress: Progress) -> float:
        """Returns the most that the last two terms of a step's series amount to."""
        rule, kernel, periods = self.rule, self.kernel, self.periods
        steps, window = math.ceil(horizon / width), math.ceil(_memory(kernel) / width)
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
        return float(np.nan_to_num(errors.max(), nan=np.inf))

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

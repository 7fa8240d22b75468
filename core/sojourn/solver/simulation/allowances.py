"""How far the truth may lie from a simulation for reasons that the spread of its runs cannot show.

Give each move the rate count/time that was observed. The long run of that Markov chain equals the observed
averages only if as many runs entered each state as left it, so the difference measures what remains of the
start. The chain is then solved again with what was hardly seen at its limits, and with each clock slowed
by the part of its mean that lies beyond the run. These chains only ever widen an interval.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse, special

from sojourn.model.arrays import Floats
from sojourn.model.distributions.laws import Law
from sojourn.model.progress import quietly
from sojourn.solver.net import Net
from sojourn.solver.numerics.arrays import diagonal_lu, sum_by
from sojourn.solver.numerics.semi_markov import SemiMarkovProcess
from sojourn.solver.simulation.confidence_intervals import FEWEST_SIGHTINGS

# Solving a larger chain would cost more than the simulation.
MOST_STATES = 5000
# A chain's own rates rest on at least 30 sightings, and so are within 40%. Twice its correction covers that.
SAFETY = 2
_NEGLIGIBLE = 1e-5
# With a wider spread than this, a cycle loses its phase within a few rounds.
_NARROW = 0.25
_STEPS = np.exp(np.arange(0, 200, 0.1))


class ObservedChain:
    def __init__(self, net: Net, dwelt: Floats, taken: Floats) -> None:
        self.net, self.dwelt, self.taken, moves = net, dwelt, taken, net.moves
        self.guessed = net.with_same_means().moves.weight[:, 0]
        timed = moves.clock >= 0
        often_left = np.bincount(moves.source, taken, net.size)[moves.source] >= FEWEST_SIGHTINGS
        measured = (dwelt[moves.source] > 0) & ((taken >= FEWEST_SIGHTINGS) | (timed & often_left))
        time = np.where(measured, dwelt[moves.source], 1)
        self.rates = np.where(measured, taken / time, self.guessed)
        rare = measured & (taken < FEWEST_SIGHTINGS)
        self.limits = [self.rates.copy(), self.rates.copy()]
        # Exact Poisson limits (Garwood, Biometrika 28, 1936), halved in reach because `SAFETY` doubles it.
        for rates, count, chance in zip(self.limits, (taken, taken + 1), (0.025, 0.975), strict=True):
            limit = np.nan_to_num(special.gammaincinv(count[rare], chance)) / time[rare]
            rates[rare] += (limit - rates[rare]) / SAFETY

    def slowed(self, length: float, cycles: bool) -> Iterator[Floats]:
        """The rates once for each clock that a run of this length is too short for."""
        moves = self.net.moves
        for clock in np.unique(moves.clock[moves.clock >= 0]).tolist():
            held = self.net.running[:, clock] * self.dwelt
            if not (ageing := float(held @ self.net.speeds()[:, clock])):
                continue
            law, age = self.net.clocks[clock].law(), length * ageing / held.sum()
            excess = _mean_beyond(law, age / 2)
            # Runs are cut at random places of a fixed cycle, which takes some dozens of cycles to even out.
            mean, deviation = law.moments()
            excess += (cycles and deviation < _NARROW * mean) * min(4 * mean / age, 30) ** 4
            if excess > _NEGLIGIBLE and (excess := excess * self._unbroken(clock, length)) > _NEGLIGIBLE:
                yield np.where(
                    moves.clock == clock,
                    np.maximum(self.rates, self.guessed * (self.taken == 0)) / (1 + excess),
                    self.rates,
                )

    def _unbroken(self, clock: int, length: float) -> float:
        """Roughly the greatest chance that no other move forgets the clock within the length."""
        net, moves = self.net, self.net.moves
        rates = self.rates * (moves.clock != clock) * length
        kept = sparse.csc_array(
            (rates * moves.carried[:, clock], (moves.source, moves.target)), (net.size,) * 2
        )
        matrix = sparse.diags_array(1 + np.bincount(moves.source, rates, net.size) * (1 + 1e-13)) - kept
        lasting = diagonal_lu(matrix.tocsc()).solve(np.ones(net.size))[
            net.running[:, clock] & (self.dwelt > 0)
        ]
        return float(min(1, 2 * lasting.max()) ** 8)

    def long_run(self, rates: Floats) -> Floats:
        """The share of each state, then the rate of each tag, from where the runs have been."""
        net, moves = self.net, self.net.moves
        shares = self._process(rates, self.dwelt / self.dwelt.sum())[0].visits()[0][:-1]
        counts = (shares[moves.source, 0] * rates) @ moves.counts
        return np.vstack([sum_by(net.origin, shares, len(net.names)), counts[:, None]])

    def mtsf(self, rates: Floats) -> float:
        process, target = self._process(rates, self.net.initial)
        time, _ = process.mean_time_to(self.net.failed[target])
        return np.inf if time is None else float(time[0])

    def _process(self, rates: Floats, initial: Floats) -> tuple[SemiMarkovProcess, np.ndarray]:
        net, starts, used = self.net, np.flatnonzero(initial), rates > 0
        source = np.append(net.moves.source[used], np.full(len(starts), net.size))
        target, flow = np.append(net.moves.target[used], starts), np.append(rates[used], initial[starts])
        duration = np.append(np.ones(net.size), 0)[:, None]
        return SemiMarkovProcess(net.size, source, target, flow[:, None], duration, quietly), target


def _mean_beyond(law: Law, age: float) -> float:
    """E(X − age)⁺ over E min(X, age), from above."""
    mean = law.moments()[0]
    if not 0 < mean < np.inf:
        return 1e6 * (mean > 0)
    times = np.minimum(age * _STEPS, 1e300)
    beyond = float(law.sf(times[:-1]) @ np.diff(times))
    return min(beyond / max(mean - beyond, age * float(law.sf(times[:1])[0]), 1e-6 * mean), 1e6)

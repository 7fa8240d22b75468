"""The method for a net whose clocks are in step, or can be brought into step by splitting into stages."""

import numpy as np
from numpy.polynomial import polynomial

from sojourn.model.compiled import Floats
from sojourn.model.progress import Progress, part_of
from sojourn.solver.interface import PROMISED_ERROR, Estimate, Method, Timeline
from sojourn.solver.markov.embedded_chain import EmbeddedChain
from sojourn.solver.markov.method import MarkovChain
from sojourn.solver.net import Net
from sojourn.solver.regenerative.kernel_integrals import period_yields
from sojourn.solver.regenerative.over_time import renewal_timeline
from sojourn.solver.regenerative.phase_expansion import in_step

# Measured: integrating a period of a few states, or splitting a small net into stages.
_LEAST_SECONDS = 3e-3
# In units of 1/MTSF. The first balances rounding against the next cumulants; heavy tails need the others.
_RESTART_STEPS = (5e-3, 3e-4, 2e-5, 1e-6)


def regenerative_method(net: Net) -> Method:
    staged = in_step(net)
    method = RegenerationPeriods(staged) if staged.running.any() else MarkovChain(staged)
    method.name += " with stages" if staged.size > net.size else ""
    method.seconds += _LEAST_SECONDS
    return method


class RegenerationPeriods(Method):
    name = "regeneration periods"

    def __init__(self, net: Net) -> None:
        self.net, self.seconds = net, 1e-4 * net.size
        self._chain: EmbeddedChain | None = None
        # The same periods serve, unless a clock carries its age out of a failure.
        returning = (net.moves.failing | net.failed[net.moves.source]) & ~net.failed[net.moves.target]
        self.covers_mtsf = not net.moves.carried[returning].any()

    def long_run(self, progress: Progress) -> Estimate:
        return self._embedded_chain(progress).long_run(part_of(progress, 1, 1))

    def mtsf(self, progress: Progress) -> Estimate:
        return self._embedded_chain(progress).mtsf(part_of(progress, 1, 1))

    def ttf_deviation(self, progress: Progress) -> Estimate:
        """With restarts at the rate s the MTSF is M(s), and log(1 + s·M(s))/s = m − s·variance/2 + … is the
        series of the cumulants. A polynomial through a few small s gives its slope."""
        mean, nodes = float(self.mtsf(progress).values[0, 0]), np.arange(7.0)
        net, best = self.net.at(np.zeros(len(nodes) - 1, np.intp)), (np.inf, np.nan)
        for step in _RESTART_STEPS:
            mtsf = RegenerationPeriods(net.with_restarts(nodes[1:] * step / mean, ~net.failed)).mtsf(progress)
            series = np.append(0, np.log1p(nodes[1:] * step * mtsf.values[0] / mean) / (nodes[1:] * step) - 1)
            rough, spread = (-2 * polynomial.polyfit(nodes[:n], series[:n], n - 1)[1] / step for n in (6, 7))
            doubt = 3 * abs(rough - spread) + 60 * min(mtsf.error.max(), 1e-14) / step
            best = min(best, (doubt, spread if spread > doubt else 0.0))
            if doubt <= 2 * PROMISED_ERROR * spread or not best[1]:
                break
        error = best[0] / best[1] / 2 + mtsf.error.max() if best[1] else 0.0 if best[0] < 1e-8 else np.inf
        return Estimate(np.array([[mean * np.sqrt(best[1])]]), np.array([error]))

    def over_time(self, times: Floats, progress: Progress) -> Timeline:
        if times[-1] > 0:
            return renewal_timeline(self.net, times, progress)
        timeline = renewal_timeline(self.net, np.array([0, 1e-9]), progress)
        return Timeline(
            timeline.probabilities[:, :1], timeline.totals[:, :1], timeline.error, timeline.rates[:, :1]
        )

    def _embedded_chain(self, progress: Progress) -> EmbeddedChain:
        self._chain = self._chain or EmbeddedChain(self.net, period_yields(self.net, progress))
        return self._chain

"""The method for a net whose clocks are in step, or can be brought into step by splitting into stages."""

import numpy as np

from sojourn.model.compiled import Floats
from sojourn.model.progress import Progress, part_of
from sojourn.solver.interface import Estimate, Method, Timeline
from sojourn.solver.markov.embedded_chain import EmbeddedChain
from sojourn.solver.markov.method import MarkovChain
from sojourn.solver.net import Net
from sojourn.solver.regenerative.kernel_integrals import period_yields
from sojourn.solver.regenerative.over_time import renewal_timeline
from sojourn.solver.regenerative.phase_expansion import in_step

# Measured: integrating a period of a few states, or splitting a small net into stages.
_LEAST_SECONDS = 3e-3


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

    def over_time(self, times: Floats, progress: Progress) -> Timeline:
        if times[-1] > 0:
            return renewal_timeline(self.net, times, progress)
        timeline = renewal_timeline(self.net, np.array([0, 1e-9]), progress)
        return Timeline(timeline.probabilities[:, :1], timeline.totals[:, :1], timeline.error)

    def _embedded_chain(self, progress: Progress) -> EmbeddedChain:
        self._chain = self._chain or EmbeddedChain(self.net, period_yields(self.net, progress))
        return self._chain

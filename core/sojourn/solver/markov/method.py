"""The method for a net in which no general clock runs."""

import numpy as np

from sojourn.model.compiled import Floats
from sojourn.model.progress import Progress
from sojourn.solver.interface import Estimate, Method, Timeline
from sojourn.solver.markov.embedded_chain import EmbeddedChain, Yields
from sojourn.solver.markov.over_time import markov_timeline
from sojourn.solver.net import Net, NoExactMethod


class MarkovChain(Method):
    name = "Markov chain"
    covers_mtsf = True

    def __init__(self, net: Net) -> None:
        if net.running.any():
            raise NoExactMethod("Not every time is exponential.")
        self.net = net
        # Measured: small chains are eliminated side by side, and large ones take about 10 µs a state.
        self.seconds = 1e-5 if net.size <= 60 else 1e-3 + 1e-5 * net.size

    def long_run(self, progress: Progress) -> Estimate:
        return EmbeddedChain(self.net, Yields.of_rates(self.net)).long_run(progress)

    def mtsf(self, progress: Progress) -> Estimate:
        return EmbeddedChain(self.net, Yields.of_rates(self.net)).mtsf(progress)

    def ttf_deviation(self, progress: Progress) -> Estimate:
        """With restarts at the rate s the MTSF is M(s) = m + s·(m² − variance)/2 + …, and an imaginary s
        gives that slope without subtraction (Squire and Trapp, SIAM Review 40, 1998)."""
        mean = float(self.mtsf(progress).values[0, 0])
        restarting = self.net.with_restarts(np.array([1e-20j / mean]), ~self.net.failed)
        mtsf = MarkovChain(restarting).mtsf(progress)
        spread = max(1 - 2e20 * mtsf.values[0, 0].imag / mean, 0)
        return Estimate(np.array([[mean * np.sqrt(spread)]]), 4 * mtsf.error / max(spread, 1e-300))

    def over_time(self, times: Floats, progress: Progress) -> Timeline:
        return markov_timeline(self.net, times, progress)

"""The method for a net in which no general clock runs."""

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

    def over_time(self, times: Floats, progress: Progress) -> Timeline:
        return markov_timeline(self.net, times, progress)

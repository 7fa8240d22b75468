"""Where a chain of constant rates is after a given time, computed from non-negative terms alone.

Short steps are sums over Poisson jumps (uniformisation); long ones are reached by squaring,
so the cost grows with the logarithm of the stiffness. Small probabilities keep their relative accuracy.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse, special

from sojourn.model.compiled import Floats, Ints
from sojourn.model.progress import Progress, quietly

_MOST_STATES_DENSE = 64
_MOST_ENTRIES_HELD = 2_000_000
# Beyond this many jumps in a short step, the probability underflows.
_MOST_JUMPS = 170
# Beyond the jumps that reach the farthest state: 1/24! is below rounding.
_SPARE_JUMPS = 24


def poisson(means: Floats, terms: int) -> Floats:
    """The chances of 0 to `terms` - 1 jumps, a row for each mean."""
    jumps = np.arange(terms)
    if means.max() > 500:
        return np.asarray(
            np.exp(special.xlogy(jumps, means[:, None]) - means[:, None] - special.gammaln(jumps + 1))
        )
    factors = means[:, None] / np.maximum(jumps, 1)
    factors[:, 0] = np.exp(-means)
    return np.cumprod(factors, axis=1, dtype=np.float64)


def jumps_needed(mean: float, size: int) -> int:
    """So many that even the farthest of `size` states has its probability to full precision."""
    return int(mean + 9 * math.sqrt(mean)) + min(size + _SPARE_JUMPS // 2, _MOST_JUMPS)


class Propagator:
    """A chain of `size` states. Moves to the state numbered `size` leave it for good."""

    def __init__(self, size: int, source: Ints, target: Ints, rates: Floats) -> None:
        self.size = size
        self.exits = np.bincount(source, rates, size + 1)
        self.fastest = float(self.exits.max())
        self.speed = self.fastest or 1.0
        states = np.arange(size + 1)
        chances = np.append(rates, self.speed - self.exits) / self.speed
        source, target = np.append(source, states), np.append(target, states)
        self.jump: Any
        if size <= _MOST_STATES_DENSE:
            self.jump = np.bincount(source * (size + 1) + target, chances, (size + 1) ** 2).reshape(
                size + 1, -1
            )
        else:
            self.jump = sparse.csr_array((chances, (source, target)), (size + 1, size + 1))

    def generator(self) -> Floats:
        jump = self.jump.toarray() if sparse.issparse(self.jump) else self.jump
        matrix = np.array(jump[:-1, :-1] * self.speed)
        np.fill_diagonal(matrix, -self.exits[:-1])
        return matrix

    def starting_in(self, states: Ints) -> Floats:
        rows = np.zeros((len(states), self.size + 1))
        rows[np.arange(len(states)), states] = 1
        return rows

    def mix(self, rows: Floats, weights: Floats, progress: Progress = quietly) -> Floats:
        """For each row of `weights`, the sum over k of weights[k] times `rows` after k jumps."""
        total = np.zeros((len(weights), rows.size))
        terms = weights.shape[1]
        held = np.empty((max(1, min(terms, _MOST_ENTRIES_HELD // rows.size)), *rows.T.shape))
        columns, backwards = np.ascontiguousarray(rows.T), self.jump.T
        for first in range(0, terms, len(held)):
            progress(first / terms)
            count = min(len(held), terms - first)
            for k in range(count):
                held[k] = columns
                columns = backwards @ columns
            total += weights[:, first : first + count] @ held[:count].reshape(count, -1)
        return total.reshape(len(weights), *rows.T.shape).transpose(0, 2, 1)

    def mixed_powers(self, weights: Floats, progress: Progress) -> Floats:
        """`mix` from every state, in far fewer products: Horner's rule in a power (Paterson, Stockmeyer)."""
        size, (sums, terms) = self.size + 1, weights.shape
        stride = math.ceil(1.5 * math.sqrt(terms))
        powers = np.empty((stride + 1, size, size))
        powers[0] = np.eye(size)
        for k in range(stride):
            powers[k + 1] = self.jump @ powers[k]
        total = np.zeros((sums * size, size))
        for first in reversed(range(0, terms, stride)):
            progress(1 - first / terms)
            chunk = weights[:, first : first + stride]
            total = total @ powers[-1] if first + stride < terms else total
            total += (chunk @ powers[: chunk.shape[1]].reshape(chunk.shape[1], -1)).reshape(total.shape)
        return total.reshape(sums, size, size)

    def at(self, states: Ints, times: Floats) -> Floats:
        """The probabilities at each time, from each of `states`: an array [time, start, state]."""
        if self.size <= 2 and (closed := self._in_closed_form(times)) is not None:
            return closed[:, states]
        step = self._step()
        rows = np.ascontiguousarray(self.mix(self.starting_in(states), self._weights(np.fmod(times, step))))
        for chosen, matrix, _ in self._doublings(times, integrate=False):
            part = rows[chosen]
            rows[chosen] = (part.reshape(-1, self.size + 1) @ matrix).reshape(part.shape)
        return rows[..., :-1]

    def _in_closed_form(self, times: Floats) -> Floats | None:
        """For one state, or two of which one cannot return to the other. Most periods are of this kind."""
        rates, staying = self.jump[:-1, :-1] * self.speed, np.exp(-np.multiply.outer(times, self.exits[:-1]))
        matrices = staying[:, :, None] * np.eye(self.size)
        if self.size == 2:
            if rates[0, 1] and rates[1, 0]:
                return None
            gap = abs(self.exits[0] - self.exits[1])
            passing = staying.max(axis=1) * (-np.expm1(-gap * times) / gap if gap else times)
            matrices[:, 0, 1], matrices[:, 1, 0] = rates[0, 1] * passing, rates[1, 0] * passing
        return np.asarray(matrices)

    def with_integral(self, initial: Floats, times: Floats, progress: Progress) -> tuple[Floats, Floats]:
        """The probabilities at each time, and the mean time spent in each state until then."""
        weights = self._weights(np.fmod(times, self._step()))
        both = self.mix(np.append(initial, 0)[None], np.vstack([weights, self._spent(weights)]))
        rows, spent = np.split(both[:, 0].copy(), 2)
        for chosen, matrix, integral in self._doublings(times, integrate=True):
            progress(0.5)
            spent[chosen] += rows[chosen] @ integral
            rows[chosen] = rows[chosen] @ matrix
        return rows[:, :-1], spent[:, :-1]

    def by_jumps(
        self, initial: Floats, times: Floats, jumps: int, progress: Progress
    ) -> tuple[Floats, Floats]:
        """The same without squaring, for a large chain that makes at most `jumps` jumps."""
        weights = poisson(self.speed * times, jumps)
        weights /= weights.sum(axis=1, keepdims=True)
        both = self.mix(np.append(initial, 0)[None], np.vstack([weights, self._spent(weights)]), progress)
        return both[: len(times), 0, :-1], both[len(times) :, 0, :-1]

    def _step(self) -> float:
        """A power of two, so that splitting a time into whole steps and a rest is exact."""
        return math.ldexp(1.0, min(1 - math.ceil(math.log2(self.speed)), 1000))

    def _weights(self, times: Floats) -> Floats:
        return poisson(self.speed * times, min(self.size + _SPARE_JUMPS, _MOST_JUMPS))

    def _spent(self, weights: Floats) -> Floats:
        """The mean time spent between jump k and the next."""
        later = np.cumsum(weights[:, :0:-1], axis=1)[:, ::-1]
        return np.pad(later, ((0, 0), (0, 1))) / self.speed

    def _doublings(self, times: Floats, integrate: bool) -> Iterator[tuple[Ints, Floats, Floats]]:
        """The step's matrix and its squares, each with the times whose binary digit asks for it."""
        step = self._step()
        longest = float(times.max())
        if longest < step:
            return
        weights = self._weights(np.array([step]))
        weights = np.vstack([weights, self._spent(weights)]) if integrate else weights
        matrices = self.mix(np.eye(self.size + 1), weights)
        matrix, integral = matrices[0], matrices[-1]
        while step <= longest:
            # Rows must add up to 1 exactly, or the excess would double with each squaring.
            matrix = matrix / matrix.sum(axis=1, keepdims=True)
            if len(chosen := (np.fmod(times, 2 * step) >= step).nonzero()[0]):
                yield chosen, matrix, integral
            if integrate:
                integral = integral + matrix @ integral
            matrix = matrix @ matrix
            step *= 2

"""States that share their clocks and speeds, and the equation of their tensors.

A tensor is [batch, state, age of the first clock, ...]. The equation is X·A = −inflow, where A is the
Kronecker sum of the rates Q between the states and of each clock's speed times its generator.
"""

import math
from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any

import numpy as np

from sojourn.model.arrays import Floats, Ints
from sojourn.solver.net import NoExactMethod
from sojourn.solver.staggered.representation import Representation

Tensor = Any
_MOST_ENTRIES_INVERTED = 20_000_000
_LARGEST_INVERSE = 200
# With a step of norm at most 1, so many terms of Taylor's series reach rounding.
_TAYLOR_TERMS = 16
_MOST_DOUBLINGS = 400


def along(tensor: Tensor, axis: int, factor: Any) -> Tensor:
    """The product with a matrix along one axis. A vector sums that axis out."""
    shape = tensor.shape
    rest = shape[:axis] + factor.shape[1:] + shape[axis + 1 :]
    if (after := math.prod(shape[axis + 1 :])) == 1:
        return (tensor.reshape(-1, shape[axis]) @ factor).reshape(rest)
    return (factor.T @ tensor.reshape(-1, shape[axis], after)).reshape(rest)


class TensorBlock:
    """`rates` is Q, with every way out on its diagonal. `laws` and `speeds` are by clock, in order."""

    def __init__(self, states: Ints, rates: Floats, laws: dict[int, Representation], speeds: Floats) -> None:
        self.states, self.rates, self.laws, self.speeds = states, rates, laws, speeds
        self.shape = (len(states), *(law.size for law in laws.values()))
        self.size = math.prod(self.shape)
        self.passes = 1.0
        """The cost of a solution, in passes over the tensor."""

    def reduced(self, tensor: Tensor, ending: int, carried: Sequence[int]) -> Tensor:
        """Only the carried axes stay. `ending` is the clock that ends, or -1."""
        for axis, (clock, law) in reversed(list(enumerate(self.laws.items(), 2))):
            if clock not in carried:
                tensor = along(tensor, axis, self.speeds[clock] * law.ending if clock == ending else law.mass)
        return tensor

    def starts(self, carried: Sequence[int]) -> tuple[tuple[int, ...], Tensor]:
        """The shape to give a flow with these axes, and the factor that adds the fresh ones."""
        shape = (len(self.states), *(law.size if c in carried else 1 for c, law in self.laws.items()))
        factors = [np.ones(1) if clock in carried else law.start for clock, law in self.laws.items()]
        return shape, reduce(np.multiply.outer, factors, np.ones(1))

    def solver(self, leak: float) -> Callable[[Tensor], Tensor]:
        """From the inflow to X, if every state is also left at the rate `leak`."""
        states = len(self.states)
        rates = self.rates - leak * np.eye(states)
        generators = [self.speeds[clock] * law.generator for clock, law in self.laws.items()]
        if all(generator.ndim == 1 for generator in generators):
            poles = reduce(np.add.outer, generators, np.zeros(()))
            if states == 1:
                stays = -1 / (poles + rates[0, 0])
                return lambda inflow: inflow * stays
            if self.size * states <= _MOST_ENTRIES_INVERTED:
                self.passes = states
                each = -np.linalg.inv(rates + poles.reshape(-1, 1, 1) * np.eye(states))
                return lambda inflow: (
                    (inflow.reshape(len(inflow), states, -1).transpose(2, 0, 1) @ each)
                    .transpose(1, 2, 0)
                    .reshape(inflow.shape)
                )
            generators = list(map(np.diag, generators))
        if self.size <= _LARGEST_INVERSE:
            whole = reduce(
                lambda a, b: np.kron(a, np.eye(len(b))) + np.kron(np.eye(len(a)), b), generators, rates
            )
            inverse = -np.linalg.inv(whole)
            self.passes = self.size / 10
            return lambda inflow: (inflow.reshape(len(inflow), -1) @ inverse).reshape(inflow.shape)
        return self._by_doubling([rates, *generators])

    def _by_doubling(self, generators: list[Any]) -> Callable[[Tensor], Tensor]:
        """X = ∫ inflow·exp(At) dt, where exp(At) is a product of one small matrix for each axis.

        The integral over a short step is a Taylor series, and I(2h) = I(h) + I(h)·exp(Ah) doubles it
        (Smith, SIAM J. Applied Mathematics 16, 1968). No eigenvectors are needed, so nothing cancels.
        """
        from scipy.linalg import expm

        step = 1 / sum(np.linalg.norm(generator, 2) for generator in generators)
        scaled = [step * generator for generator in generators]
        powers = [list(map(expm, scaled))]
        while math.prod(np.linalg.norm(factor) for factor in powers[-1]) > 1e-17:
            powers.append([factor @ factor for factor in powers[-1]])
            if len(powers) > _MOST_DOUBLINGS:
                raise NoExactMethod("The clocks differ by too many orders of magnitude.")
        self.passes = (len(powers) + _TAYLOR_TERMS) * sum(0.3 + len(g) / 60 for g in generators)
        single = len(self.states) == 1

        def product(tensor: Tensor, axis: int, factor: Any) -> Tensor:
            return tensor * factor[0, 0] if single and axis == 1 else along(tensor, axis, factor)

        def solve(inflow: Tensor) -> Tensor:
            total = inflow
            for term in range(_TAYLOR_TERMS, 1, -1):
                total = inflow + sum(product(total, axis, g / term) for axis, g in enumerate(scaled, 1))
            for factors in powers[:-1]:
                later = total
                for axis, factor in enumerate(factors, 1):
                    later = product(later, axis, factor)
                total = total + later
            return step * total

        return solve

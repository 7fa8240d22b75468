"""The flows between blocks, and the linear system that balances them.

A sweep solves the blocks in order, Gauss–Seidel fashion. Only the flows back to earlier blocks are unknown,
y = Ty + r, and they lack the axis of the clock that ended. T all but conserves chance, so I − T is all but
singular. One equation is therefore replaced by "what is lost is what came in", which subtracts nothing.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from sojourn.model.arrays import Floats
from sojourn.solver.staggered.blocks import Tensor, TensorBlock
from sojourn.solver.staggered.layout import Layout
from sojourn.solver.staggered.representation import Representation

Port = tuple[int, tuple[int, ...]]
"""A block, and the clocks that a flow carries into it."""
_MOST_ENTRIES_AT_ONCE = 2_000_000
_MOST_BASIS_ENTRIES = 25_000_000
# Measured: the calls for one block cost as much as a pass over so many entries.
_WORK_OF_A_BLOCK = 4000


@dataclass
class _Swept:
    tensors: list[Tensor]
    returning: Any
    lost: Any


class Balance:
    """`spend` is told the work of each sweep, in passes over entries, and may stop it by raising."""

    def __init__(
        self, layout: Layout, laws: Mapping[int, Representation], leak: float, spend: Callable[[float], None]
    ) -> None:
        self.layout, self.leak, self.spend, net = layout, leak, spend, layout.net
        self.dtype = np.result_type(float, *(law.start for law in laws.values()))
        self.blocks = [
            TensorBlock(
                states,
                rates,
                {c: laws[c] for c in np.flatnonzero(net.running[states[0]]).tolist()},
                layout.speeds[states[0]],
            )
            for states, rates in zip(layout.groups, layout.rates, strict=True)
        ]
        self.solvers = [block.solver(leak) for block in self.blocks]
        self.ports: list[dict[tuple[int, ...], tuple[tuple[int, ...], Tensor]]] = [{} for _ in self.blocks]
        self.back: dict[Port, slice] = {}
        masses: list[Any] = [np.zeros(0)]
        for number, links in enumerate(layout.links):
            for (_, carried), targets in links.items():
                for into in (into for into in targets if into >= 0):
                    block = self.blocks[into]
                    if carried not in self.ports[into]:
                        self.ports[into][carried] = block.starts(carried)
                    if into <= number and (into, carried) not in self.back:
                        first = next(reversed(self.back.values())).stop if self.back else 0
                        masses.append(
                            reduce(np.kron, [np.ones(len(block.states)), *(laws[c].mass for c in carried)])
                        )
                        self.back[into, carried] = slice(first, first + len(masses[-1]))
        self.mass = np.concatenate(masses)
        self.entries = sum(block.size for block in self.blocks)
        self.work = sum(
            (
                block.size * (block.passes + len(links) + len(ports))
                + _WORK_OF_A_BLOCK * (1 + len(links) + block.passes / 3)
            )
            for block, links, ports in zip(self.blocks, layout.links, self.ports, strict=True)
        )

    def beginning(self, initial: Floats) -> list[Tensor]:
        """The tensors in which each state has its chance, with all clocks new."""
        return [
            (initial[block.states].reshape(shape) * factor).astype(self.dtype)[None]
            for block in self.blocks
            for shape, factor in [block.starts(())]
        ]

    def read(self, tensors: list[Tensor]) -> tuple[Any, Any]:
        """The chance of each state, and the rate at which each clock ends there."""
        net = self.layout.net
        table = np.zeros((net.size, len(net.clocks) + 1), self.dtype)
        for block, tensor in zip(self.blocks, tensors, strict=True):
            for clock in (-1, *block.laws):
                table[block.states, clock] = block.reduced(tensor, clock, ())[0]
        return table[:, -1], table[net.moves.source, net.moves.clock] * net.moves.weight[:, 0]

    def _sweep(self, unknowns: Any, sources: list[Tensor] | None = None, keep: bool = False) -> _Swept:
        """`unknowns` is [batch, entry]."""
        batch = len(unknowns)
        self.spend(self.work + (batch - 1) * sum(block.size * (2 + block.passes) for block in self.blocks))
        flows = {port: unknowns[:, place] for port, place in self.back.items()}
        swept = _Swept([], np.zeros(unknowns.shape, self.dtype), np.zeros(batch, self.dtype))
        for number, block in enumerate(self.blocks):
            inflow = sources[number].copy() if sources else np.zeros((batch, *block.shape), self.dtype)
            for carried, (shape, factor) in self.ports[number].items():
                inflow += flows.pop((number, carried)).reshape(batch, *shape) * factor
            tensor = self.solvers[number](inflow)
            swept.tensors += [tensor] * keep
            if self.leak:
                swept.lost += self.leak * block.reduced(tensor, -1, ()).sum(axis=1)
            for (clock, carried), targets in self.layout.links[number].items():
                leaving = block.reduced(tensor, clock, carried).reshape(batch, len(block.states), -1)
                for into, weights in targets.items():
                    flow = (leaving * weights[0, 0] if weights.size == 1 else weights @ leaving).reshape(
                        batch, -1
                    )
                    if into < 0:
                        swept.lost += flow[:, 0]
                    elif into <= number:
                        swept.returning[:, self.back[into, carried]] += flow
                    else:
                        flows[into, carried] = flow + flows.get((into, carried), 0)
        return swept

    def solver(
        self, initial: Floats, tolerance: float, most_direct: int, closed: bool = False
    ) -> Callable[[list[Tensor]], list[Tensor]]:
        """From sources in the blocks to the time spent at each age. In a `closed` class, to the long run."""
        nothing = np.zeros((1, len(self.mass)), self.dtype)
        if not self.back:
            return lambda sources: self._sweep(nothing, sources, keep=True).tensors
        usual, scale = self._usual_flows(self._sweep(nothing, self.beginning(initial)).returning)
        usual_loss = 1.0 if closed else self._sweep(usual).lost[0]

        def apply(scaled: Any) -> Any:
            unknowns = scaled * scale
            swept = self._sweep(unknowns)
            excess = unknowns - swept.returning
            lost = unknowns @ self.mass if closed else swept.lost / usual_loss
            return (excess + (lost - excess @ self.mass)[:, None] * usual) / scale

        invert = self._direct(apply) if len(scale) <= most_direct else self._iterative(apply, tolerance)

        def solve(sources: list[Tensor]) -> list[Tensor]:
            known = usual
            if not closed:
                first = self._sweep(nothing, sources).returning
                known = first + (first @ self.mass) * (1 / usual_loss - 1) * usual
            return self._sweep(
                (invert(known[0] / scale) * scale)[None], None if closed else sources, keep=True
            ).tensors

        return solve

    def _usual_flows(self, flows: Any) -> tuple[Any, Floats]:
        """A rough solution of total 1, and the size of each port in it: rare flows must keep their digits."""
        total, reached = flows, -1
        for count in range(len(self.back) + 3):
            if count >= 3 and reached == (
                reached := sum(total[0, place].any() for place in self.back.values())
            ):
                break
            flows = self._sweep(flows).returning
            total = total + flows
        total = total / (total @ self.mass)
        scale = np.ones(len(self.mass))
        for place in self.back.values():
            scale[place] = max(float(abs(total[0, place]).max()), 1e-200)
        return total, scale

    def _direct(self, apply: Callable[[Any], Any]) -> Callable[[Any], Any]:
        size = len(self.mass)
        parts = np.array_split(
            np.eye(size, dtype=self.dtype), min(size, 1 + size * self.entries // _MOST_ENTRIES_AT_ONCE)
        )
        inverse = np.linalg.inv(np.vstack([apply(part) for part in parts]))
        return lambda known: known @ inverse

    def _iterative(self, apply: Callable[[Any], Any], tolerance: float) -> Callable[[Any], Any]:
        from scipy.sparse.linalg import LinearOperator, gmres

        size = len(self.mass)
        operator = LinearOperator(
            (size, size), lambda vector: apply(vector.reshape(1, -1))[0], dtype=self.dtype
        )

        def invert(known: Any) -> Any:
            restart = max(20, min(250, _MOST_BASIS_ENTRIES // size))
            unknowns, unfinished = gmres(
                operator, known, rtol=tolerance, restart=restart, maxiter=1 + 400 // restart
            )
            if unfinished and np.linalg.norm(operator @ unknowns - known) > 100 * tolerance * np.linalg.norm(
                known
            ):
                raise np.linalg.LinAlgError
            return unknowns

        return invert

"""A net with clocks in step over time: the Markov renewal equations, solved by adaptive collocation.

Each step finds the unknowns (see `kernel`) as polynomials that meet the balances at the Radau nodes.
Steps end where a jump or bend is due, and grow once the solution is smooth.
"""

import heapq

import numpy as np

from sojourn.model.compiled import Floats
from sojourn.model.progress import Progress
from sojourn.solver.interface import Timeline
from sojourn.solver.net import NoExactMethod
from sojourn.solver.numerics.convolution import pieces, powers
from sojourn.solver.numerics.radau_mesh import Radau
from sojourn.solver.regenerative.instants import SLACK, Instants
from sojourn.solver.regenerative.kernel import Kernel, Response

# The shortest step, as a share of the time so far: about the square root of rounding.
_NARROWEST = 1e-8
_MOST_GROWTH = 4.0
_MOST_WORK = 8_000_000
_WORK_OF_A_STEP = 250
_MOST_ENTRIES_AT_ONCE = 2_000_000


class _Bends:
    """The times ahead at which the solution jumps or bends enough to matter."""

    def __init__(self, kernel: Kernel, tolerance: float) -> None:
        self.lags, self.tolerance = kernel.lags[1:], tolerance
        self.shortest = float(self.lags.min(initial=np.inf))
        self.due: list[float] = []
        rest, widths = kernel.balance.rest, np.diff(kernel.edges)[:, None, None]
        degree = np.arange(rest.shape[1])
        signs = (-1.0) ** degree
        value, slope = (np.zeros((len(kernel.edges), *rest.shape[2:])) for _ in range(2))
        value[1:] += rest.sum(axis=1)
        value[:-1] -= np.tensordot(signs, rest, (0, 1))
        slope[1:] += np.tensordot(degree, rest, (0, 1)) / widths
        slope[:-1] += np.tensordot(degree * signs, rest, (0, 1)) / widths
        at = np.searchsorted(kernel.edges, self.lags)
        self.passed_on = np.minimum(
            (abs(value[at]) + abs(slope[at]) * self.lags[:, None, None]).max(axis=2), 1
        )
        """[lag, period]: how much of a jump in a period's beginnings shows again after the lag."""

    def echo(self, time: float, sizes: Floats) -> None:
        for later in (time + self.lags[self.passed_on @ sizes > self.tolerance]).tolist():
            heapq.heappush(self.due, later)

    def next_after(self, time: float) -> float:
        while self.due and self.due[0] <= time * (1 + SLACK):
            heapq.heappop(self.due)
        return self.due[0] if self.due else np.inf


class March:
    def __init__(self, kernel: Kernel, instants: Instants, rule: Radau, tolerance: float) -> None:
        self.kernel, self.instants, self.rule, self.tolerance = kernel, instants, rule, tolerance
        self.periods, self.size = len(kernel.means), len(kernel.balance.limit)
        self.steps, self.work = 0, 0
        self.worst, self.errors = 0.0, 0.0
        self.edges = np.zeros(65)
        self.history = np.zeros((64, rule.size, self.size))
        """[step, power, unknown]"""
        self.integrals = np.zeros((65, self.size))
        self.initial = kernel.initial
        self.unbalanced = self.initial.copy()
        self.from_nodes = np.kron(np.eye(rule.size), kernel.balance.direct.T)
        self.from_integrals = np.kron(rule.integrate, kernel.balance.limit.T)

    def run(self, times: Floats, progress: Progress) -> None:
        horizon, earliest = float(times[-1]), float(times[times > 0][0])
        if self.kernel.only_jumps:
            self.edges[1], self.steps = horizon, 1
            return
        bends = _Bends(self.kernel, self.tolerance)
        for time, chances in zip(self.instants.times.tolist(), self.instants.chances, strict=True):
            bends.echo(time, chances)
        fastest = float(self.kernel.balance.limit.diagonal()[self.periods :].max(initial=0))
        width = min(float(self.kernel.edges[1]), 1 / fastest if fastest else np.inf)
        now, at_bend = 0.0, True
        while now < horizon:
            progress(max(now / horizon, self.work / _MOST_WORK))
            narrowest = _NARROWEST * max(now, earliest)
            width = max(width, narrowest)
            # Whether a bend has an echo shows only after the next step, which must not pass it by.
            due = min(bends.next_after(now), now + bends.shortest if at_bend else np.inf, horizon)
            due = horizon if due >= horizon * (1 - SLACK) else due
            end = due if due - now <= 1.2 * width else now + min(width, (due - now) / 2)
            values = self._collocate(now, end)
            scales = np.minimum(self.kernel.means, end - now)
            last = abs(self.rule.to_series[-2:] @ values).sum(axis=0)
            error = float(last[: self.periods] @ scales + last[self.periods :].sum())
            factor = 0.85 * (self.tolerance / max(error, 1e-300)) ** (1 / (self.rule.size - 2))
            if not error <= self.tolerance and end - now > 1.21 * narrowest:
                width = (end - now) * (min(factor, 0.7) if factor > 0.4 else 0.15)
                continue
            self._accept(end, values, error if error <= self.tolerance else 0.0)
            if at_bend and len(bends.lags):
                bends.echo(now, self._last_bend() * scales)
            width = max((end - now) * min(factor, _MOST_GROWTH), width if end == due and factor > 1 else 0)
            now, at_bend = end, bends.next_after(now) <= end * (1 + SLACK)

    def _collocate(self, now: float, end: float) -> Floats:
        """The unknowns at the nodes of a step."""
        rule, kernel, steps = self.rule, self.kernel, self.steps
        nodes = now + (end - now) * rule.nodes
        nodes[-1] = self.edges[steps + 1] = end
        result = pieces(nodes, self.edges[: steps + 2], kernel.edges, rule.size)
        moments = np.zeros((rule.size, *kernel.balance.rest.shape[:3]))
        result.add_moments(moments, self.history[:, :, : self.periods])
        self.work += _WORK_OF_A_STEP + len(result.row)
        known = self.unbalanced - self._from_instants(kernel.balance, moments, nodes, after=False)
        if self.work > _MOST_WORK:
            raise NoExactMethod("The results jump or bend too often in this span of time to follow exactly.")

        latest = np.flatnonzero(result.past == steps)
        panels = int(result.panel[latest].max()) + 1
        overlaps = np.zeros((rule.size, rule.size, panels, rule.size + 1))
        overlaps[result.row[latest], :, result.panel[latest]] = (
            result.past_powers[latest] @ rule.to_powers
        ).swapaxes(1, 2) @ result.age_powers[latest]
        convolved = overlaps.reshape(rule.size**2, -1) @ kernel.balance.rest[:panels].reshape(
            -1, self.periods * self.size
        )
        matrix = self.from_nodes + (end - now) * self.from_integrals
        matrix.reshape(rule.size, self.size, rule.size, self.size)[..., : self.periods] += convolved.reshape(
            rule.size, rule.size, self.periods, self.size
        ).transpose(0, 3, 1, 2)
        try:
            return np.linalg.solve(matrix, known.ravel()).reshape(known.shape)
        except np.linalg.LinAlgError:
            return np.full(known.shape, np.nan)

    def _from_instants(self, response: Response, moments: Floats, times: Floats, after: bool) -> Floats:
        """The response to the instants, and to the past that `moments` already holds."""
        total: Floats | float = 0.0
        if len(self.instants.times):
            self.work += self.instants.add_moments(moments, times, after) // 4
            total = self.instants.so_far[self.instants.passed(times, after)] @ response.limit[: self.periods]
        return total + moments.reshape(len(times), -1) @ response.rest.reshape(moments[0].size, -1)

    def _accept(self, end: float, values: Floats, error: float) -> None:
        if not np.isfinite(values).all():
            raise NoExactMethod(
                "The rates and times differ by too many orders of magnitude to follow exactly."
            )
        gained = (end - self.edges[self.steps]) * (self.rule.weights @ values)
        self.history[self.steps] = self.rule.to_powers @ values
        self.integrals[self.steps + 1] = self.integrals[self.steps] + gained
        self.unbalanced -= gained @ self.kernel.balance.limit
        self.worst, self.errors = max(self.worst, error), self.errors + error
        self.steps += 1
        if self.steps == len(self.history):
            self.edges, self.history, self.integrals = (
                np.concatenate([array, np.zeros_like(array[: self.steps])])
                for array in (self.edges, self.history, self.integrals)
            )

    def _last_bend(self) -> Floats:
        """How far the last two steps disagree, just past the edge between them."""
        newer = self.history[self.steps - 1, :, : self.periods]
        if self.steps == 1:
            return np.asarray(abs(newer).sum(axis=0))
        before, after = np.diff(self.edges[self.steps - 2 : self.steps + 1])
        reach, degree = 0.1 * min(before, after), np.arange(self.rule.size)
        older = (1 + reach / before) ** degree @ self.history[self.steps - 2, :, : self.periods]
        return np.asarray(abs((reach / after - 1) ** degree @ newer - older))

    def timeline(self, times: Floats, states: int, progress: Progress) -> Timeline:
        edges = self.edges[: self.steps + 1]
        window = (np.arange(len(edges)) - edges.searchsorted(edges - self.kernel.edges[-1])).max()
        entries = (window + len(self.kernel.edges)) * self.rule.size * (self.rule.size + self.periods)
        parts = np.array_split(times, min(len(times), 1 + len(times) * entries // _MOST_ENTRIES_AT_ONCE))
        rows = []
        for number, part in enumerate(parts):
            progress(number / len(parts))
            rows.append(self._outputs(part, edges))
        outputs = np.vstack(rows).T
        leak = float(abs(outputs[:states].sum(axis=0) - 1).max())
        error = 2 * max(self.worst + self.kernel.error, leak) + self.errors / 100 + 1e-12
        totals, rates = np.split(np.maximum(outputs[states:], 0), [states + self.kernel.counted.shape[2]])
        for lag, counted in zip(self.kernel.lags, self.kernel.counted, strict=True):
            if counted.any():
                begun = self._unknowns(np.maximum(times - lag, 0), edges)[0][:, : self.periods]
                rates += (np.maximum(begun, 0) @ counted).T * (times > lag)
        return Timeline(outputs[:states].clip(0, 1), totals, error, rates)

    def _unknowns(self, times: Floats, edges: Floats) -> tuple[Floats, Floats]:
        """Their values just before each time, and their integrals."""
        size = self.rule.size
        step = (edges.searchsorted(times * (1 - SLACK)) - 1).clip(0, self.steps - 1)
        widths = (edges[step + 1] - edges[step])[:, None]
        table = powers(2 * (times - edges[step]) / widths[:, 0] - 1, size + 1).T
        degree = np.arange(1, size + 1)
        gained = (table[:, 1:] - (-1.0) ** degree) / (2 * degree) * widths
        values, integrals = (np.stack([table[:, :-1], gained], axis=1) @ self.history[step]).swapaxes(0, 1)
        return values, integrals + self.integrals[step]

    def _outputs(self, times: Floats, edges: Floats) -> Floats:
        kernel, size = self.kernel, self.rule.size
        values, integrals = self._unknowns(times, edges)
        moments = np.zeros((len(times), *kernel.balance.rest.shape[:3]))
        pieces(times, edges, kernel.edges, size).add_moments(moments, self.history[:, :, : self.periods])
        # A step holds the value just before its end. The instants say what happens at it.
        if len(self.instants.times):
            before, after = (
                self._from_instants(kernel.balance, np.zeros_like(moments), times, side)
                for side in (False, True)
            )
            values += before - after
        values[times == 0] = self.initial - (after[times == 0] if len(self.instants.times) else 0)
        outputs = self._from_instants(kernel.outputs, moments, times, after=True)
        return np.asarray(outputs + values @ kernel.outputs.direct + integrals @ kernel.outputs.limit)

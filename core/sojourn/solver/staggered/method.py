"""The method for any net of one point: ever finer representations, until the results settle."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple, TypeVar

import numpy as np

from sojourn.model.arrays import Bools, Floats, Ints
from sojourn.model.distributions.shifted import Delayed
from sojourn.model.progress import Progress, quietly
from sojourn.solver.interface import Estimate, Method, Timeline
from sojourn.solver.markov.method import MarkovChain
from sojourn.solver.net import Net, NoExactMethod
from sojourn.solver.staggered.balance import Balance
from sojourn.solver.staggered.dated_clocks import with_dates
from sojourn.solver.staggered.events import events_of, schedule_of
from sojourn.solver.staggered.layout import Layout
from sojourn.solver.staggered.over_time import TensorCourse
from sojourn.solver.staggered.preparation import prepared
from sojourn.solver.staggered.representation import TERMS, Representation, represent

Result = TypeVar("Result")
Laws = dict[int, Representation]
# Work is counted in passes over entries, so that results do not depend on the machine. A second is about 3e8.
_WORK_A_SECOND = 3e8
_MOST_WORK = 2.5e9
_MOST_ENTRIES = 6_000_000
_USUAL_SWEEPS = 40
# Sums of exponentials are far quicker than matrices, while rounding is magnified by less than this.
_MOST_CANCELLATION = 3e6
_FINEST_SMOOTH_LEVEL = 7
# A rival that is shorter by this factor sees only the first sliver of a law.
_FAR_SHORTER = 20
# Curves with kinks converge only as a power of the work. The manual states this for them.
_ENOUGH_WITH_KINKS = 1e-4
# Simulation reaches about this relative error, on anything that is not rare.
_SIMULATION_ERROR, _RARE = 1e-2, 1e-4


class _OutOfWork(Exception):
    pass


class _Level(NamedTuple):
    laws: Laws
    tolerance: float


class StaggeredClocks(Method):
    name = "supplementary variables"

    def __init__(self, net: Net) -> None:
        if not net.running.any():
            raise NoExactMethod("No clock runs.")
        self.net, self.instant, self.closed = prepared(net)
        self.laws = {c: net.clocks[c].law() for c in np.flatnonzero(self.net.running.any(axis=0)).tolist()}
        held = self.net.running.sum(axis=1)
        if (4.0**held).sum() * _USUAL_SWEEPS * 10 > _MOST_WORK or (held > 0).sum() > 3000:
            raise NoExactMethod(
                f"Up to {held.max()} clocks of different ages run at once, in {len(held):,} states."
            )
        self.promised_error = 1e-6 if held.max() <= 3 else 1e-5
        work = (12.0**held).sum() * 10 + 3e4 * (held > 0).sum()
        self.seconds = (
            min(4 * _USUAL_SWEEPS * work * (1 if self.is_smooth else 20), 2 * _MOST_WORK) / _WORK_A_SECOND / 3
        )
        self._work = self._allowed = 0.0
        self._progress: Progress = quietly

    @property
    def is_smooth(self) -> bool:
        return not any(law.breaks for law in self.laws.values())

    def long_run(self, progress: Progress) -> Estimate:
        net, states = self.net, len(self.net.names)
        parts = [self._part(self.closed == number, True) for number in range(self.closed.max() + 1)]
        parts += [self._part(self.closed < 0, False)] if self.closed.max() else []
        lasting = np.bincount(net.origin, ~self.instant, states) > 0

        def solve(level: _Level) -> Floats:
            values = MarkovChain(self._equivalent(parts, level)).long_run(quietly).values[:, 0]
            values[:states] *= lasting
            return values

        def change(old: Floats, new: Floats) -> float:
            shares = [np.append(net.shares @ part[:states], part[states:]) for part in (old, new)]
            least = shares[1][: len(net.shares)]
            floor = least[least > 0].min()
            return max(_relative(shares[0], shares[1]), _relative(old[:states], new[:states], floor))

        values, error = self._refined(solve, change, progress)
        down = float(net.shares[len(net.shares) // 2] @ values[:states])
        self._require(error, _SIMULATION_ERROR if down > _RARE else 0.3)
        return Estimate(values[:, None], np.array([error]))

    def mtsf(self, progress: Progress) -> Estimate:
        guide = MarkovChain(self.net.with_same_means()).mtsf(quietly)
        if np.isinf(guide.values[0, 0]):
            return guide
        parts = [self._part(self.closed < 0, False)]
        values, error = self._refined(
            lambda level: MarkovChain(self._equivalent(parts, level)).mtsf(quietly).values[:, 0],
            _relative,
            progress,
        )
        shortest = min(law.moments()[0] for law in self.laws.values())
        self._require(error, _SIMULATION_ERROR if values[0] * _RARE < shortest else 0.3)
        return Estimate(values[:, None], np.array([error]))

    def ttf_deviation(self, progress: Progress) -> Estimate:
        """Solving twice gives ∫t·X dt, whose mass is half the mean square."""
        net = self.net
        layout, initial = (
            Layout(net, self.closed < 0, net.starts[self.closed[net.starts] < 0], self.instant),
            net.initial,
        )

        def solve(level: _Level) -> Floats:
            balance = Balance(layout, level.laws, 0.0, self._spend)
            solver = balance.solver(initial, level.tolerance, 150)
            once = solver(balance.beginning(initial))
            mean = balance.read(once)[0].real.sum()
            half_square = balance.read(solver([tensor / mean for tensor in once]))[0].real.sum() / mean
            return np.array([mean * np.sqrt(max(2 * half_square - 1, 0))])

        values, error = self._refined(solve, _relative, progress)
        self._require(error, _SIMULATION_ERROR)
        return Estimate(values[:, None], np.array([error]))

    def over_time(self, times: Floats, progress: Progress) -> Timeline:
        net, states = self.net, len(self.net.names)
        if self.instant[net.starts].any():
            raise NoExactMethod("The first state takes no time.")
        schedule, time_scale = schedule_of(net, self.instant, float(times[-1])), self._shortest()
        # Those of the schedule's clocks that lie beyond the horizon stand still too.
        scheduled = np.flatnonzero(net.rigid_clocks(net.reached())).tolist() if schedule else []
        unfolded, instant, dated = with_dates(net, self.instant, float(times[-1]), scheduled)
        events = events_of(unfolded, schedule, dated)
        self.laws = {clock: law for clock, law in self.laws.items() if clock not in scheduled}

        delayed = {
            c: law.law for c, (law, _) in dated.items() if isinstance(law, Delayed) and law.longest == np.inf
        }

        def solve(level: _Level) -> Floats:
            laws = level.laws | {c: represent(law, _FINEST_SMOOTH_LEVEL - 2) for c, law in delayed.items()}
            course = TensorCourse(
                unfolded, instant, scheduled, dated, laws, level.tolerance, time_scale, self._spend
            )
            return course.at(times, events)

        differences = {}

        def change(old: Floats, new: Floats) -> float:
            differences[id(new)] = apart = abs(new[0, :states] - old[0, :states])
            averages = abs(new[1, :states] - old[1, :states]) / np.where(times > 0, times, 1)
            return float(max(apart.max(), averages.max(), new[2, 0, 0]))

        result, error = self._refined(solve, change, progress, 0 if self.is_smooth else _ENOUGH_WITH_KINKS)
        self._require(error, _SIMULATION_ERROR / 3)
        now, so_far = np.maximum(result[:2], 0)
        return Timeline(now[:states], so_far, error, now[states:], 2 * differences[id(result)] + 1e-13)

    def _shortest(self) -> float:
        moves = self.net.moves
        fastest = moves.weight[(moves.clock < 0) & ~self.instant[moves.source]].max(initial=0)
        return float(
            min(1 / fastest if fastest else np.inf, np.inf, *(law.moments()[0] for law in self.laws.values()))
        )

    def _require(self, error: float, worst: float) -> None:
        if not error <= worst:
            most = self.net.running.sum(axis=1).max()
            raise NoExactMethod(
                f"With {most} clocks of different ages at once, the numerical solution did not settle."
            )

    def _part(self, members: Bools, closed: bool) -> tuple[Layout, Floats, bool] | None:
        """A set of states that is solved alone, and where to begin in it. None if no clock runs there."""
        net = self.net
        if not net.running[members].any():
            return None
        initial = net.initial * members
        if closed:
            initial = np.eye(
                1, net.size, int((initial if initial.any() else members & ~self.instant).argmax())
            )[0]
        starts: Ints = np.flatnonzero(initial)
        return Layout(net, members, starts, self.instant), initial, closed

    def _equivalent(self, parts: list[tuple[Layout, Floats, bool] | None], level: _Level) -> Net:
        """The Markov chain in which each move has the same flow, and each state the same time."""
        moves = self.net.moves
        rates = moves.weight[:, 0].copy()
        for layout, initial, closed in filter(None, parts):
            balance = Balance(layout, level.laws, 0.0, self._spend)
            solver = balance.solver(initial, level.tolerance, 150, closed)
            times, flows = balance.read(solver(balance.beginning(initial)))
            timed = (moves.clock >= 0) & (layout.block[moves.source] >= 0)
            rates[timed] = np.maximum(abs(flows.real[timed] / times.real[moves.source[timed]]), 1e-250)
        if not np.isfinite(rates).all():
            raise np.linalg.LinAlgError
        return self.net.with_rates(rates)

    def _spend(self, work: float) -> None:
        self._work += work
        self._progress(min(self._work / _MOST_WORK, 1))
        if self._work > self._allowed:
            raise _OutOfWork

    def _levels(self, race: float) -> Iterator[_Level]:
        held = self.net.running
        first = 1 if held.sum(axis=1).max() <= 4 else 0
        for level in range(first, _FINEST_SMOOTH_LEVEL + 1 if self.is_smooth else len(TERMS)):
            laws = {clock: represent(law, level, race) for clock, law in self.laws.items()}
            sizes, cancellation = np.ones((2, held.shape[1]))
            for clock, law in laws.items():
                sizes[clock], cancellation[clock] = law.size, law.diagonal[1]
            if np.where(held, sizes, 1).prod(axis=1).sum() > _MOST_ENTRIES:
                return
            if np.where(held, cancellation, 1).prod(axis=1).max() <= _MOST_CANCELLATION:
                laws = {clock: law.diagonal[0] for clock, law in laws.items()}
            yield _Level(laws, max(10.0 ** (-6 - level), 1e-10))

    def _refined(
        self,
        solve: Callable[[_Level], Result],
        change: Callable[[Result, Result], float],
        progress: Progress,
        enough: float = 0,
    ) -> tuple[Result, float]:
        """The result whose change from the level before was least, and its error.

        An error of `enough` is accepted once a quarter of the work is spent.
        """
        self._work, self._progress = 0.0, progress
        best: tuple[Result, float] | None = None
        shortest = self._shortest()
        racing = any(
            law.moments()[0] > _FAR_SHORTER * shortest and not law.breaks for law in self.laws.values()
        )
        for race in [np.inf, shortest][: 1 + racing]:
            results: list[Result] = []
            changes, cost = [0.0], 0.0
            with suppress(_OutOfWork):
                for level in self._levels(race):
                    # An error takes two levels, and the second costs at least three times the first.
                    before, self._allowed = self._work, 2 * _MOST_WORK if results or best else _MOST_WORK / 2
                    with suppress(np.linalg.LinAlgError):
                        results.append(solve(level))
                    if len(results) > len(changes):
                        changes.append(float(np.nan_to_num(change(*results[-2:]), nan=np.inf)))
                        # Two levels can agree by chance, so the change before counts too. Smooth laws gain
                        # at most a factor of some hundreds a level, and others one of a few.
                        error = max(2 * changes[-1], changes[-2] / (200 if self.is_smooth else 8), 1e-10)
                        error *= 1 if len(changes) > 2 else 10
                        if best is None or error < best[1]:
                            best = results[-1], error
                        if error <= max(self.promised_error, enough * (self._work > _MOST_WORK / 4)):
                            return best
                    growth, cost = (self._work - before) / cost if cost else 3, self._work - before
                    if self._work + cost * min(growth, 10) > _MOST_WORK and best:
                        break
            if self._work > _MOST_WORK / 2:
                break
        if best is None:
            self._require(np.inf, 0)
        assert best is not None
        return best


def _relative(old: Floats, new: Floats, floor: float = 0.0) -> float:
    differ = old != new
    return float((abs(old - new)[differ] / np.maximum(abs(new[differ]), floor)).max(initial=0))

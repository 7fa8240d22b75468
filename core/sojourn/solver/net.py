"""The model as the solvers see it: moves between numbered states, driven by rates or general clocks.

Every weight has one column for each point of a sweep.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from sojourn.model.compiled import Bools, Floats, Ints
from sojourn.model.distributions.families import FAMILIES, make_law
from sojourn.model.distributions.laws import Law
from sojourn.model.distributions.shifted import shifted
from sojourn.model.errors import Diagnostic, ModelError
from sojourn.solver.numerics.arrays import equal_columns, reachable


class NoExactMethod(Exception):
    """A numerical method cannot take the net. The text says why."""


@dataclass(frozen=True)
class Clock:
    """An activity that is not exponential. `fields` has its family's, and any "delay" and "age"."""

    name: str
    family: str
    priority: int
    fields: Mapping[str, Any]

    def law(self, point: int = 0) -> Law:
        fields = self._mapped(lambda values: float(values[point]))
        delay, age = fields.pop("delay", 0.0), fields.pop("age", 0.0)
        return shifted(make_law(self.family, fields), delay, age)

    def at(self, points: Ints) -> "Clock":
        return replace(self, fields=self._mapped(lambda values: values[points]))

    def _mapped(self, change: Callable[[Any], Any]) -> dict[str, Any]:
        return {
            name: tuple(map(change, content)) if isinstance(content, tuple) else change(content)
            for name, content in self.fields.items()
        }

    def stage_count(self) -> Floats:
        """At each point, the number of exponential stages that make up the clock; 0 if none do."""
        unshifted = (self.fields.get("delay", 0) == 0) & (self.fields.get("age", 0) == 0)
        return np.asarray(FAMILIES[self.family].stage_count(self.fields) * unshifted)

    def distinct_laws(self, points: int) -> list[Law]:
        table = np.vstack([np.reshape(content, (-1, points)) for content in self.fields.values()])
        return [self.law(point) for point in (equal_columns(table)[0].tolist() if points > 1 else [0])]


@dataclass(frozen=True)
class Moves:
    """`clock` is -1 where `weight` is a rate; elsewhere `weight` is the branch's probability.

    `carried` marks the clocks that keep their age, `counts` how often each counted tag is met,
    and `failing` the moves that enter a failed state.
    """

    source: Ints
    target: Ints
    clock: Ints
    weight: Floats
    carried: Bools
    counts: Floats
    failing: Bools

    def __getitem__(self, index: Ints | Bools) -> "Moves":
        return Moves(*(column[index] for column in vars(self).values()))

    def __add__(self, other: "Moves") -> "Moves":
        return Moves(*map(np.concatenate, zip(vars(self).values(), vars(other).values(), strict=True)))


@dataclass(frozen=True)
class Net:
    """`origin` gives each state's place among `names`: the model's states, once for each of its phases.

    The system begins in one of `starts`, with `chances` [start, point]. `running` [state, clock] marks the
    clocks that are held, paused ones too. `speed` [state, clock, point] is None where all are 1; no move
    is driven by a paused clock. The rows of `shares` [share, name] are the sets of states whose time counts.
    """

    names: Sequence[str]
    origin: Ints
    failed: Bools
    starts: Ints
    chances: Floats
    clocks: tuple[Clock, ...]
    running: Bools
    moves: Moves
    shares: Bools
    speed: Floats | None = None

    @property
    def size(self) -> int:
        return len(self.origin)

    @property
    def points(self) -> int:
        return int(self.moves.weight.shape[1])

    @property
    def initial(self) -> Floats:
        """The chance of beginning in each state, at the first point."""
        return np.asarray(np.bincount(self.starts, self.chances[:, 0], self.size), float)

    def name(self, state: int) -> str:
        return self.names[int(self.origin[state])]

    def speeds(self) -> Floats:
        """[state, clock] at the first point; 0 where a clock is not held."""
        return np.asarray(self.running * (1.0 if self.speed is None else self.speed[..., 0]), float)

    def has_speeds(self) -> bool:
        return self.speed is not None and bool((self.speed[self.running] != 1).any())

    def fresh(self) -> Bools:
        """The clocks that each move starts."""
        return self.running[self.moves.target] & ~self.moves.carried

    def staggered(self) -> Bools:
        """The moves that start one clock while another keeps its age."""
        return np.asarray(self.moves.carried.any(axis=1) & self.fresh().any(axis=1))

    def reached(self) -> Bools:
        return reachable(self.size, self.moves.source, self.moves.target, self.starts)

    def pruned(self) -> "Net":
        """Without the moves and clocks of states that cannot be reached."""
        if (reached := self.reached()).all():
            return self
        return replace(
            self, moves=self.moves[reached[self.moves.source]], running=self.running & reached[:, None]
        )

    def copied(self, states: Ints, **changes: Any) -> "Net":
        """A net whose states are copies of these. `changes` must give its starts and moves."""
        speed = None if self.speed is None else self.speed[states]
        same = {"origin": self.origin[states], "failed": self.failed[states], "running": self.running[states]}
        return replace(self, **{**same, "speed": speed, **changes})

    def at(self, points: Ints) -> "Net":
        """Some of its points, which may be repeated."""
        return replace(
            self,
            chances=self.chances[:, points],
            clocks=tuple(clock.at(points) for clock in self.clocks),
            moves=replace(self.moves, weight=self.moves.weight[:, points]),
            speed=None if self.speed is None else self.speed[..., points],
        )

    def until_failure(self) -> "Net":
        """The net in which a failed state is never left."""
        moves = self.moves[~self.failed[self.moves.source]]
        moves = replace(moves, carried=moves.carried & ~moves.failing[:, None])
        return replace(self, moves=moves, running=self.running & ~self.failed[:, None]).pruned()

    def with_restarts(self, rates: Floats, states: Bools) -> "Net":
        """The net that begins anew from any of `states` at a constant rate, one for each point.

        Its long run is the original's Laplace transform at that rate, times the rate.
        """
        source, start = np.nonzero(states[:, None] & np.ones(len(self.starts), bool))
        restarts = Moves(
            source=source,
            target=self.starts[start],
            clock=np.full(len(source), -1),
            weight=self.chances[start] * rates,
            carried=np.zeros((len(source), len(self.clocks)), bool),
            counts=np.zeros((len(source), self.moves.counts.shape[1])),
            failing=self.failed[self.starts[start]],
        )
        return replace(self, moves=self.moves + restarts)

    def with_rates(self, rates: Floats) -> "Net":
        """The Markov chain in which the moves of a net of one point have these rates."""
        moves = self.moves
        moves = replace(
            moves, clock=np.full(len(rates), -1), weight=rates[:, None], carried=moves.carried[:, :0]
        )
        return replace(self, clocks=(), running=self.running[:, :0], moves=moves, speed=None)

    def with_same_means(self) -> "Net":
        """Each clock of a net of one point made exponential. It is a guide, never a result."""
        moves = self.moves
        means = np.array([clock.law().moments()[0] for clock in self.clocks]).clip(0, 1e100)
        fastest = max(1 / means[means > 0].min(initial=np.inf), moves.weight[moves.clock < 0].max(initial=0))
        rates = self.speeds() / np.where(means > 0, means, 1e-3 / (fastest or 1))
        return self.with_rates(
            moves.weight[:, 0] * np.c_[rates, np.ones(self.size)][moves.source, moves.clock]
        )

    def instant_winners(self) -> tuple[Ints, Bools]:
        """For each state, the clock that is sure to end first and at once, or -1; and the clocks with
        atoms."""
        atoms = [[law.atoms for law in clock.distinct_laws(self.points)] for clock in self.clocks]
        surely = np.array([all(each.get(0) == 1 for each in laws) for laws in atoms])
        maybe = np.array([any(0 in each for each in laws) for laws in atoms])
        rank = np.where((self.speeds() > 0) & maybe, [clock.priority for clock in self.clocks], -np.inf)
        best, top = rank.argmax(axis=1), rank.max(axis=1)
        alone = (rank == top[:, None]).sum(axis=1) == 1
        return np.where(np.isfinite(top) & alone & surely[best], best, -1), np.array(list(map(any, atoms)))

    def rigid_clocks(self, members: Bools) -> Bools:
        """The fixed or recorded times that, among these states, only the ends of such times start."""
        inside, speeds = members[self.moves.source], self.speeds()[members]
        fresh, clock = self.fresh()[inside], self.moves.clock[inside]
        rigid = np.array(
            [
                bool(c.law().atoms) and len(set(speeds[self.running[members, n], n])) == 1
                for n, c in enumerate(self.clocks)
            ],
            bool,
        )
        while rigid.any() and (loosened := rigid & fresh[(clock < 0) | ~rigid[clock]].any(axis=0)).any():
            rigid &= ~loosened
        return rigid


def tie(first: Clock, second: Clock, where: str) -> ModelError:
    message = (
        f"Activities {first.name} and {second.name} can end at the same instant{where}. "
        "Give one of them a higher priority to say which goes first."
    )
    return ModelError([Diagnostic(message, "activity", first.name)])


def timeless(net: Net, state: int) -> ModelError:
    name = net.name(state)
    message = (
        f"State {name}: activities of duration 0 lead round in a circle through it, so time never passes."
    )
    return ModelError([Diagnostic(message, "state", name)])

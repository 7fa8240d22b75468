"""The model as the solvers see it: moves between numbered states, driven by rates or general clocks.

Every weight has one column for each point of a sweep.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from sojourn.model.compiled import Bools, CompiledModel, Floats, Ints
from sojourn.model.distributions.families import make_law
from sojourn.model.distributions.laws import Law
from sojourn.model.errors import Diagnostic, ModelError
from sojourn.solver.numerics.arrays import reachable


class NoExactMethod(Exception):
    """A numerical method cannot take the net. The text says why."""


@dataclass(frozen=True)
class Clock:
    """An activity that is not exponential."""

    name: str
    family: str
    priority: int
    fields: Mapping[str, Any]

    def law(self, point: int = 0) -> Law:
        fields = {
            name: tuple(float(item[point]) for item in content)
            if isinstance(content, tuple)
            else float(content[point])
            for name, content in self.fields.items()
        }
        return make_law(self.family, fields)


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
    """`origin` gives each state's place in the model, whose ids are `names`."""

    names: Sequence[str]
    origin: Ints
    failed: Bools
    start: int
    clocks: tuple[Clock, ...]
    running: Bools
    moves: Moves

    @property
    def size(self) -> int:
        return len(self.origin)

    @property
    def points(self) -> int:
        return int(self.moves.weight.shape[1])

    def name(self, state: int) -> str:
        return self.names[int(self.origin[state])]

    def fresh(self) -> Bools:
        """The clocks that each move starts."""
        return self.running[self.moves.target] & ~self.moves.carried

    def staggered(self) -> Bools:
        """The moves that start one clock while another keeps its age."""
        return np.asarray(self.moves.carried.any(axis=1) & self.fresh().any(axis=1))

    def pruned(self) -> "Net":
        """Without the moves and clocks of states that cannot be reached."""
        reached = reachable(self.size, self.moves.source, self.moves.target, self.start)
        if reached.all():
            return self
        return replace(
            self, moves=self.moves[reached[self.moves.source]], running=self.running & reached[:, None]
        )

    def until_failure(self) -> "Net":
        """The net in which a failed state is never left."""
        moves = self.moves[~self.failed[self.moves.source]]
        moves = replace(moves, carried=moves.carried & ~moves.failing[:, None])
        return replace(self, moves=moves, running=self.running & ~self.failed[:, None]).pruned()


def build_net(compiled: CompiledModel, table: Floats, tags: Sequence[str]) -> Net:
    """The net at the points of `table`. `tags` are those whose transitions are counted."""
    model = compiled.model
    shifts = any(a.delay is not None or a.initial_age is not None for a in model.activities.values())
    if shifts or model.phases or len(model.initial_chances) > 1 or any(state.speed for state in model.states):
        raise ModelError("Speeds, delays, phases and starts that are not new cannot be solved yet.")
    weight = table[compiled.rate] * table[compiled.probability]
    weight[compiled.timed] /= compiled.branch_totals(table)[compiled.choice]
    clock = np.full(len(weight), -1)
    clocks: list[Clock] = []
    for number in np.unique(compiled.activity[compiled.timed]).tolist():
        name = compiled.activity_names[number]
        activity, fields = model.activities[name], compiled.fields(name, table)
        if activity.distribution == "exponential":
            weight[compiled.activity == number] *= fields["rate"]
        else:
            clock[compiled.activity == number] = len(clocks)
            clocks.append(Clock(name, activity.distribution, activity.priority, fields))

    timed = np.flatnonzero(clock >= 0)
    running = np.zeros((len(model.states), len(clocks)), bool)
    running[compiled.source[timed], clock[timed]] = True
    carried = running[compiled.source] & running[compiled.target]
    carried[timed, clock[timed]] = False
    counts = np.zeros((len(weight), len(tags)))
    clock_number = {clock.name: number for number, clock in enumerate(clocks)}
    tag_number = {tag: number for number, tag in enumerate(tags)}
    for index, transition in enumerate(model.transitions if clocks or tags else ()):
        for name in transition.restart:
            if name in clock_number:
                carried[index, clock_number[name]] = False
        for name in transition.tags:
            if name in tag_number:
                counts[index, tag_number[name]] = 1

    failed = np.array([state.kind == "failed" for state in model.states])
    moves = Moves(compiled.source, compiled.target, clock, weight, carried, counts, failed[compiled.target])
    possible = (weight != 0).any(axis=1)
    net = Net(
        names=list(model.state_index),
        origin=np.arange(len(failed)),
        failed=failed,
        start=model.state_index[model.initial_state or model.states[0].id],
        clocks=tuple(clocks),
        running=running,
        moves=moves if possible.all() else moves[possible],
    )
    return net.pruned() if clocks else net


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

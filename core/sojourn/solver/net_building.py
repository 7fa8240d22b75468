"""From a compiled model to a net. Phases and initial ages become copies of states."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from operator import add

import numpy as np

from sojourn.model.compiled import Bools, CompiledModel, Floats, Ints
from sojourn.model.model import AVAILABLE_KINDS, kinds_by_phase, shifts_of
from sojourn.solver.net import Clock, Moves, Net
from sojourn.solver.numerics.arrays import matches, reachable

FAILURES, OUTAGES = "\0failures", "\0outages"
"""Tags for the moves that enter the failed states, and for those that leave the available ones."""


def clock_of(compiled: CompiledModel, name: str, table: Floats) -> Clock:
    activity, fields = compiled.model.activities[name], compiled.fields(name, table)
    if activity.delay is not None:
        fields["delay"] = table[compiled.rows[activity.delay]]
    return Clock(name, activity.distribution, activity.priority, fields)


def build_net(
    compiled: CompiledModel, table: Floats, tags: Sequence[str], shares: Bools | None = None
) -> Net:
    """The net at the points of `table`. `tags` are those whose transitions are counted."""
    model, kinds = compiled.model, kinds_by_phase(compiled.model)
    used = np.unique(np.append(compiled.activity[compiled.timed], compiled.speed_activity)).tolist()
    names = [compiled.activity_names[number] for number in used]
    clocks = tuple(
        clock_of(compiled, name, table) for name in names if not model.activities[name].is_exponential
    )
    drawing = _Drawing(compiled, clocks, tags)
    phases = [drawing.in_phase(part) for part in compiled.phase_tables(table)]
    available = np.array([kind in AVAILABLE_KINDS for kind in kinds])
    chances = table[compiled.chance]
    possible = chances.any(axis=1)
    net = Net(
        names=list(model.state_index) * len(phases),
        origin=np.arange(len(kinds)),
        failed=np.array([kind == "failed" for kind in kinds]),
        starts=np.array([model.state_index[state] for state in model.initial_chances])[possible],
        chances=chances[possible] / chances.sum(axis=0),
        clocks=clocks,
        running=drawing.running,
        moves=phases[0][0],
        shares=np.array([available, ~available]) if shares is None else shares,
        speed=phases[0][1],
    )
    if len(phases) > 1:
        net = _in_phases(net, phases, [phase.name for phase in model.phases], table[compiled.duration])
    moves = replace(net.moves, failing=net.failed[net.moves.target])
    for tag, inside in (FAILURES, ~net.failed), (OUTAGES, available):
        if tag in tags:
            moves.counts[:, tags.index(tag)] = inside[moves.source] & ~inside[moves.target]
    possible = (moves.weight != 0).any(axis=1)
    net = replace(net, moves=moves if possible.all() else moves[possible])
    for number, clock in enumerate(clocks):
        age = shifts_of(model.activities[clock.name]).get("initial_age", 0)
        if age != 0 and table[compiled.rows[age]].any():
            net = _with_age(net, number, table[compiled.rows[age]])
    return net.pruned() if net.clocks else net


class _Drawing:
    """What is the same in every phase."""

    def __init__(self, compiled: CompiledModel, clocks: Sequence[Clock], tags: Sequence[str]) -> None:
        self.compiled, model = compiled, compiled.model
        clock_number = {clock.name: number for number, clock in enumerate(clocks)}
        numbers = np.array([*(clock_number.get(name, -1) for name in compiled.activity_names), -1])
        self.clock, self.speed_clock = numbers[compiled.activity], numbers[compiled.speed_activity]
        timed, held = np.flatnonzero(self.clock >= 0), self.speed_clock >= 0
        self.running = np.zeros((len(model.states), len(clocks)), bool)
        self.running[compiled.source[timed], self.clock[timed]] = True
        self.running[compiled.speed_state[held], self.speed_clock[held]] = True
        self.carried = self.running[compiled.source] & self.running[compiled.target]
        self.carried[timed, self.clock[timed]] = False
        self.counts = np.zeros((len(self.clock), len(tags)))
        tag_number = {tag: number for number, tag in enumerate(tags) if tag not in (FAILURES, OUTAGES)}
        for index, transition in enumerate(model.transitions if clocks or tag_number else ()):
            for name in transition.restart:
                if name in clock_number:
                    self.carried[index, clock_number[name]] = False
            for name in transition.tags:
                if name in tag_number:
                    self.counts[index, tag_number[name]] = 1

    def in_phase(self, table: Floats) -> tuple[Moves, Floats | None]:
        """The moves and the speeds."""
        compiled, speed = self.compiled, None
        weight = table[compiled.rate] * table[compiled.probability]
        weight[compiled.timed] /= compiled.branch_totals(table)[compiled.choice]
        for number, (name, activity) in enumerate(compiled.model.activities.items()):
            if activity.is_exponential:
                weight[compiled.activity == number] *= compiled.fields(name, table)["rate"]
        if len(compiled.speed):
            speeds, count, timed = table[compiled.speed], len(compiled.activity_names), compiled.timed
            move, entry = matches(
                compiled.source[timed] * count + compiled.activity[timed],
                compiled.speed_state * count + compiled.speed_activity,
            )
            # A speed multiplies a rate. A paused clock drives no move.
            weight[timed[move]] *= np.where(
                self.speed_clock[entry, None] < 0, speeds[entry], speeds[entry] != 0
            )
            if (held := self.speed_clock >= 0).any():
                speed = np.ones((*self.running.shape, table.shape[1]))
                speed[compiled.speed_state[held], self.speed_clock[held]] = speeds[held]
        failing = np.zeros(len(weight), bool)
        return Moves(
            compiled.source, compiled.target, self.clock, weight, self.carried, self.counts, failing
        ), speed


def _in_phases(
    net: Net, phases: Sequence[tuple[Moves, Floats | None]], names: list[str], durations: Floats
) -> Net:
    """Each phase is a fixed time. It ends after any other clock that is due at the same instant."""
    size, count = len(net.running), len(phases)
    last = min((clock.priority for clock in net.clocks), default=0) - 1
    clocks = [
        Clock(name, "deterministic", last, {"value": value})
        for name, value in zip(names, durations, strict=True)
    ]
    marks, parts = np.eye(count, dtype=bool), []
    for number, (moves, _) in enumerate(phases):
        carried = np.hstack([moves.carried, marks[np.full(len(moves.source), number)]])
        parts.append(
            replace(
                moves,
                source=moves.source + number * size,
                target=moves.target + number * size,
                carried=carried,
            )
        )
    states = np.arange(size * count)
    held = np.tile(net.running, (count, 1))
    changes = Moves(
        source=states,
        target=(states + size) % len(states),
        clock=len(net.clocks) + states // size,
        weight=np.ones((len(states), net.points)),
        carried=np.pad(held, ((0, 0), (0, count))),
        counts=np.zeros((len(states), net.moves.counts.shape[1])),
        failing=np.zeros(len(states), bool),
    )
    speeds = [
        np.pad(speed, ((0, 0), (0, count), (0, 0)), constant_values=1)
        for _, speed in phases
        if speed is not None
    ]
    return replace(
        net,
        clocks=(*net.clocks, *clocks),
        running=np.hstack([held, marks[states // size]]),
        moves=reduce(add, parts) + changes,
        speed=np.concatenate(speeds) if speeds else None,
    )


def _with_age(net: Net, number: int, age: Floats) -> Net:
    """Until the clock first starts afresh, the net runs in copies of its states with the clock's
    remainder."""
    moves, clock, aged = net.moves, net.clocks[number], len(net.clocks)
    carrying = moves.carried[:, number]
    holding = net.running[net.starts, number]
    members = reachable(net.size, moves.source[carrying], moves.target[carrying], net.starts[holding])
    copy: Ints = np.where(members, net.size + np.cumsum(members) - 1, np.arange(net.size))

    def widened(marks: Bools, exchanged: bool) -> Bools:
        marks = np.pad(marks, ((0, 0), (0, 1)))
        if exchanged:
            marks[:, [number, aged]] = marks[:, [aged, number]]
        return marks

    first = moves[members[moves.source]]
    first = replace(
        first,
        source=copy[first.source],
        target=np.where(first.carried[:, number], copy[first.target], first.target),
        clock=np.where(first.clock == number, aged, first.clock),
        carried=widened(first.carried, True),
    )
    states = np.append(np.arange(net.size), np.flatnonzero(members))
    return net.copied(
        states,
        starts=copy[net.starts],
        clocks=(*net.clocks, replace(clock, fields={**clock.fields, "age": age})),
        running=np.vstack([widened(net.running, False), widened(net.running[members], True)]),
        moves=replace(moves, carried=widened(moves.carried, False)) + first,
        speed=None if net.speed is None else net.speed[states][:, [*range(aged), number]],
    )

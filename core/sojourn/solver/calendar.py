"""Fixed and recorded times that keep a known distance, unrolled into one calendar.

Clocks with atoms that start together, or at one another's ends, can only end on known dates. Such a group
is replaced by a single clock for the span to its next date, and the members' ages become part of the state.
Staggered periodic tests are then in step, and ties are settled by priority, which no density could do.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np

from sojourn.solver.net import Clock, Moves, Net, NoExactMethod, tie

_MOST_STATES = 3000
_MOST_SPANS = 400


class _Member(NamedTuple):
    """`age` is that at the beginning of the span, and `atom` the number of its next possible ending."""

    clock: int
    age: Fraction
    atom: int


class _Group(NamedTuple):
    """`founders` are the clocks that began the span. `span` is None for a lone new clock, which stays as it
    is."""

    founders: tuple[int, ...]
    span: Fraction | None
    members: tuple[_Member, ...]


_Node = tuple[int, frozenset[_Group]]


def on_calendar(net: Net) -> Net:
    """For a net of one point. Raises `NoExactMethod` if the dates are too many."""
    dated = np.array([bool(clock.law().atoms) for clock in net.clocks], bool)
    if (net.running[:, dated].sum(axis=1) < 2).all():
        return net
    return _Unrolling(net, np.flatnonzero(dated).tolist()).net_of_nodes()


def _exact(time: float) -> Fraction:
    """So that three times 0.1 is 0.3, and three times 1/3 is 1."""
    simple = Fraction(time).limit_denominator(100_000)
    return simple if abs(simple - time) <= 1e-13 * time else Fraction(f"{time:.13g}")


class _Unrolling:
    def __init__(self, net: Net, dated: list[int]) -> None:
        self.net, self.dated, self.speeds, self.fresh = net, dated, net.speeds(), net.fresh()
        self.dates, self.hazards = {}, {}
        for clock in dated:
            times, chances = zip(*sorted(net.clocks[clock].law().atoms.items()), strict=True)
            self.dates[clock] = list(map(_exact, times))
            self.hazards[clock] = np.array(chances) / np.cumsum(chances[::-1])[::-1]
        self.outgoing: list[list[int]] = [[] for _ in range(net.size)]
        for move, source in enumerate(net.moves.source.tolist()):
            self.outgoing[source].append(move)
        self.are_mates = cache(self._are_mates)

    def _are_mates(self, one: int, other: int) -> bool:
        """Only clocks that age alike keep their distance."""
        both = self.net.running[:, one] & self.net.running[:, other]
        return bool((self.speeds[both, one] == self.speeds[both, other]).all())

    def _groups(self, members: list[_Member]) -> set[_Group]:
        """Begin a span for clocks whose ages are all known now."""
        parts: list[list[_Member]] = []
        for member in sorted(members):
            for part in parts:
                if all(self.are_mates(member.clock, other.clock) for other in part):
                    part.append(member)
                    break
                if any(set(self._waits(member)) & set(self._waits(other)) for other in part):
                    raise NoExactMethod("Fixed times of different speeds can end at the same instant.")
            else:
                parts.append([member])
        return {
            _Group(
                tuple(member.clock for member in part),
                None if len(part) == 1 and not any(part[0][1:]) else min(self._waits(m)[0] for m in part),
                tuple(part),
            )
            for part in parts
        }

    def _waits(self, member: _Member) -> list[Fraction]:
        return [date - member.age for date in self.dates[member.clock][member.atom :]]

    def _after(self, move: int, others: frozenset[_Group], known: list[_Member]) -> _Node:
        carried = self.net.moves.carried[move]
        groups = {g._replace(members=tuple(m for m in g.members if carried[m.clock])) for g in others}
        known = [member for member in known if carried[member.clock]]
        known += [_Member(clock, Fraction(0), 0) for clock in self.dated if self.fresh[move, clock]]
        return int(self.net.moves.target[move]), frozenset(
            {g for g in groups if g.members} | self._groups(known)
        )

    def _ways_out(self, node: _Node) -> Iterator[tuple[int, _Group | None, float, _Node]]:
        """The net's move (-1 if a date passes idly), the group whose span ends, the chance, and the
        target."""
        (state, groups), clocks = node, self.net.moves.clock
        for move in self.outgoing[state]:
            if clocks[move] not in self.dates:
                yield move, None, 1.0, self._after(move, groups, [])
        for group in sorted(groups, key=lambda group: group.members):
            if not self.speeds[state, group.members[0].clock]:
                continue
            others, hazard = groups - {group}, 1.0
            known = [member._replace(age=member.age + (group.span or 0)) for member in group.members]
            due = [member for member in known if group.span is None or self._waits(member)[0] == 0]
            due.sort(key=lambda member: -self.net.clocks[member.clock].priority)
            if len(due) > 1 and len({self.net.clocks[member.clock].priority for member in due[:2]}) == 1:
                first, second = (self.net.clocks[member.clock] for member in due[:2])
                raise tie(first, second, f" (in state {self.net.name(state)})")
            if due:
                hazard = 1.0 if group.span is None else self.hazards[due[0].clock][due[0].atom]
                for move in self.outgoing[state]:
                    if clocks[move] == due[0].clock:
                        yield move, group, hazard, self._after(move, others, known)
                known = [m._replace(atom=m.atom + 1) if m is due[0] else m for m in known]
            if not due or hazard < 1:
                yield -1, group, 1 - hazard * bool(due), (state, others | self._groups(known))

    def net_of_nodes(self) -> Net:
        net, moves = self.net, self.net.moves
        nodes: list[_Node] = []
        for state in net.starts.tolist():
            new = [_Member(clock, Fraction(0), 0) for clock in self.dated if net.running[state, clock]]
            nodes.append((state, frozenset(self._groups(new))))
        numbers, rows = {node: at for at, node in enumerate(nodes)}, []
        for source, node in enumerate(nodes):  # The list grows while it is read.
            for move, group, chance, target in self._ways_out(node):
                if numbers.setdefault(target, len(nodes)) == len(nodes):
                    nodes.append(target)
                rows.append((source, numbers[target], move, group, chance))
            if len(nodes) > _MOST_STATES + net.size:
                raise NoExactMethod("The fixed times fall on too many different dates.")
        clocks = list(net.clocks)
        columns: dict[object, int] = {}

        def column(group: _Group) -> int:
            if group.span is None:
                return group.founders[0]
            if columns.setdefault(group[:2], len(clocks)) == len(clocks):
                name = net.clocks[group.founders[0]].name
                clocks.append(Clock(name, "deterministic", 0, {"value": np.array([float(group.span)])}))
            return columns[group[:2]]

        held = [
            (at, column(group), group.members[0].clock)
            for at, (_, groups) in enumerate(nodes)
            for group in groups
        ]
        if len(columns) > _MOST_SPANS:
            raise NoExactMethod("The fixed times fall on too many different dates.")
        states = np.array([state for state, _ in nodes])
        speed, running = np.ones((len(nodes), len(clocks))), np.zeros((len(nodes), len(clocks)), bool)
        plain = np.setdiff1d(np.arange(len(net.clocks)), self.dated)
        running[:, plain], speed[:, plain] = net.running[states][:, plain], self.speeds[states][:, plain]
        for at, clock, member in held:
            running[at, clock], speed[at, clock] = True, self.speeds[states[at], member]
        sources, targets, origin = (np.array([row[at] for row in rows], np.intp) for at in range(3))
        real, old = origin >= 0, moves[origin]
        carried = np.zeros((len(rows), len(clocks)), bool)
        carried[:, plain] = np.where(real[:, None], old.carried[:, plain], running[sources][:, plain])
        for at, (before, _, move, ending, _) in enumerate(rows):
            for group in nodes[before][1] - {ending}:
                carried[at, column(group)] = move < 0 or any(
                    moves.carried[move, m.clock] for m in group.members
                )
        unrolled = Moves(
            source=sources,
            target=targets,
            clock=np.array([column(row[3]) if row[3] else moves.clock[row[2]] for row in rows], np.intp),
            weight=np.where(real[:, None], old.weight, 1) * np.reshape([row[4] for row in rows], (-1, 1)),
            carried=carried,
            counts=old.counts * real[:, None],
            failing=net.failed[states[targets]],
        )
        return net.copied(
            states,
            starts=np.arange(len(net.starts)),
            clocks=tuple(clocks),
            running=running,
            moves=unrolled,
            speed=None if net.speed is None else speed[..., None],
        )

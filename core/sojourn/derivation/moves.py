"""The model as moves with symbolic weights, and whether its clocks are in step."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace

from sojourn.derivation.expression import Expr, from_value, multiply
from sojourn.model.distributions.laws import Law
from sojourn.model.graph import carried_over
from sojourn.model.model import Model, field_values

_LONGEST_INSTANT_PATH = 12
_MOST_INSTANT_PATHS = 200


class Staggered(Exception):
    """A clock starts while another keeps its age. The text says where."""


@dataclass(frozen=True)
class Move:
    """`weight` is a rate where `clock` is None, else the branch's probability.

    `passed` holds the states of no duration on the way, and `tags` each tag as often as it is met.
    """

    source: int
    target: int
    clock: str | None
    weight: Expr
    carried: frozenset[str]
    tags: tuple[str, ...]
    passed: tuple[int, ...] = ()


@dataclass(frozen=True)
class SymbolicNet:
    """`leaving` has a key for each state that can be reached. States are numbered as in the model."""

    model: Model
    start: int
    running: list[frozenset[str]]
    leaving: Mapping[int, list[Move]]

    @property
    def failed(self) -> set[int]:
        return {state for state in self.leaving if self.model.states[state].kind == "failed"}

    def moves(self) -> Iterator[Move]:
        for moves in self.leaving.values():
            yield from moves

    def reached(self) -> "SymbolicNet":
        seen, waiting = {self.start}, [self.start]
        while waiting:
            targets = {move.target for move in self.leaving[waiting.pop()]} - seen
            seen |= targets
            waiting += targets
        return replace(self, leaving={state: self.leaving[state] for state in sorted(seen)})

    def until_failure(self) -> "SymbolicNet":
        """The net in which a failed state is never left."""
        failed = self.failed
        leaving = {
            state: [replace(move, carried=frozenset()) if move.target in failed else move for move in moves]
            for state, moves in self.leaving.items()
        }
        return replace(self, leaving=leaving | {state: [] for state in failed}).reached()

    def without_pauses(self, pauses: Collection[int]) -> "SymbolicNet":
        """The net on a time scale that stands still in these states, each of which has one way out."""

        def passing(move: Move) -> Move:
            if move.target not in pauses:
                return move
            (back,) = self.leaving[move.target]
            return replace(
                move, target=move.source, carried=self.running[move.source], tags=move.tags + back.tags
            )

        return replace(
            self, leaving={s: list(map(passing, moves)) for s, moves in self.leaving.items()}
        ).reached()

    def is_staggered(self, move: Move) -> bool:
        return bool(move.carried) and move.carried != self.running[move.target]


def exponential_rates(model: Model) -> dict[str, Expr]:
    """The rate of each exponential activity."""
    return {
        name: from_value(rate)
        for name, activity in model.activities.items()
        if activity.is_exponential
        for _, rate in field_values(activity)
    }


def build_net(model: Model, left_out: Collection[int], *, plain_rates: bool) -> SymbolicNet:
    """Without the transitions `left_out`. With `plain_rates`, exponential activities are not clocks."""
    rates = exponential_rates(model) if plain_rates else {}
    kept = [transition for index, transition in enumerate(model.transitions) if index not in left_out]
    running = dict.fromkeys(model.state_index, frozenset[str]())
    for transition in kept:
        if transition.activity is not None and transition.activity not in rates:
            running[transition.source] |= {transition.activity}
    leaving: dict[int, list[Move]] = {state: [] for state in range(len(model.states))}
    for transition in kept:
        factors = [from_value(part) for part in (transition.probability, transition.rate) if part is not None]
        source, target = model.state_index[transition.source], model.state_index[transition.target]
        clock = None if transition.activity in rates else transition.activity
        weight = multiply(*factors, rates.get(transition.activity or "", 1))
        carried, tags = carried_over(transition, running), tuple(dict.fromkeys(transition.tags))
        leaving[source].append(Move(source, target, clock, weight, carried, tags))
    start = model.state_index[model.initial_state or model.states[0].id]
    return SymbolicNet(model, start, list(running.values()), leaving).reached()


def in_step(net: SymbolicNet, laws: Mapping[str, Law]) -> SymbolicNet:
    """The net with each instant decision that would stagger it joined to the move before. Or `Staggered`."""
    leaving = {}
    for state, moves in net.leaving.items():
        for _ in range(_LONGEST_INSTANT_PATH):
            if len(moves) <= _MOST_INSTANT_PATHS and any(map(net.is_staggered, moves)):
                moves = [joined for move in moves for joined in _through_decision(net, move, laws)]
        leaving[state] = moves
    joined = replace(net, leaving=leaving).reached()
    for move in filter(net.is_staggered, joined.moves()):
        source, target = (net.model.states[state].id for state in (move.source, move.target))
        old, new = min(move.carried), min(net.running[move.target] - move.carried)
        raise Staggered(f"on the move from {source} to {target}, '{new}' starts while '{old}' keeps its age")
    return joined


def _through_decision(net: SymbolicNet, move: Move, laws: Mapping[str, Law]) -> list[Move]:
    if not net.is_staggered(move):
        return [move]
    at_once = [clock for clock in net.running[move.target] if 0 in laws[clock].atoms]
    priorities = [net.model.activities[clock].priority for clock in at_once]
    if not at_once or priorities.count(max(priorities)) > 1:
        return [move]
    decision = at_once[priorities.index(max(priorities))]
    # An aged clock that may end at this very instant could come before the decision.
    contested = move.clock and laws[move.clock].atoms and any(laws[clock].atoms for clock in move.carried)
    if contested or laws[decision].atoms[0] < 1:
        return [move]
    joined = []
    for after in net.leaving[move.target]:
        if after.clock == decision:
            weight, carried = multiply(move.weight, after.weight), move.carried & after.carried
            tags, passed = move.tags + after.tags, (*move.passed, move.target)
            joined.append(Move(move.source, after.target, move.clock, weight, carried, tags, passed))
    return joined

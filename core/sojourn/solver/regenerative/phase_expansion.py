"""Rewriting a net with staggered clocks into an equivalent one whose clocks are in step."""

from dataclasses import replace

import numpy as np

from sojourn.model import limits
from sojourn.model.compiled import Bools, Floats, Ints
from sojourn.model.distributions.families import FAMILIES
from sojourn.solver.net import Clock, Moves, Net, NoExactMethod
from sojourn.solver.numerics.arrays import matches, spread

_LONGEST_INSTANT_PATH = 12
_MOST_INSTANT_PATHS = 100_000


def in_step(net: Net) -> Net:
    """Raises `NoExactMethod` where there is no such net. All points must agree in `stage_count`."""
    if not net.staggered().any():
        return net
    net = _without_instant_decisions(net)
    staggered = net.staggered()
    for number in np.flatnonzero(net.running[net.moves.target[staggered]].any(axis=0)).tolist():
        if stage_count(net.clocks[number])[0]:
            net = _in_stages(net, number)
    net = net.pruned()
    for move in np.flatnonzero(net.staggered()):
        old, new = (net.clocks[marks[move].argmax()].name for marks in (net.moves.carried, net.fresh()))
        raise NoExactMethod(
            f"On the move from {net.name(net.moves.source[move])} to {net.name(net.moves.target[move])}, "
            f"'{new}' starts while '{old}' keeps its age. No exact method covers such staggered clocks "
            "unless one of them is Erlang, hyperexponential or Lindley."
        )
    return net


def stage_count(clock: Clock) -> Floats:
    """At each point, the number of exponential stages that make up the clock; 0 if none do."""
    return FAMILIES[clock.family].stage_count(clock.fields)


def _in_stages(net: Net, number: int) -> Net:
    """Split each state in which a clock runs by the clock's stage, which turns the clock into rates."""
    clock, runs = net.clocks[number], net.running[:, number]
    stages = int(stage_count(clock)[0])
    if net.size + (stages - 1) * int(runs.sum()) > limits.STAGED_STATES:
        raise NoExactMethod(
            f"The stages of '{clock.name}' would need more than {limits.STAGED_STATES:,} states."
        )
    ending, going_on = FAMILIES[clock.family].stages(clock.fields, stages)
    copies = np.where(runs, stages, 1)
    first = np.cumsum(copies) - copies
    state, state_stage = spread(copies)
    others = np.arange(len(net.clocks)) != number
    running = net.running[state] & others

    move, stage = spread(copies[net.moves.source])
    old = net.moves[move]
    ends = old.clock == number
    copied = replace(
        old,
        source=first[old.source] + stage,
        target=first[old.target] + stage * old.carried[:, number],
        clock=np.where(ends, -1, old.clock),
        weight=np.where(ends[:, None], old.weight * ending[stage], old.weight),
        carried=old.carried & others,
    )
    inner = np.flatnonzero(state_stage < copies[state] - 1)
    advancing = Moves(
        source=inner,
        target=inner + 1,
        clock=np.full(len(inner), -1),
        weight=going_on[state_stage[inner]],
        carried=running[inner],
        counts=np.zeros((len(inner), old.counts.shape[1])),
        failing=net.failed[state[inner]],
    )
    moves = copied + advancing
    return replace(
        net,
        origin=net.origin[state],
        failed=net.failed[state],
        start=int(first[net.start]),
        running=running,
        moves=moves[np.flatnonzero(moves.weight.any(axis=1))],
    )


def _without_instant_decisions(net: Net) -> Net:
    """Join each staggered move into a state of no duration with the moves out of that state."""
    atoms = [[clock.law(point).atoms for point in range(net.points)] for clock in net.clocks]
    has_atoms = np.array([any(own) for own in atoms])
    winner = _instant_winners(
        net,
        surely=np.array([all(each.get(0) == 1 for each in own) for own in atoms]),
        maybe=np.array([any(0 in each for each in own) for own in atoms]),
    )
    joined = net
    for _ in range(_LONGEST_INSTANT_PATH):
        moves = joined.moves
        # An aged clock that may end at this very instant could come before the decision.
        contested = (moves.clock >= 0) & has_atoms[moves.clock] & (moves.carried & has_atoms).any(axis=1)
        passing = joined.staggered() & (winner[moves.target] >= 0) & ~contested
        if not passing.any():
            return joined.pruned()
        if passing.sum() > _MOST_INSTANT_PATHS:
            break
        deciding = net.moves[(net.moves.clock >= 0) & (net.moves.clock == winner[net.moves.source])]
        first, second = matches(moves.target[passing], deciding.source)
        before, after = moves[passing][first], deciding[second]
        through = replace(
            before,
            target=after.target,
            weight=before.weight * after.weight,
            carried=before.carried & after.carried,
            counts=before.counts + after.counts,
            failing=before.failing | after.failing,
        )
        joined = replace(joined, moves=moves[~passing] + through)
    return net


def _instant_winners(net: Net, surely: Bools, maybe: Bools) -> Ints:
    """For each state, the clock that is sure to end first and at once; -1 if there is none."""
    rank = np.where(net.running & maybe, [clock.priority for clock in net.clocks], -np.inf)
    best = rank.argmax(axis=1)
    top = rank.max(axis=1)
    alone = (rank == top[:, None]).sum(axis=1) == 1
    return np.where(np.isfinite(top) & alone & surely[best], best, -1)

"""Rewriting a net with staggered clocks into an equivalent one whose clocks are in step."""

from dataclasses import replace

import numpy as np

from sojourn.model import limits
from sojourn.model.compiled import Bools
from sojourn.model.distributions.families import FAMILIES
from sojourn.solver.net import Moves, Net, NoExactMethod
from sojourn.solver.numerics.arrays import matches, spread

_LONGEST_INSTANT_PATH = 12
_MOST_INSTANT_PATHS = 100_000


def in_step(net: Net) -> Net:
    """Raises `NoExactMethod` where there is no such net. All points must agree in their stage counts."""
    paced = _paced(net)
    if not (net.staggered().any() or paced.any()):
        return net
    # Refusing first saves splitting states in vain.
    staged = np.array([clock.stage_count()[0] > 0 for clock in net.clocks])
    for number in np.flatnonzero(paced & ~staged).tolist():
        raise NoExactMethod(f"'{net.clocks[number].name}' changes its speed.")
    net = _without_instant_decisions(net)
    staggered = net.staggered()
    for move in np.flatnonzero(
        staggered & (net.moves.carried & ~staged).any(axis=1) & (net.fresh() & ~staged).any(axis=1)
    ):
        old, new = (
            net.clocks[(marks[move] & ~staged).argmax()].name for marks in (net.moves.carried, net.fresh())
        )
        raise NoExactMethod(
            f"On the move from {net.name(net.moves.source[move])} to {net.name(net.moves.target[move])}, "
            f"'{new}' starts while '{old}' keeps its age."
        )
    for number in np.flatnonzero(
        staged & (paced | net.running[net.moves.target[staggered]].any(axis=0))
    ).tolist():
        net = _in_stages(net, number)
    return net.pruned()


def _paced(net: Net) -> Bools:
    """The clocks whose speed is not always 1."""
    if net.speed is None:
        return np.zeros(len(net.clocks), bool)
    return np.asarray(((net.speed != 1).any(axis=2) & net.running).any(axis=0))


def _in_stages(net: Net, number: int) -> Net:
    """Split each state in which a clock runs by the clock's stage, which turns the clock into rates."""
    clock, runs = net.clocks[number], net.running[:, number]
    stages = int(clock.stage_count()[0])
    if net.size + (stages - 1) * int(runs.sum()) > limits.STAGED_STATES:
        raise NoExactMethod(
            f"The stages of '{clock.name}' would need more than {limits.STAGED_STATES:,} states."
        )
    ending, going_on = FAMILIES[clock.family].stages(clock.fields, stages)
    speed = np.ones((net.size, 1)) if net.speed is None else net.speed[:, number]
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
        weight=np.where(ends[:, None], old.weight * ending[stage] * speed[old.source], old.weight),
        carried=old.carried & others,
    )
    inner = np.flatnonzero(state_stage < copies[state] - 1)
    advancing = Moves(
        source=inner,
        target=inner + 1,
        clock=np.full(len(inner), -1),
        weight=going_on[state_stage[inner]] * speed[state[inner]],
        carried=running[inner],
        counts=np.zeros((len(inner), old.counts.shape[1])),
        failing=net.failed[state[inner]],
    )
    moves = copied + advancing
    return net.copied(
        state,
        starts=first[net.starts],
        running=running,
        moves=moves[np.flatnonzero(moves.weight.any(axis=1))],
    )


def _without_instant_decisions(net: Net) -> Net:
    """Join each staggered move into a state of no duration with the moves out of that state."""
    winner, has_atoms = net.instant_winners()
    if (winner < 0).all():
        return net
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

"""Bringing a net of one point into the form that the tensors need, or saying why they cannot take it."""

from dataclasses import replace

import numpy as np

from sojourn.model.arrays import Bools, Ints
from sojourn.solver.net import Net, NoExactMethod, timeless
from sojourn.solver.numerics.arrays import closed_classes

# An instant decision becomes a rate so high that no digit of any result feels the time that it takes.
_AT_ONCE = 1e60


def prepared(net: Net) -> tuple[Net, Bools, Ints]:
    """The net, its states of no duration, and the closed class of each state (-1 outside any)."""
    winner, _ = net.instant_winners()
    instant = winner >= 0
    if instant.any():
        moves = net.moves[~instant[net.moves.source] | (net.moves.clock == winner[net.moves.source])]
        deciding, lasting = instant[moves.source], ~np.isin(np.arange(len(net.clocks)), winner)
        moves = replace(
            moves,
            clock=np.where(deciding, -1, moves.clock),
            weight=np.where(deciding[:, None], _AT_ONCE, 1) * moves.weight,
            carried=moves.carried & lasting,
        )
        if np.isin(moves.clock, winner[instant]).any():
            raise NoExactMethod("Activities of duration 0 compete with one another.")
        net = replace(net, moves=moves, running=net.running & lasting).pruned()
    _, closed = closed_classes(net.size, net.moves.source, net.moves.target, net.starts)
    running, speeds = net.running.copy(), net.speeds()
    for number in range(closed.max() + 1):
        members = closed == number
        if instant[members].all():
            raise timeless(net, int(members.argmax()))
        # A clock that is paused for ever has no bearing, and its age would have no long run.
        running[np.ix_(members, ~speeds[members].any(axis=0))] = False
        # Two chains of fixed times that nothing random restarts keep their offset for ever. Any finite
        # representation would slowly blur it, and settle on a wrong long run.
        if ((speeds[members] > 0) & net.rigid_clocks(members)).sum(axis=1).max() > 1:
            raise NoExactMethod("Two cycles of fixed times run side by side for ever, at a random distance.")
    moves = replace(
        net.moves, carried=net.moves.carried & running[net.moves.source] & running[net.moves.target]
    )
    return replace(net, running=running, moves=moves), instant, closed

"""The time of a million simulated events of two parallel units, beside a plain Python event loop.

Errors are relative, in the unavailability, against the product of the units' own.
"""

import math
import random

import sojourn
from sojourn.model.progress import quietly
from sojourn.solver.simulation.engine import Effort
from sojourn.solver.simulation.steady_state import simulate_shares
from sojourn.solver.subjects import subject_of
from timing import best, race, race_heading

MODEL = sojourn.load("example:parallel-pumps")
EVENTS = 1_000_000


def event_loop():
    """Like the simulator it is driven by the model's tables, and records each state's time and each tag."""
    draw, mu = random.Random(1), math.log(40) - 0.125
    samplers = {
        "life_A": lambda: draw.weibullvariate(400, 2),
        "life_B": lambda: draw.weibullvariate(300, 2),
        "repair_A": lambda: draw.lognormvariate(mu, 0.5),
        "repair_B": lambda: draw.lognormvariate(mu, 0.5),
    }
    moves = {
        state.id: {t.activity: t for t in MODEL.transitions if t.source == state.id} for state in MODEL.states
    }
    spent, counts = dict.fromkeys(moves, 0.0), {"breakdown": 0}
    state, now, due = "S0", 0.0, {}
    for _ in range(EVENTS):
        due = {name: due[name] if name in due else now + samplers[name]() for name in moves[state]}
        name = min(due, key=due.get)
        end, move = due.pop(name), moves[state][name]
        spent[state] += end - now
        for tag in move.tags:
            counts[tag] += 1
        state, now = move.target, end
    return EVENTS, spent["S3"] / now


def simulator():
    process, effort = (
        subject_of(MODEL, ["unavailability", "breakdowns"], Effort()).process,
        Effort(1, 0.002, 60),
    )
    shares = simulate_shares(engine := process.engine(0), process.terms, effort.budget(1, quietly))
    return engine.events, shares.values["unavailability"][0]


def main():
    exact = math.prod(40 / (40 + scale * math.gamma(1.5)) for scale in (400, 300))
    times, errors = [], []
    for work in simulator, event_loop:
        seconds, (events, unavailability) = best(work, 3)
        times.append(seconds / events * EVENTS)
        errors.append(abs(unavailability / exact - 1))
    race_heading()
    race("a million simulated events", *times, *errors)


if __name__ == "__main__":
    main()

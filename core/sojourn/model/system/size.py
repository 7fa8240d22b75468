"""How many states a system has, estimated without listing them."""

import math
from collections import defaultdict
from collections.abc import Mapping

from sojourn.model.errors import Diagnostic, ModelError
from sojourn.model.model import Activity
from sojourn.model.names import listed
from sojourn.model.system.decision import Decision
from sojourn.model.system.description import UnitKind
from sojourn.model.system.fleet import Fleets
from sojourn.model.system.structure import Structure

_MOST_LEVELS = 40
_MOST_PARTIAL_SUMS = 3000
_LARGEST_LOG = 230.0


class TooManyStates(ModelError):
    """A system with more states than may be listed."""


def too_large(structure: Structure, size: str) -> TooManyStates:
    system = structure.system
    shared = [
        c for c in system.crews if c.order == "arrival" and sum(c.name in k.crews for k in system.units) > 1
    ]
    several = [kind.name for kind in system.units if structure.count(kind) > 1]
    remedies = [
        *(["let the units rest while the system is failed"] if system.while_failed == "run" else []),
        *(f"let crew {crew.name} work by priority, not by arrival" for crew in shared[:3]),
        *(["use exponential times where there are many units of a kind"] if several else []),
        "describe identical units as one kind",
        "let groups with crews of their own run on while it is failed, so that they are solved apart",
    ]
    message = f"The system has {size}, too many to list. To shrink it: {listed(remedies, 'or')}."
    return TooManyStates([Diagnostic(message, "system")])


def rounded(states: float) -> str:
    return f"{float(f'{states:.2g}'):,.0f}" if states < 1e12 else f"{states:.0e}".replace("e+", "e")


def estimated_states(
    structure: Structure, activities: Mapping[str, Activity], *, working: bool = False
) -> float:
    """A rough number, which errs on the low side. With `working`, the failed states are left out.

    It sums, over the numbers of unable units of each kind, the ways of arranging them. Partial sums with the
    same remainder of `works` and the same queues are joined. Where units rest while the system is failed,
    only the combinations in which it works are counted, for few others can be reached.
    """
    system = structure.system
    working = working or system.while_failed == "stop"
    lines = [crew.name for crew in system.crews if crew.order == "arrival"]
    works = Decision(structure.formula((system.works or 0) if working else 1), "works")
    sums: dict[tuple[Decision, tuple[int, ...]], float] = {(works, (0,) * len(lines)): 1.0}
    for at, kind in enumerate(system.units):
        awaited = [any(crew in later.crews for later in system.units[at + 1 :]) for crew in lines]
        joined = [structure.size(crew) if crew in kind.crews[:1] else None for crew in lines]
        earlier, sums = sums, defaultdict(float)
        for unable, serving, ways in _levels(kind, structure, activities):
            for (decision, queued), before in earlier.items():
                if (rest := decision.given(((kind.name, serving),))).holds is False:
                    continue
                orders = math.prod(_orders(q, unable, n) for q, n in zip(queued, joined, strict=True) if n)
                after = (q + unable * bool(n) for q, n in zip(queued, joined, strict=True))
                key = rest, tuple(q * later for q, later in zip(after, awaited, strict=True))
                sums[key] = min(sums[key] + before * ways * orders, 1e100)
        if len(sums) > _MOST_PARTIAL_SUMS:
            sums = dict(sorted(sums.items(), key=lambda item: -item[1])[:_MOST_PARTIAL_SUMS])
    return max(sum(sums.values()), 1.0)


def _choose(among: int, chosen: int) -> float:
    """The logarithm of a binomial coefficient."""
    return math.lgamma(among + 1) - math.lgamma(chosen + 1) - math.lgamma(among - chosen + 1)


def _orders(queued: int, joining: int, size: int) -> float:
    """The ways of merging two queues, leaving out the units that are attended."""
    queued, joining = max(queued - size + 1, 0), max(joining - size + 1, 0)
    return math.exp(min(_choose(queued + joining, joining), _LARGEST_LOG))


def _levels(
    kind: UnitKind, structure: Structure, activities: Mapping[str, Activity]
) -> list[tuple[int, int, float]]:
    """Numbers of unable units, each with the number in service and the ways of arranging the kind."""
    fleets = Fleets(kind, structure, activities)
    count, able = fleets.count, fleets.able
    running = count if structure.varies(kind) else min(count, structure.running(kind, {}))
    members = min(count, max((structure.size(crew) for crew in fleets.crews), default=count))
    ages = {
        side: any(fleets.working[s].intersection(fleets.ageing) for s in range(len(able)) if able[s] == side)
        for side in (True, False)
    }

    def ways(units: int, slots: int, side: bool) -> float:
        states = max(able.count(side), 1)
        if ages[side]:
            return _choose(slots, units) + units * math.log(states)
        return _choose(units + states - 1, units)

    step = 1 + count // _MOST_LEVELS
    levels = []
    for unable in range(0, count + 1 if not all(able) else 1, step):
        serving = min(count - unable, running)
        log = ways(serving, running, True) + ways(min(unable, members), members, False)
        if ages[True] and kind.standby != 0:
            log += (
                math.lgamma(count + 1) - math.lgamma(running + unable + 1) if count > running + unable else 0
            )
        levels.append((unable, serving, (step if unable else 1) * math.exp(min(log, _LARGEST_LOG))))
    return levels

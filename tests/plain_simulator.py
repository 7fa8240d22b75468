"""Simple units and crews, one event at a time, straight from the manual. It shares no code with Sojourn."""

import random
from collections import Counter


class Unit:
    def __init__(self, name, kind):
        self.name, self.kind, self.able, self.left = name, kind, True, None


def draw(activity):
    match activity["distribution"]:
        case "exponential":
            return random.expovariate(activity["rate"])
        case "weibull":
            return random.weibullvariate(activity["scale"], activity["shape"])
    return random.gammavariate(activity["shape"], 1 / activity["rate"])


def run(data, horizon, seed):
    """The averages of the availability and of the terms `mean`, `time` and `count`."""
    random.seed(seed)
    system, laws = data["system"], data["activities"]
    kinds, crews = system["units"], system.get("crews", {})
    units = [Unit(name, kind) for name, kind in kinds.items() for _ in range(kind["count"])]
    for unit in units:
        unit.left = draw(laws[unit.kind["life"]])
    # In the order in which they became able, or failed.
    line, attended, totals, now = list(units), {crew: [] for crew in crews}, Counter(), 0.0
    while now < horizon:
        serving = {}
        for name, kind in kinds.items():
            wanted = eval(str(kind.get("running", kind["count"])), {n: len(s) for n, s in serving.items()})
            serving[name] = [u for u in line if u.name == name and u.able][: max(wanted, 0)]
        numbers = {name: len(chosen) for name, chosen in serving.items()}
        works = bool(eval(system["works"], dict(numbers)))
        for name, crew in crews.items():
            needy = [u for u in line if not u.able and u.kind.get("crew") == name]
            if crew["order"] != "arrival":
                needy.sort(key=lambda u: list(kinds).index(u.name))
            if crew["order"] in ("arrival", "priority"):
                needy.sort(key=lambda u: u not in attended[name])
            for unit in needy[crew["size"] :]:
                if unit in attended[name] and crew["order"] == "restart":
                    unit.left = draw(laws[unit.kind["repair"]])
            totals[f"count({name})"] += len(needy[: crew["size"]]) > len(attended[name])
            attended[name] = needy[: crew["size"]]
        speeds = {}
        for unit in units:
            if not unit.able:
                speeds[unit] = int("crew" not in unit.kind or unit in attended[unit.kind["crew"]])
            elif works or system["while_failed"] == "run":
                key, usual = ("load", 1) if unit in serving[unit.name] else ("standby", 0)
                speeds[unit] = eval(str(unit.kind.get(key, usual)), dict(numbers))
        first = min((u for u in speeds if speeds[u]), key=lambda u: u.left / speeds[u])
        wait = first.left / speeds[first]
        for unit, speed in speeds.items():
            unit.left -= wait * speed
        now += wait
        totals["availability"] += wait * works
        for name, number in (numbers | {crew: len(chosen) for crew, chosen in attended.items()}).items():
            totals[f"mean({name})"] += wait * number
            totals[f"time({name})"] += wait * bool(number)
        totals[f"count({first.name})"] += first.able
        first.able = not first.able
        first.left = draw(laws[first.kind["life" if first.able else "repair"]])
        line.remove(first)
        line.append(first)
    return {name: total / now for name, total in totals.items()}

"""Small models for the benchmarks."""

import math

import sojourn


def law(distribution, **fields):
    return {"distribution": distribution, **fields}


def smooth_law(random, mean):
    """Early failures and sharp wear-out included."""
    shape, sigma = math.exp(random.uniform(math.log(0.7), math.log(4))), random.uniform(0.2, 1)
    return [
        law("weibull", shape=shape, scale=mean / math.gamma(1 + 1 / shape)),
        law("lognormal", mu=math.log(mean) - sigma**2 / 2, sigma=sigma),
        law("gamma", shape=shape, rate=shape / mean),
    ][random.integers(3)]


def drawn(kinds, moves, activities):
    """A move is (from, to, rate or activity), between the states S0, S1 and so on."""
    return sojourn.build(
        **{
            "format": 2,
            "states": [{"id": f"S{number}", "kind": kind} for number, kind in enumerate(kinds.split())],
            "transitions": [
                {"from": f"S{a}", "to": f"S{b}", "activity" if by in activities else "rate": by}
                for a, b, by in moves
            ],
            "activities": activities,
        }
    )


def in_parallel(activities, count, crew):
    """Unit n has the activities life<n> and fix<n>. With `crew` they share one repairman."""
    kinds = {
        f"u{n}": {"life": f"life{n}", "repair": f"fix{n}"} | ({"crew": "c"} if crew else {})
        for n in range(count)
    }
    system = {
        "units": kinds,
        "crews": {"c": {}} if crew else {},
        "works": " or ".join(kinds),
        "while_failed": "run",
    }
    return sojourn.build(format=2, activities=activities, system=system)

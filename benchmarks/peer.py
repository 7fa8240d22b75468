"""Independent units in RePyability, which has no shared crews."""

import math
from itertools import pairwise

import surpyval
from repyability import RepairableRBD


def _distribution(activity):
    fields = activity.fields
    if activity.distribution == "weibull":
        return surpyval.Weibull.from_params([fields["scale"], fields["shape"]])
    return surpyval.LogNormal.from_params([fields["mu"], fields["sigma"]])


def mean(activity):
    fields = activity.fields
    if activity.distribution == "weibull":
        return fields["scale"] * math.gamma(1 + 1 / fields["shape"])
    return math.exp(fields["mu"] + fields["sigma"] ** 2 / 2)


def block_diagram(groups):
    """Groups in series, each a list of (life, repair) in parallel."""
    names = [[f"u{at}_{number}" for number in range(len(group))] for at, group in enumerate(groups)]
    edges = [(a, b) for before, after in pairwise([["in"], *names, ["out"]]) for a in before for b in after]
    units = {
        name: {"reliability": _distribution(life), "repairability": _distribution(repair)}
        for row, group in zip(names, groups, strict=True)
        for name, (life, repair) in zip(row, group, strict=True)
    }
    return RepairableRBD(edges, units)

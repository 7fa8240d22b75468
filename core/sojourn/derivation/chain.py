"""Chains with symbolic weights, which are rates or the probabilities of an embedded chain.

States are eliminated one by one without subtraction (Grassmann, Taksar and Heyman).
"""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

import networkx as nx

from sojourn.derivation.algebra import Polynomial, Ratio, Ring

Edges = Mapping[int, Mapping[int, Ratio]]
"""By source and target. Every state is a key."""


@dataclass(frozen=True)
class RecurrentClass:
    """A closed class: `chance` is in proportion to that of ending in it, `visits` to those of its states."""

    chance: Polynomial
    visits: dict[int, Polynomial]


def closed_classes(targets: Mapping[int, Iterable[int]]) -> list[list[int]]:
    graph = nx.DiGraph({state: list(ends) for state, ends in targets.items()})
    return sorted(map(sorted, nx.attracting_components(graph)))


def failure_is_certain(targets: Mapping[int, Iterable[int]], failed: Collection[int]) -> bool:
    """The failed states must have no way out."""
    return all(members[0] in failed for members in closed_classes(targets))


def recurrent_classes(ring: Ring, edges: Edges, start: int) -> list[RecurrentClass]:
    """Every state must be reachable from `start`."""
    classes = closed_classes(edges)
    chances = [ring.one.top]
    if len(classes) > 1:
        weights = _until(ring, edges, start, classes)
        chances, _ = ring.without_denominators([weights[members[0]] for members in classes])
    return [
        RecurrentClass(chance, _whole(ring, _balance(ring, {state: edges[state] for state in members})))
        for chance, members in zip(chances, classes, strict=True)
    ]


def visits_to_failure(
    ring: Ring, edges: Edges, start: int, failed: Collection[int]
) -> tuple[dict[int, Polynomial], Polynomial]:
    """The mean number of visits to each state (with rates, the mean time in it), over one denominator."""
    ends = [state for state in edges if state in failed]
    visits = _whole(ring, _until(ring, edges, start, [ends]))
    return visits, visits.pop(ends[0])


def _until(ring: Ring, edges: Edges, start: int, ends: list[list[int]]) -> dict[int, Ratio]:
    """The balance when each of `ends` is merged into its first state and leads back to `start`."""
    merged = {state: members[0] for members in ends for state in members}
    looped: dict[int, dict[int, Ratio]] = {members[0]: {start: ring.one} for members in ends}
    for source in edges.keys() - merged.keys():
        row = looped[source] = {}
        for target, weight in edges[source].items():
            end = merged.get(target, target)
            row[end] = row.get(end, ring.zero) + weight
    return _balance(ring, looped)


def _whole(ring: Ring, weights: dict[int, Ratio]) -> dict[int, Polynomial]:
    states = sorted(weights)
    return dict(zip(states, ring.without_denominators([weights[state] for state in states])[0], strict=True))


def _detailed_balance(ring: Ring, edges: Edges) -> dict[int, Ratio]:
    """Weights that balance each pair of states, if any do. Independent units have them, and they stay
    short where the steps of an elimination would not."""
    if any(source not in edges[target] for source, row in edges.items() for target in row):
        return {}
    waiting = [min(edges)]
    weights = {waiting[0]: ring.one}
    while waiting:
        source = waiting.pop()
        for target, weight in edges[source].items():
            balancing = weights[source] * weight / edges[target][source]
            if target not in weights:
                waiting.append(target)
            if weights.setdefault(target, balancing) != balancing:
                return {}
    return weights


def _balance(ring: Ring, edges: Edges) -> dict[int, Ratio]:
    """Weights under which the flows into and out of each state of an irreducible chain are equal."""
    out = {i: {j: weight for j, weight in row.items() if j != i} for i, row in edges.items()}
    if reversible := _detailed_balance(ring, out):
        return reversible
    into: dict[int, set[int]] = {state: set() for state in out}
    for source, row in out.items():
        for target in row:
            into[target].add(source)
    removed = []
    while len(out) > 1:
        state = min(out, key=lambda node: (len(out[node]) * len(into[node]), -node))
        row = out.pop(state)
        leaving = sum(row.values(), ring.zero)
        shares = {source: out[source].pop(state) / leaving for source in sorted(into.pop(state))}
        for target, weight in row.items():
            into[target].discard(state)
            for source in shares.keys() - {target}:
                out[source][target] = out[source].get(target, ring.zero) + shares[source] * weight
                into[target].add(source)
        removed.append((state, shares))
    weights = dict.fromkeys(out, ring.one)
    for state, shares in reversed(removed):
        weights[state] = sum((weights[source] * share for source, share in shares.items()), ring.zero)
    return weights

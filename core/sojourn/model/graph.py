"""The diagram as a networkx multigraph, and what follows from the drawing alone."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import networkx as nx

from sojourn.model.model import Model, Transition

StateClass = Literal["regenerative", "non-regenerative", "mixed"]


@dataclass(frozen=True)
class Classification:
    """`running` is by state id, paused clocks included; `carried` holds, for each transition, the clocks
    that keep their age."""

    classes: Mapping[str, StateClass]
    running: Mapping[str, frozenset[str]]
    carried: tuple[frozenset[str], ...]
    failed: frozenset[str]
    unreachable: frozenset[str]
    absorbing: frozenset[str]


def multigraph(model: Model) -> nx.MultiDiGraph:
    """Nodes are state ids; an edge's key is its transition's index. Loose arrows are left out."""
    graph = nx.MultiDiGraph()
    graph.add_nodes_from(model.state_index)
    for index, transition in enumerate(model.transitions):
        if transition.source in graph and transition.target in graph:
            graph.add_edge(transition.source, transition.target, index)
    return graph


def held_clocks(model: Model) -> dict[str, frozenset[str]]:
    """By state id, the activities that have an age there: those that lead out, and those that are paused."""
    held = {state.id: frozenset(name for name, _ in state.speed) for state in model.states}
    for transition in model.transitions:
        if transition.activity is not None and transition.source in held and transition.target in held:
            held[transition.source] |= {transition.activity}
    return held


def carried_over(transition: Transition, running: Mapping[str, frozenset[str]]) -> frozenset[str]:
    """The clocks that keep their age on this move."""
    both = running.get(transition.source, frozenset()) & running.get(transition.target, frozenset())
    return both.difference(transition.restart, [transition.activity]) if both else both


def classify(model: Model) -> Classification:
    """Classify every state. It works on faulty models too."""
    graph = multigraph(model)
    initial = [state for state in model.initial_chances if state in graph]
    running = held_clocks(model)
    carried = tuple(carried_over(transition, running) for transition in model.transitions)

    def class_of(state: str) -> StateClass:
        afresh = [not carried[index] for _, _, index in graph.in_edges(state, keys=True)]
        afresh += [True] * (state in initial)
        return "regenerative" if all(afresh) else "mixed" if any(afresh) else "non-regenerative"

    reached = set(initial).union(*(nx.descendants(graph, state) for state in initial)) or set(graph)
    return Classification(
        classes={state: class_of(state) for state in graph},
        running=running,
        carried=carried,
        failed=frozenset(state.id for state in model.states if state.kind == "failed"),
        unreachable=frozenset(graph) - reached,
        absorbing=frozenset(state for state in graph if all(other == state for other in graph.succ[state])),
    )

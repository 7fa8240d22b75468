"""The diagram as a networkx multigraph, and what follows from the drawing alone."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import networkx as nx

from sojourn.model.model import Model, Transition

StateClass = Literal["regenerative", "non-regenerative", "mixed"]


@dataclass(frozen=True)
class Classification:
    """`running` is by state id; `carried` holds, for each transition, the clocks that keep their age."""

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


def carried_over(transition: Transition, running: Mapping[str, frozenset[str]]) -> frozenset[str]:
    """The clocks that keep their age on this move."""
    both = running.get(transition.source, frozenset()) & running.get(transition.target, frozenset())
    return both.difference(transition.restart, [transition.activity]) if both else both


def classify(model: Model) -> Classification:
    """Classify every state. It works on faulty models too."""
    graph = multigraph(model)
    initial = model.initial_state
    running = {
        state: frozenset(
            activity
            for _, _, index in graph.out_edges(state, keys=True)
            if (activity := model.transitions[index].activity) is not None
        )
        for state in graph
    }
    carried = tuple(carried_over(transition, running) for transition in model.transitions)

    def class_of(state: str) -> StateClass:
        afresh = [not carried[index] for _, _, index in graph.in_edges(state, keys=True)]
        afresh += [True] * (state == initial)
        return "regenerative" if all(afresh) else "mixed" if any(afresh) else "non-regenerative"

    reached = {initial, *nx.descendants(graph, initial)} if initial in graph else set(graph)
    return Classification(
        classes={state: class_of(state) for state in graph},
        running=running,
        carried=carried,
        failed=frozenset(state.id for state in model.states if state.kind == "failed"),
        unreachable=frozenset(graph) - reached,
        absorbing=frozenset(state for state in graph if all(other == state for other in graph.succ[state])),
    )

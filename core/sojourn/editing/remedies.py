"""The one edit that cures each warning, and dismissing a warning for good."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from sojourn.editing import edits
from sojourn.editing.definition_text import read_value
from sojourn.editing.definitions import remove_activity, retagged
from sojourn.editing.rename import merge_activities
from sojourn.model.compiled import number_of, parameter_values
from sojourn.model.formula.tidying import tidied
from sojourn.model.model import Dismissal, Model
from sojourn.model.validation.rate_slips import excessive_splits, without_exp
from sojourn.model.validation.warning import ModelWarning

_FAILED_WORD = re.compile(r"fail|down|broken|dead|lost|outage", re.IGNORECASE)


class Remedy(NamedTuple):
    text: str
    apply: Callable[[], Model]


def dismiss(model: Model, warning: ModelWarning) -> Model:
    return replace(model, dismissed=(*model.dismissed, Dismissal(warning.rule, warning.names)))


def remedy_for(model: Model, warning: ModelWarning) -> Remedy | None:
    """`model` is the one that raised the warning."""
    match warning.rule, warning.names:
        case "twin-clocks", (first, second):
            # A name that the user chose outlives one such as weibull2.
            kept, merged = sorted(
                (first, second),
                key=lambda name: (
                    name.startswith(model.activities[name].distribution),
                    list(model.activities).index(name),
                ),
            )
            return Remedy("Make them one clock", partial(merge_activities, model, merged, kept))
        case "exp-rate", (formula,):
            rate = read_value(without_exp(formula, parameter_values(model)) or formula)
            return Remedy(
                f"Use the rate {rate}",
                partial(edits.with_values, model, lambda value: rate if value == formula else value),
            )
        case "shares", (state, base):
            return _whole_shares(model, state, base)
        case "tag-slip", (slip, meant):
            states = [state.id for state in model.states if slip in state.tags and warning.part == "state"]
            arrows = [
                at for at, t in enumerate(model.transitions) if slip in t.tags and warning.part != "state"
            ]
            return Remedy(
                f"Change it to '{meant}'",
                partial(retagged, model, states, arrows, add=[meant], remove=[slip]),
            )
        case "nothing-fails", _ if model.states:
            return _make_failed(model, _likeliest_failed(model))
        case "no-way-out", (state,):
            return _make_failed(model, state)
        case "unreachable", (state,):
            return Remedy(f"Delete {state}", partial(edits.remove, model, [state], ()))
        case "idle-restart", (clock, *_) if isinstance(warning.key, int):
            return Remedy("Drop the restart", partial(edits.set_restart, model, [warning.key], clock, False))
        case "unused-activity", (clock,):
            return Remedy(f"Delete {clock}", partial(remove_activity, model, clock))
        case "stale-study", (study, _):
            return Remedy(
                "Delete the study", lambda: replace(model, studies=edits.without(model.studies, [study]))
            )
    return None


def _make_failed(model: Model, state: str) -> Remedy:
    return Remedy(f"Make {state} failed", partial(edits.change_states, model, [state], kind="failed"))


def _likeliest_failed(model: Model) -> str:
    """By its words, then by its kind; and else the one that is farthest from the start."""
    import networkx as nx

    from sojourn.model.graph import multigraph

    start = model.initial_state
    steps = nx.shortest_path_length(multigraph(model), start) if start in model.state_index else {}
    return max(
        reversed(model.states),
        key=lambda state: (
            state.id != start,
            bool(_FAILED_WORD.search(state.id)),
            state.kind == "down",
            steps.get(state.id, -1),
        ),
    ).id


def _whole_shares(model: Model, state: str, rate: str) -> Remedy:
    """The last share becomes what the others leave; if they leave nothing, all shrink alike."""
    indices = [at for at, arrow in enumerate(model.transitions) if arrow.source == state]
    timings = tuple((model.transitions[at].rate, model.transitions[at].probability) for at in indices)
    parameters = parameter_values(model)
    shares = next(split.shares for split in excessive_splits(timings, parameters) if split.rate == rate)
    *others, last = shares
    rest = edits.complement(shares[at] for at in others)
    text, changes = f"Change {shares[last]} to {rest}", {last: rest}
    if not number_of(rest, parameters) > 0:
        text, total = "Scale them to 1", " + ".join(shares.values())
        changes = {at: tidied(f"({share})/({total})") for at, share in shares.items()}
    for at, share in changes.items():
        model = edits.change_transitions(model, [indices[at]], rate=read_value(rate), probability=share)
    return Remedy(text, lambda: model)

"""What a model offers to be measured, in words."""

from sojourn.editing.rename import state_tags, transition_tags
from sojourn.model.formula.expression import term_text
from sojourn.model.model import Model
from sojourn.model.system.description import unable_tag


def terms_offered(model: Model) -> dict[str, tuple[str, str]]:
    """Each term, with a name for a measure of it and its meaning."""
    offers: list[tuple[str, str, str, str]] = []
    for crew in model.system.crews if model.system else ():
        if crew.size != 1:  # With one member it is the busy time.
            offers.append(("mean", crew.name, "work", f"time worked by each member of {crew.name}"))
        offers += [
            ("time", crew.name, "busy", f"busy time of {crew.name}"),
            ("count", crew.name, "visits", f"visits of {crew.name}"),
        ]
    for kind in model.system.units if model.system else ():
        offers += [("count", kind.name, "failures", f"failures of {kind.name}")] * kind.is_simple
        offers += [
            ("mean", kind.name, "service", f"time in service of each {kind.name}"),
            ("time", unable_tag(kind.name), "outage", f"time with a {kind.name} out"),
        ]
    offers += [
        ("count", shock.name, "shocks", f"strikes of {shock.name}")
        for shock in (model.system.shocks if model.system else ())
    ]
    diagrams = (
        [Model(kind.states, kind.transitions) for kind in model.system.units] if model.system else [model]
    )
    for diagram in diagrams:
        offers += [("time", tag, tag, f"time in the states tagged {tag}") for tag in state_tags(diagram)]
        offers += [("count", tag, tag, f"transitions tagged {tag}") for tag in transition_tags(diagram)]
    offers += [("time", phase.name, phase.name, f"time in the phase {phase.name}") for phase in model.phases]
    return {term_text(function, subject): (name, meaning) for function, subject, name, meaning in offers}


def causes_of_failure(model: Model) -> list[str]:
    """What `first` may name."""
    if model.system:
        failed = [state for kind in model.system.units for state in kind.states if state.kind == "failed"]
        return list(
            dict.fromkeys([*map(unable_tag, model.system.kind_names), *(state.id for state in failed)])
        )
    failed = [state for state in model.states if state.kind == "failed"]
    return list(
        dict.fromkeys([*(tag for state in failed for tag in state.tags), *(state.id for state in failed)])
    )

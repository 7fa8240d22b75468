"""Mistakes in the phases of a model."""

from collections.abc import Iterator

from sojourn.model.errors import Diagnostic, did_you_mean
from sojourn.model.model import KINDS, Model, Phase, activity_values
from sojourn.model.validation.formulas import formula_faults, names_behind, unknown_fields


def phase_errors(model: Model) -> Iterator[Diagnostic]:
    for number, phase in enumerate(model.phases):
        for fault in _faults(model, phase, model.phases[:number]):
            yield Diagnostic(f"Phase {phase.name}: {fault}")


def _faults(model: Model, phase: Phase, earlier: tuple[Phase, ...]) -> Iterator[str]:
    if any(other.name == phase.name for other in earlier):
        yield "an earlier phase has this name."
    if any(phase.name in (state.id, *state.tags) for state in model.states):
        yield f"a state has this id or tag, so time({phase.name}) could mean either. Rename one."
    yield from (f"duration {fault}" for fault in formula_faults(phase.duration, model.parameters))
    yield from (f"it {fault}" for fault in unknown_fields(phase.unknown, Phase))
    for name, value in phase.parameters.items():
        if name not in model.parameters:
            yield f"there is no parameter '{name}'.{did_you_mean(name, model.parameters)}"
        yield from (f"{name} {fault}" for fault in formula_faults(value, model.parameters))
    for state, kind in phase.kinds.items():
        if state not in model.state_index:
            yield f"there is no state '{state}'.{did_you_mean(state, model.state_index)}"
        if kind not in KINDS:
            yield f"the kind '{kind}' is not one of {', '.join(KINDS)}.{did_you_mean(kind, KINDS)}"
    for name, activity in model.activities.items() if phase.parameters else ():
        changed = names_behind(activity_values(activity), model.parameters).intersection(phase.parameters)
        if changed and not activity.is_exponential:
            yield (
                f"it changes {min(changed)}, and so the distribution of '{name}', which is not exponential. "
                f"To make '{name}' age faster or slower in a phase, give it a speed that the phase changes."
            )

"""Everything that is wrong or doubtful in a model, as a list."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from sojourn.model import limits
from sojourn.model.compiled import CompiledModel
from sojourn.model.errors import Diagnostic, ModelError
from sojourn.model.graph import classify
from sojourn.model.model import Model, transition_name
from sojourn.model.system.diagram import expansion_of
from sojourn.model.system.size import TooManyStates
from sojourn.model.system.validation import system_warnings
from sojourn.model.validation.likely_mistakes import likely_mistakes
from sojourn.model.validation.warning import ModelWarning, undismissed

_MOST_SEARCHED = 2000


def diagnose(model: Model) -> list[Diagnostic]:
    """A model's errors, then its warnings. Clocks that end together are found only by solving.

    Args:
        model: Any model, however unfinished.

    Example:
        >>> [problem.severity for problem in sojourn.diagnose(unit.with_parameters(mu=-1))]
        ['error']
    """
    try:
        errors = CompiledModel(model).numbers().errors() if model.system is None else _system_errors(model)
    except ModelError as error:
        errors = list(error.diagnostics)
    warnings: list[Diagnostic] = [
        *likely_mistakes(model),
        *islice(undismissed(model, _loose_ends(model)), limits.REPORTED_MISTAKES),
    ]
    if model.system:
        warnings += system_warnings(model, model.system)
    if model.uncertainty:
        from sojourn.model.uncertainty import uncertainty_errors

        warnings += (replace(error, severity="warning") for error in uncertainty_errors(model))
    return [*errors, *warnings[: limits.REPORTED_MISTAKES]]


def _system_errors(model: Model) -> list[Diagnostic]:
    """Some mistakes show only in a state. A large system is spared the search, which solving will make."""
    with suppress(TooManyStates):
        expansion_of(model, most=_MOST_SEARCHED)
    return []


def _loose_ends(model: Model) -> Iterator[ModelWarning]:
    classes = classify(model)
    for state in model.state_index:
        if state in classes.unreachable:
            message = f"State {state} cannot be reached from the initial state."
            yield ModelWarning(message, "state", state, rule="unreachable", names=(state,))
        elif state in classes.absorbing and state not in classes.failed and len(model.states) > 1:
            message = f"State {state} has no way out: once there, the system stays for ever."
            yield ModelWarning(message, "state", state, rule="no-way-out", names=(state,))
    for index, transition in enumerate(model.transitions):
        for clock in transition.restart:
            if clock in model.activities and clock not in classes.running.get(transition.target, ()):
                message = f"{transition_name(model, index)} restarts '{clock}', which does not run there."
                yield ModelWarning(
                    message, "transition", index, rule="idle-restart", names=(clock, *transition[:2])
                )
    used = {transition.activity for transition in model.transitions}
    for name in () if model.system else model.activities:
        if name not in used:
            message = f"Activity {name} is not used by any transition."
            yield ModelWarning(message, "activity", name, rule="unused-activity", names=(name,))

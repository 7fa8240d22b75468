"""What a phase changes, as it is typed: `lambda = 0.03, S1 = failed`."""

from sojourn.editing.definition_text import read_value, split_outside_brackets
from sojourn.editing.quantity_text import understand
from sojourn.editing.roles import parameter_role
from sojourn.model.errors import ModelError, did_you_mean
from sojourn.model.model import KINDS, Model, Phase


def changes_text(phase: Phase) -> str:
    return ", ".join(f"{name} = {value}" for name, value in (*phase.parameters.items(), *phase.kinds.items()))


def read_phase(model: Model, name: str, duration: str, changes: str) -> tuple[Model, Phase]:
    """A model without a unit of time takes the first that is typed."""
    if not name or not duration:
        raise ModelError("Each phase needs a name and a duration.")
    parameters, kinds = {}, {}
    try:
        model, duration, _ = understand(model, duration, "time")
        for change in filter(None, split_outside_brackets(changes, "[,;]")):
            subject, _, value = (part.strip() for part in change.partition("="))
            if subject in model.state_index and value in KINDS:
                kinds[subject] = value
            elif subject in model.parameters and value:
                model, value, _ = understand(model, value, parameter_role(model, subject))
                parameters[subject] = read_value(value)
            else:
                hint = did_you_mean(subject, [*model.parameters, *model.state_index])
                raise ModelError(f"'{change}' is neither parameter = value nor state = kind.{hint}")
        return model, Phase(name, read_value(duration), parameters, kinds)
    except ModelError as error:
        raise ModelError(f"Phase {name}: {error}") from error

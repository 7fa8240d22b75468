"""From a model with a system to an ordinary model, on which everything else works."""

import gc
from collections.abc import Iterator, Mapping
from dataclasses import replace
from threading import Lock

from sojourn.model import limits
from sojourn.model.compiled import number_of, parameter_values
from sojourn.model.errors import Diagnostic, ModelError
from sojourn.model.formula.expression import Value, term_text
from sojourn.model.formula.tokens import TERM_FUNCTIONS, Token, tokens_of
from sojourn.model.model import Activity, Model
from sojourn.model.progress import Progress, quietly
from sojourn.model.system.expansion import DiagramAssembly, Expansion
from sojourn.model.system.exploration import Exploration
from sojourn.model.system.size import estimated_states, rounded, too_large
from sojourn.model.system.structure import Structure, structural_parameters
from sojourn.model.system.validation import require_sound

_MOST_KEPT = 64
_kept: dict[str, Expansion] = {}
_lock = Lock()


def diagram_of(model: Model, *, progress: Progress = quietly) -> Model:
    """The model itself if it is drawn; else the diagram of its system. Raises `ModelError`."""
    return model if model.system is None else as_diagram(model, expansion_of(model, progress=progress))


def structure_of(model: Model) -> Structure:
    assert model.system is not None
    values = parameter_values(model)
    return Structure(model.system, {name: float(values[name]) for name in structural_parameters(model)})


def expansion_of(
    model: Model, *, most: int = limits.SYSTEM_STATES, progress: Progress = quietly
) -> Expansion:
    """The states and transitions of a model's system. Raises `TooManyStates` beyond `most` states."""
    require_sound(model)
    expansion = expanded(model, structure_of(model), most, progress)
    parameters = parameter_values(model)
    for (kind, key, speed), in_service in expansion.speeds.items():
        if not 0 <= (number := number_of(speed, parameters)) < float("inf"):
            given = ", ".join(f"{name} = {count}" for name, count in in_service)
            where = f" (with {given})" if given else ""
            message = f"Unit {kind}: {key} is {number:.12g}{where}, but must be 0 or more."
            raise ModelError([Diagnostic(message, "unit", kind)])
    return expansion


def expanded(model: Model, structure: Structure, most: int, progress: Progress) -> Expansion:
    """For a sound model. The latest results are kept, for a change of a rate or a price leaves them true."""
    terms = {(token.kind, token.text) for value in model.measures.values() for token in _terms(value)}
    averaged = sorted(subject for function, subject in terms if function == "mean")
    subjects = sorted(subject for function, subject in terms if function not in ("mean", "count"))
    used = structure.system.activities
    shapes = [(name, _shape(activity)) for name, activity in model.activities.items() if name in used]
    key = repr((structure, shapes, averaged, subjects))
    if (expansion := _kept.get(key)) is None or len(expansion.states) > most:
        if (estimate := estimated_states(structure, model.activities)) > most:
            raise too_large(structure, f"about {rounded(estimate)} states")
        # The collector would scan the new objects again and again while they are made.
        collecting = gc.isenabled()
        gc.disable()
        try:
            search = Exploration(structure, model.activities, most, progress)
            expansion = DiagramAssembly(search, model.activities, subjects, averaged).expansion()
        except (OverflowError, RecursionError):
            # Binomial coefficients overflow from 1,030 units on, and each spare that is tried is one call.
            message = "Too many units can fail at one instant, by a shock or by failing to start. Use fewer."
            raise ModelError([Diagnostic(message, "system")]) from None
        finally:
            if collecting:
                gc.enable()
    with _lock:
        _kept.pop(key, None)
        _kept[key] = expansion
        while (
            len(_kept) > _MOST_KEPT
            or sum(len(e.states) for e in _kept.values()) > limits.SYSTEM_STATES + 10_000
        ):
            del _kept[next(iter(_kept))]
    return expansion


def _shape(activity: Activity) -> object:
    """As much of an activity as the diagram depends on."""
    return activity.priority, bool(activity.initial_age), activity.is_exponential and activity.fields


def as_diagram(model: Model, expansion: Expansion) -> Model:
    clocks = expansion.clocks
    activities = {name: model.activities[described] for name, described in clocks.items()}
    # Only fixed and recorded times can end at the same instant.
    tying = [
        name
        for name, activity in activities.items()
        if activity.distribution in ("deterministic", "empirical")
    ]
    priorities = dict(zip(reversed(tying), range(len(tying)), strict=True))
    assert model.system is not None
    subjects = model.system.subjects
    return replace(
        model,
        system=None,
        states=expansion.states,
        transitions=expansion.transitions,
        activities={
            name: activity._replace(priority=priorities.get(name, 0)) for name, activity in activities.items()
        },
        measures={name: _rewritten(value, expansion, subjects) for name, value in model.measures.items()},
    )


def _terms(value: Value) -> Iterator[Token]:
    return (token for token in tokens_of(str(value)) if token.kind in TERM_FUNCTIONS)


def _rewritten(value: Value, expansion: Expansion, subjects: Mapping[str, list[str]]) -> Value:
    """A measure in terms of the diagram's tags. What never happens in this diagram is 0."""
    if not isinstance(value, str):
        return value
    for token in reversed(list(_terms(value))):
        if token.text in subjects[token.kind]:
            parts = _parts(token.kind, token.text, expansion)
            text = " + ".join(parts) or "0"
            if (len(parts) > 1 or "*" in text) and value.strip() != value[token.start : token.end]:
                text = f"({text})"
            value = value[: token.start] + text + value[token.end :]
    return value


def _parts(function: str, subject: str, expansion: Expansion) -> list[str]:
    def numbered(tags: frozenset[str], sign: str) -> list[tuple[int, str]]:
        split = (tag.rpartition(sign) for tag in tags)
        return sorted((int(n), name + sign + n) for name, _, n in split if name == subject and n.isdecimal())

    if function == "mean":
        function, weighted = "time", numbered(expansion.state_tags, "=")
    elif function == "count":
        weighted = [(1, subject)] * (subject in expansion.transition_tags)
        weighted += [(number - 1, tag) for number, tag in numbered(expansion.transition_tags, "×")]
    else:
        weighted = [(1, subject)] * (subject in expansion.state_tags)
    return [f"{weight}*" * (weight > 1) + term_text(function, tag) for weight, tag in weighted]

"""Bringing a diagram into the terms of the regenerative point technique, or saying why it has none."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from sojourn.derivation.disabled_transitions import shut_transitions
from sojourn.model.compiled import parameter_values
from sojourn.model.distributions.moments import mean_formula
from sojourn.model.formula.expression import Value, term_text
from sojourn.model.graph import held_clocks
from sojourn.model.model import AVAILABLE_KINDS, Model, Transition
from sojourn.model.system.values import product


class NoDerivation(Exception):
    """The text says why."""


class Pause(NamedTuple):
    """In `state` all clocks of `source` rest. It is entered from there at a `rate`, and lasts `mean`."""

    source: int
    state: int
    rate: Value
    mean: Value


def prepared(model: Model) -> Model:
    """With speeds only on general clocks, and with the frequencies among its measures."""
    return _with_frequencies(_with_plain_rates(model))


def _with_plain_rates(model: Model) -> Model:
    """An exponential activity that changes its speed becomes the rates that it stands for."""
    speeds = {state.id: dict(state.speed) for state in model.states}
    paced = {name for entries in speeds.values() for name in entries if model.activities[name].is_exponential}
    if not paced:
        return model

    def plain(transition: Transition) -> Transition:
        transition = transition._replace(
            restart=tuple(name for name in transition.restart if name not in paced)
        )
        if (name := transition.activity) is None or name not in paced:
            return transition
        rate = product(speeds[transition.source].get(name, 1), model.activities[name].fields["rate"])
        return transition._replace(activity=None, rate=rate)

    return replace(
        model,
        states=tuple(
            s._replace(speed=tuple(entry for entry in s.speed if entry[0] not in paced)) for s in model.states
        ),
        transitions=tuple(map(plain, model.transitions)),
        activities={name: activity for name, activity in model.activities.items() if name not in paced},
    )


def _with_frequencies(model: Model) -> Model:
    kinds = {state.id: state.kind for state in model.states}
    taken = {tag for transition in model.transitions for tag in transition.tags}
    transitions, counts = list(model.transitions), dict[tuple[int, ...], str]()

    def count(tag: str, inside: tuple[str, ...]) -> str:
        leaving = tuple(
            at
            for at, t in enumerate(transitions)
            if kinds[t.source] in inside and kinds[t.target] not in inside
        )
        if leaving and leaving not in counts:
            while tag in taken:
                tag += "_"
            counts[leaving] = term_text("count", tag)
            for at in leaving:
                transitions[at] = transitions[at]._replace(tags=(*transitions[at].tags, tag))
        return counts.get(leaving, "")

    failures, outages = count("failure", (*AVAILABLE_KINDS, "down")), count("outage", AVAILABLE_KINDS)
    standard = {"failure_frequency": failures, "mtbf": f"1/{failures}"} if failures else {}
    if outages:
        standard |= {
            "mean_up_time": f"availability/{outages}",
            "mean_down_time": f"(1 - availability)/{outages}",
        }
    new = {
        name: value for name, value in standard.items() if name not in {*model.parameters, *model.measures}
    }
    return replace(model, transitions=tuple(transitions), measures={**model.measures, **new})


def require_one_start(model: Model) -> None:
    if model.phases:
        raise NoDerivation("The model changes with its phases, so its regeneration points are not alike.")
    if len(model.initial_chances) > 1:
        raise NoDerivation(
            "The relations hold for one first state, and this model has several. Choose one of them."
        )
    for name, activity in model.activities.items():
        if activity.initial_age and not activity.is_exponential:
            raise NoDerivation(f"'{name}' has an age at the start, so time 0 is no regeneration point.")


def pauses(model: Model) -> Iterator[Pause]:
    """Those that always end where they began: pre-emptive resume (Gaver, JRSS B 24, 1962)."""
    held = {
        state: {c for c in clocks if not model.activities[c].is_exponential}
        for state, clocks in held_clocks(model).items()
    }
    for state in model.states:
        for name, speed in state.speed:
            if speed not in (0, 1):
                raise NoDerivation(
                    f"In {state.id}, '{name}' ages at the speed {speed}, which no transform of its "
                    "density can express."
                )
        if not (resting := {name for name, speed in state.speed if speed == 0}):
            continue
        entries = [t for t in model.transitions if t.target == state.id]
        exits = [t for t in model.transitions if t.source == state.id and t.activity not in resting]
        simple = len(entries) == len(exits) == 1 and state.id not in model.initial_chances
        if simple:
            (entry,), (back,) = entries, exits
            simple = entry.source == back.target and held[entry.source] == resting
            simple &= entry.activity not in resting and resting.isdisjoint(entry.restart + back.restart)
            simple &= model.transitions.index(back) not in shut_transitions(model, parameter_values(model))
        if not simple:
            raise NoDerivation(
                f"'{min(resting)}' is paused in {state.id}. Transforms cover a pause that begins at a "
                "constant "
                "rate, stops every clock, and has one way out, back to where it began. This one does not."
            )
        rate = model.activities[entry.activity].fields["rate"] if entry.activity else entry.rate
        chances = [1 if move.probability is None else move.probability for move in (entry, back)]
        mean = (
            mean_formula(model.activities[back.activity])
            if back.activity
            else f"1/({product(chances[1], back.rate)})"
        )
        yield Pause(
            model.state_index[entry.source], model.state_index[state.id], product(chances[0], rate), mean
        )

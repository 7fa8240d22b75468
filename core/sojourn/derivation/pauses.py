"""From the time scale that stands still during pauses, back to real time."""

from collections.abc import Mapping, Sequence

from sojourn.derivation.expression import Expr, add, divide, from_value, multiply
from sojourn.derivation.notation import Measured, Notation
from sojourn.derivation.page import Page
from sojourn.derivation.preparation import Pause
from sojourn.model.formula.expression import Term


def explain_pauses(page: Page, notation: Notation, pauses: Sequence[Pause]) -> None:
    names = ", ".join(notation.model.states[pause.state].id for pause in pauses)
    page.note(
        f"In {names} everything else stands still, and afterwards goes on where it stopped. The long-run "
        "formulas first leave out the time spent there; the section “With the pauses” adds it back."
    )


def in_real_time(
    page: Page, notation: Notation, pauses: Sequence[Pause], known: Mapping[Expr, Expr]
) -> dict[Expr, Expr]:
    """A unit of time in a state brings `rate` pauses, each of the length `mean`."""
    subjects = {subject.term: subject for subject in notation.subjects}

    def real(subject: Measured, values: Mapping[Expr, Expr]) -> Expr:
        shares = [values[Term("time", notation.model.states[pause.source].id)] for pause in pauses]
        paused = [
            multiply(from_value(p.rate), from_value(p.mean), share)
            for p, share in zip(pauses, shares, strict=True)
        ]
        inside = [
            time
            for p, time in zip(pauses, paused, strict=True)
            if p.state in subject.states and not subject.is_count
        ]
        return divide(add(values[subject.term], *inside), add(1, *paused))

    page.heading("With the pauses")
    page.say("Each pause adds its mean length to the time that has passed, so in real time")
    for subject in subjects.values():
        page.equation(
            notation.in_real_time(subject),
            real(subject, {t: notation.long_run(s) for t, s in subjects.items()}),
        )
    complete = known.keys() >= subjects.keys()
    return {
        key: real(subjects[key], known) if isinstance(key, Term) else value
        for key, value in known.items()
        if complete or not isinstance(key, Term)
    }

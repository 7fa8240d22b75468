"""The recursive relations for the time to failure, the shares of time and the counts."""

from dataclasses import replace

from sojourn.derivation.expression import (
    Expr,
    Symbol,
    add,
    call,
    convolve,
    divide,
    integral,
    limit,
    multiply,
    negate,
    power,
    series,
    substituted,
)
from sojourn.derivation.kernel import Event
from sojourn.derivation.notation import AVAILABILITY, MTSF, Measured, Notation, marked
from sojourn.derivation.page import Page
from sojourn.derivation.quantities import EmbeddedState, KernelQuantities, Rows, Step


def failure_relations(page: Page, notation: Notation, rows: Rows) -> None:
    def term(step: Step) -> Expr:
        onward = notation.at_t(notation.of_state(notation.phi, step.target))
        cumulative = _cumulative(notation, step.density)
        return convolve(cumulative, onward, "Ⓢ") if step.target in rows else cumulative

    for start, row in rows.items():
        page.equation(notation.at_t(notation.of_state(notation.phi, start)), add(*map(term, row.steps)))


def failure_limit(notation: Notation) -> Expr:
    transform = call(marked(notation.of_state(notation.phi, notation.start), "**"), notation.s)
    return limit(divide(add(1, negate(transform)), notation.s), notation.s)


def variance_relations(page: Page, notation: Notation, rows: Rows) -> None:
    """The second derivative of the transformed relations at 0."""
    t, letter = notation.t, notation.square

    def moment(step: Step, order: int) -> Expr:
        return integral(multiply(power(t, order), notation.at_t(step.density)), t)

    page.say(
        "Let ",
        Symbol("MTSF", "i"),
        " and ",
        Symbol(letter, "i"),
        " be the mean and the mean square of the time to failure from state ",
        Symbol("i"),
        ". Differentiating the transforms twice,",
    )
    for start, row in rows.items():
        onward = [step for step in row.steps if step.target in rows]
        densities = add(*(notation.at_t(step.density) for step in row.steps))
        mixed = (multiply(2, notation.of_state(MTSF, step.target), moment(step, 1)) for step in onward)
        later = (multiply(step.chance, notation.of_state(letter, step.target)) for step in onward)
        page.equation(
            notation.of_state(letter, start),
            add(integral(multiply(power(t, 2), densities), t), *mixed, *later),
        )
    page.say("and the variance of the time to failure is")
    page.equation(Symbol("Var"), add(notation.of_state(letter, notation.start), negate(power(MTSF, 2))))


def long_run_limit(notation: Notation, subject: Measured) -> Expr:
    transform = marked(notation.long_run(subject), "**" if subject.is_count else "*")
    return limit(multiply(notation.s, call(transform, notation.s)), notation.s)


def long_run_relations(
    page: Page, quantities: KernelQuantities, rows: Rows, subject: Measured
) -> dict[int, list[Symbol]]:
    """Writes the relations. Returns, for each state that yields any, the parts of one period's reward."""
    notation = quantities.notation
    rewards: dict[int, list[Symbol]] = {}
    functions: dict[Expr, Expr] = {}
    for start, row in rows.items():
        events = _events(row, subject)
        on_steps = _counts_on_steps(row, subject, events)
        terms = [_onward(notation, subject, step, on_steps.get(step.chance, 0)) for step in row.steps]
        if on_steps:
            rewards[start] = [chance for chance, times in on_steps.items() for _ in range(times)]
        elif events:
            reward = notation.of_state(_reward_letter(notation, subject), start)
            terms.insert(0, notation.at_t(reward))
            function = row.kernel.function(events)
            if subject.is_count:
                function = integral(substituted(function, {notation.t: notation.u}), notation.u, notation.t)
            functions[terms[0]] = function
            rewards[start] = [quantities.reward(row, reward, events)] if row.steps else [row.length]
        page.equation(notation.at_t(notation.of_state(subject.symbol, start)), add(*terms))
    if functions:
        page.say("where")
    for name, function in functions.items():
        page.equation(name, function)
    return rewards


def general_relation(notation: Notation, subject: Measured | None) -> tuple[Expr, Expr]:
    """The relation of any state i, for a model with too many to list. None stands for the time to failure."""

    def of(symbol: Symbol, sub: str) -> Expr:
        return notation.at_t(replace(symbol, sub=sub))

    j, density = Symbol("j"), Symbol(notation.q, "ij")
    unknown = subject.symbol if subject else Symbol(notation.phi)
    if subject and not subject.is_count:
        onward = convolve(notation.at_t(density), of(unknown, "j"))
    else:
        onward = convolve(_cumulative(notation, density), of(unknown, "j"), "Ⓢ")
    reward = of(_reward_letter(notation, subject), "i") if subject else 0
    return of(unknown, "i"), add(reward, series(onward, j))


def _reward_letter(notation: Notation, subject: Measured) -> Symbol:
    if subject.term == AVAILABILITY:
        return Symbol(notation.up)
    alone = sum(other.is_count == subject.is_count for other in notation.subjects[1:]) == 1
    mark = "" if alone else subject.symbol.stem + (subject.symbol.sup and f",{subject.symbol.sup}")
    return Symbol(notation.counted if subject.is_count else notation.busy, sup=mark)


def _cumulative(notation: Notation, density: Symbol) -> Expr:
    return notation.at_t(replace(density, stem=density.stem.upper()))


def _onward(notation: Notation, subject: Measured, step: Step, counted: int) -> Expr:
    onward = notation.at_t(notation.of_state(subject.symbol, step.target))
    if subject.is_count:
        return convolve(_cumulative(notation, step.density), add(counted, onward), "Ⓢ")
    return convolve(notation.at_t(step.density), onward)


def _events(row: EmbeddedState, subject: Measured) -> list[Event]:
    stays = row.kernel.period.stays
    if not subject.is_count:
        return [(stay, None) for stay in stays if stay.state in subject.states]
    return [
        (stay, move)
        for stay in stays
        for move in row.kernel.net.leaving[stay.state]
        for _ in range(move.tags.count(subject.term.subject))
    ]


def _counts_on_steps(row: EmbeddedState, subject: Measured, events: list[Event]) -> dict[Symbol, int]:
    """How often each step is counted; empty unless the step taken settles the whole count of a period."""
    if not subject.is_count or any(move and move.carried for _, move in events):
        return {}
    counts = {
        step.chance: {move.tags.count(subject.term.subject) for _, move in step.events if move}
        for step in row.steps
    }
    if any(len(options) > 1 for options in counts.values()):
        return {}
    return {chance: times for chance, (times,) in counts.items() if times}

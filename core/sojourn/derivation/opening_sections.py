"""The opening sections of a derivation: states, notation, kernel, probabilities and mean times."""

from collections.abc import Iterator
from itertools import combinations

from sojourn.derivation.expression import Expr, Symbol, add, call, from_value, negate
from sojourn.derivation.notation import Notation, marked
from sojourn.derivation.page import Page, Phrase, worded
from sojourn.derivation.quantities import KernelQuantities, Rows
from sojourn.model.distributions.moments import family_title
from sojourn.model.formula.expression import as_reciprocal
from sojourn.model.graph import classify
from sojourn.model.model import Activity

_MOST_STATES_LISTED = 500
_MOST_LISTED = 8


def list_states(page: Page, notation: Notation) -> None:
    model = notation.model
    page.heading("States")
    start = f"The system starts in {model.initial_state}, which is state {notation.labels[notation.start]}."
    if len(model.states) > _MOST_STATES_LISTED:
        page.say(f"The model has {len(model.states):,} states, too many to list. {start}")
        return
    graph = classify(model)
    measured = {subject.term.subject for subject in notation.subjects[1:] if not subject.is_count}
    rows: list[list[str | Phrase]] = [
        [
            *(label, state.id, worded(state.label, label=True), state.kind),
            graph.classes[state.id] + ", unreachable" * (state.id in graph.unreachable),
            ", ".join(name for name in model.activities if name in graph.running[state.id]),
            ", ".join(tag for tag in state.tags if tag in measured),
        ]
        for label, state in zip(notation.labels, model.states, strict=True)
    ]
    page.grid("The states", ["No.", "State", "Label", "Kind", "Class", "Activities", "Marked"], rows)
    mixed = " A mixed state is regenerative only when it is entered with no activity under way."
    page.say(start + mixed * ("mixed" in graph.classes.values()))


def distribution(activity: Activity) -> Phrase:
    phrase: list[str | Expr] = [family_title(activity.distribution)]
    for field, content in activity.fields.items():
        values = content if isinstance(content, tuple) else (content,)
        if len(values) > _MOST_LISTED:
            phrase.append(f", {len(values):,} {field}")
            continue
        for place, value in enumerate(values):
            phrase += ["; " if place else f", {field} ", as_reciprocal(value) or from_value(value)]
    return phrase if activity.delay is None else [*phrase, ", after a delay of ", from_value(activity.delay)]


def explain_notation(page: Page, notation: Notation, quantities: KernelQuantities | None) -> None:
    page.heading("Notation")
    page.grid("Notation", ["Symbol", "Meaning"], list(_meanings(notation, quantities)))


def _meanings(notation: Notation, quantities: KernelQuantities | None) -> Iterator[tuple[Phrase, Phrase]]:
    def of_t(stem: str, sub: str, sup: str = "") -> Expr:
        return notation.at_t(Symbol(stem, sub, sup))

    meaning: Phrase
    i, j, r, t = Symbol("i"), Symbol("j"), Symbol("r"), notation.t
    used = quantities.all().values() if quantities else ()
    clocks = {clock for quantity in used for clock in quantity.kernel.clocks}
    for name, activity in notation.model.activities.items():
        if name in clocks:
            density, survival = map(notation.at_t, (notation.law(name), notation.law(name, "survival")))
            meaning = [f"density and survival function of the duration of {name} (in the model: "]
            yield [density, ", ", survival], [*meaning, *distribution(activity), ")"]
    if clocks:
        letter = Symbol(notation.law(min(clocks)).stem)
        transform, mean = call(marked(letter, "*"), notation.s), negate(call(marked(letter, "*′"), 0))
        yield [transform], ["Laplace transform of ", notation.at_t(letter), "; the mean duration is ", mean]
    since: Phrase = ["density and distribution function of the time from regeneration in ", i]
    meaning = [*since, " until the next regeneration, or first failure, occurs in ", j]
    yield [of_t(notation.q, "ij"), ", ", of_t(notation.q.upper(), "ij")], meaning
    meaning = ["probability of that step: direct, or through the states ", r, " without regeneration"]
    yield [Symbol(notation.p, "ij"), ", ", Symbol(notation.p, "ij", "(r)")], meaning
    yield [Symbol(notation.mu, "i")], ["mean sojourn time in ", i]
    yield [Symbol(notation.k, "i")], ["mean time from regeneration in ", i, " to the next regeneration"]
    if quantities and quantities.has_named_courses:
        meaning = ["probability of being in ", j, " at time ", t, " after regeneration in ", i]
        yield [of_t(notation.inside, "ij")], [*meaning, ", given that the activities of ", j, " last so long"]
    yield [of_t(notation.phi, "i")], ["distribution function of the time to failure from ", i]
    since = ["at time ", t, " after regeneration in ", i]
    yield [of_t(notation.up, "i")], ["probability of being up ", *since, ", with no regeneration since"]
    if any(not subject.is_count for subject in notation.subjects[1:]):
        yield [of_t(notation.busy, "i")], ["the same for the states of a busy period"]
    if any(subject.is_count for subject in notation.subjects):
        meaning = ["mean count up to time ", t, " within one period begun in ", i]
        yield [of_t(notation.counted, "i")], [*meaning, "; without ", t, ", over the whole period"]
    if quantities and any(symbol.accent for symbol in (*quantities.functions, *quantities.lengths)):
        meaning = ["a tilde marks a period that is cut off at a failure"]
        yield [Symbol(notation.k, "i", accent="tilde")], meaning
    yield [Symbol("©"), ", ", Symbol("Ⓢ")], ["Laplace and Laplace–Stieltjes convolution"]
    yield ["*, **"], ["Laplace and Laplace–Stieltjes transform"]


def list_quantities(page: Page, quantities: KernelQuantities, chains: list[Rows]) -> None:
    notation = quantities.notation
    page.heading("Transition probabilities")
    page.say("The kernel is")
    for symbol, function in quantities.functions.items():
        page.equation(notation.at_t(symbol), function)
    _explain_atoms(page, quantities)
    _mention_impossible(page, notation, chains)
    page.say("Integrating over all time,")
    for chance in quantities.chances.values():
        page.equation(chance.symbol, chance.value)
    choices = [row.steps for rows in chains for row in rows.values() if row.steps[1:]]
    if choices:
        page.say("As a check,")
    for total in dict.fromkeys(add(*(step.chance for step in steps)) for steps in choices):
        page.equation(total, 1)
    page.heading("Mean sojourn times")
    for symbol, sojourn in quantities.sojourns.items():
        page.equation(symbol, quantities.shortest_name(symbol), sojourn.value)
    if quantities.lengths:
        page.say("A period that can pass through further states has the mean length")
    for symbol, length in quantities.lengths.items():
        page.equation(symbol, quantities.shortest_name(symbol), length.value)


def _mention_impossible(page: Page, notation: Notation, chains: list[Rows]) -> None:
    ids = list(notation.model.state_index)
    moves = dict.fromkeys(
        f"{ids[move.source]} -> {ids[move.target]}"
        + f" after regeneration in {ids[start]}" * (start != move.source)
        for rows in chains
        for start, row in rows.items()
        for move in row.kernel.period.impossible
    )
    if moves:
        listed = "; ".join([*moves][:_MOST_LISTED] + ["and others"] * (len(moves) > _MOST_LISTED))
        page.note(
            f"Left out because another activity always ends first: {listed}. "
            "The formulas hold only for durations with which that is so."
        )


def _explain_atoms(page: Page, quantities: KernelQuantities) -> None:
    activities, laws = quantities.notation.model.activities, quantities.laws
    together = {quantity.kernel.clocks for quantity in quantities.sojourns.values()}
    discrete = [name for name in activities if laws[name].atoms and name in frozenset().union(*together)]
    if discrete:
        page.say(
            f"For {', '.join(discrete)}, the density is made of point masses and the integrals are sums."
        )
    for pair in combinations(discrete, 2):
        first, second = sorted(pair, key=lambda name: -activities[name].priority)
        tied = laws[first].atoms.keys() & laws[second].atoms.keys()
        ranked = activities[first].priority > activities[second].priority
        if tied and ranked and any({*pair} <= clocks for clocks in together):
            page.note(
                f"Where '{first}' and '{second}' end at the same instant, '{first}' has priority: "
                f"in the integrals, take '{second}' to last an instant longer."
            )

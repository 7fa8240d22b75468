"""Each measure as N/D in the probabilities and mean times of the periods, with the times left general."""

import math
from collections.abc import Mapping
from contextlib import suppress

from sojourn.derivation.algebra import TooLarge
from sojourn.derivation.chain import RecurrentClass, failure_is_certain, recurrent_classes, visits_to_failure
from sojourn.derivation.embedded import Embedded
from sojourn.derivation.expression import Expr, Symbol, add, divide, multiply
from sojourn.derivation.notation import MTSF, Measured
from sojourn.derivation.page import Page
from sojourn.derivation.quantities import KernelQuantities, Rows
from sojourn.derivation.relations import failure_limit, failure_relations, long_run_limit, long_run_relations
from sojourn.model.progress import Progress

NEVER_SURE_TO_FAIL = "The system may go on for ever without reaching a failed state, so the MTSF is infinite."


def derive_mtsf(page: Page, quantities: KernelQuantities, rows: Rows, progress: Progress) -> Expr | None:
    """Writes the section's body. Returns the formula, unless it is too long."""
    notation = quantities.notation
    page.say("With the failed states taken as absorbing, the distributions of the time to failure satisfy")
    failure_relations(page, notation, rows)
    targets = {start: [step.target for step in row.steps] for start, row in rows.items()}
    failed = {target for ends in targets.values() for target in ends} - rows.keys()
    if not failure_is_certain(targets | {state: [] for state in failed}, failed):
        page.say(NEVER_SURE_TO_FAIL)
        page.equation(MTSF, math.inf)
        return math.inf
    try:
        chain = Embedded(rows, failed, progress)
        visits, common = visits_to_failure(chain.ring, chain.edges, notation.start, failed)
        lengths = {start: [quantities.shortest_name(row.length)] for start, row in rows.items()}
        top, bottom = chain.weighted(visits, lengths), chain.shortest(common)
    except TooLarge:
        page.note("The model is too large for a readable formula of the MTSF with general times.")
        page.say("The mean times to failure from the regenerative states solve")
        for start, row in rows.items():
            onward = [(step.chance, step.target) for step in row.steps if step.target in rows]
            terms = (multiply(chance, notation.of_state(MTSF, target)) for chance, target in onward)
            page.equation(notation.of_state(MTSF, start), add(row.length, *terms))
        return None
    names = Symbol(notation.top), Symbol(notation.bottom)
    page.say("Taking Laplace–Stieltjes transforms and solving,")
    page.equation(MTSF, failure_limit(notation), divide(*names))
    page.equation(names[0], top)
    page.equation(names[1], bottom)
    return divide(top, bottom)


class LongRun:
    """Writes the sections of the shares and counts, which all have the same denominators."""

    def __init__(self, page: Page, quantities: KernelQuantities, rows: Rows, progress: Progress) -> None:
        self.page, self.quantities, self.rows, self.notation = page, quantities, rows, quantities.notation
        self._sections = 0
        self._classes: list[RecurrentClass] = []
        with suppress(TooLarge):
            self._chain = chain = Embedded(rows, (), progress)
            classes = recurrent_classes(chain.ring, chain.edges, self.notation.start)
            total = chain.shortest(sum((closed.chance for closed in classes), chain.ring.zero.top))
            lengths = {start: [row.length] for start, row in rows.items()}
            self._chances = [divide(chain.shortest(closed.chance), total) for closed in classes]
            self._bottoms = [self._weighted(closed, lengths) for closed in classes]
            self._classes = classes

    def derive(self, subject: Measured) -> Expr | None:
        """Writes one section's body. Returns the formula, unless it is too long."""
        self._sections += 1
        rewards = long_run_relations(self.page, self.quantities, self.rows, subject)
        with suppress(TooLarge):
            if self._classes:
                self._chain.ring.afresh(self._chain.ring.progress)
                return self._solved(subject, rewards)
        if self._classes or self._sections == 1:
            what = "this measure" if self._classes else "the long-run measures"
            self.page.note(f"The model is too large for a readable formula of {what} with general times.")
        self.page.equation(self.notation.long_run(subject), long_run_limit(self.notation, subject))
        return None

    def _weighted(self, closed: RecurrentClass, rewards: Mapping[int, list[Symbol]]) -> Expr:
        def name(symbol: Symbol) -> Expr:
            if symbol in self.quantities.chances:
                return symbol if symbol in self._chain.ring.variables else 1
            return self.quantities.shortest_name(symbol)

        return self._chain.weighted(closed.visits, {i: map(name, rewards.get(i, ())) for i in closed.visits})

    def _solved(self, subject: Measured, rewards: Mapping[int, list[Symbol]]) -> Expr:
        page, notation, several = self.page, self.notation, len(self._classes) > 1
        definitions: dict[Expr, Expr] = {}
        named, written = [], []
        for index, closed in enumerate(self._classes):
            mark = f"({index + 1})" if several else ""
            chance = Symbol(notation.chance, str(index + 1)) if several else 1
            share: Expr = int(min(closed.visits) in rewards)
            formula = share
            if self.rows[min(closed.visits)].steps:
                top = Symbol(notation.top, str(self._sections), mark)
                bottom = Symbol(notation.bottom, "1", mark)
                definitions[top] = self._weighted(closed, rewards)
                if self._sections == 1:
                    definitions[bottom] = self._bottoms[index]
                share, formula = divide(top, bottom), divide(definitions[top], self._bottoms[index])
            named.append(multiply(chance, share))
            written.append(multiply(self._chances[index], formula))
        if several and self._sections == 1:
            self._introduce_classes()
        page.say(f"Taking {'Laplace–Stieltjes' if subject.is_count else 'Laplace'} transforms and solving,")
        page.equation(notation.long_run(subject), long_run_limit(notation, subject), add(*named))
        for name, definition in definitions.items():
            page.equation(name, definition)
        for symbol in (symbol for parts in rewards.values() for symbol in parts):
            if reward := self.quantities.rewards.get(symbol):
                page.equation(symbol, self.quantities.shortest_name(symbol), reward.value)
        return add(*written)

    def _introduce_classes(self) -> None:
        labels = self.notation.labels
        sets = ", ".join("{" + ", ".join(labels[i] for i in closed.visits) + "}" for closed in self._classes)
        self.page.say(f"The system ends up in one of the closed sets {sets}, with the probabilities")
        for index, chance in enumerate(self._chances):
            self.page.equation(Symbol(self.notation.chance, str(index + 1)), chance)

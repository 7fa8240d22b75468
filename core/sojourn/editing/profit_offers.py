"""Everything that a line of profit can be charged for. Measures are made for those that are chosen."""

from collections.abc import Callable, Collection, Iterable
from functools import partial
from string import ascii_uppercase

from sojourn.editing.definitions import (
    set_details,
    set_measure,
    unused_name,
    with_count_measure,
    with_time_measure,
)
from sojourn.editing.edits import fresh_name
from sojourn.editing.subjects import terms_offered
from sojourn.model.formula.expression import is_name, names_in, term_text
from sojourn.model.model import Model, all_measure_names

_MOST_LISTED = 200
_BUILT_IN = {
    "availability": "up time",
    "unavailability": "down time",
    "failure_frequency": "failures of the system",
}


class Offers:
    """`titles` has each under the name that its measure has, or would get."""

    def __init__(self, model: Model, profit: str) -> None:
        self._model = model
        self._makers: dict[str, Callable[[Model, str], Model]] = {}
        self.titles = {
            name: f"{title} ({name})" for name, title in _BUILT_IN.items() if name not in model.parameters
        }
        for name, formula in model.measures.items():
            if name != profit and is_name(name) and profit not in names_in(formula):
                about = model.details[name].description if name in model.details else ""
                self.titles[name] = f"{name}: {about or formula}"
        self.titles[""] = "time (a fixed amount)"
        terms = terms_offered(model) | {
            term_text("time", state.id): (f"time_{state.id}", f"time in {state.id} {state.label}".strip())
            for state in model.states[:_MOST_LISTED]
        }
        for kind in model.system.units if model.system else ():
            if isinstance(kind.count, str):
                terms[kind.count] = "installed", f"time for which each {kind.name} is kept, spares too"
        for term, (name, title) in terms.items():
            if term not in model.measures.values():
                self._offer(name, title, partial(set_measure, value=term))
        for index, arrow in enumerate(model.transitions[:_MOST_LISTED]):
            make = partial(with_count_measure, transitions=[index])
            self._offer(
                f"count_{arrow.source}_{arrow.target}", f"transitions {arrow.source} → {arrow.target}", make
            )

    def picked(self, states: Collection[str], transitions: Collection[int]) -> str:
        """One more, for these states or else these transitions."""
        if states:
            return self._offer(
                self._symbol("T"),
                f"time in {', '.join(sorted(states))}",
                partial(with_time_measure, states=states),
            )
        arrows = ", ".join(" → ".join(self._model.transitions[index][:2]) for index in sorted(transitions))
        return self._offer(
            self._symbol("F"),
            f"transitions {arrows}",
            partial(with_count_measure, transitions=transitions),
        )

    def with_measures(self, model: Model, names: Iterable[str]) -> Model:
        for name in dict.fromkeys(names):
            if name in self._makers:
                title = self.titles[name]
                model = set_details(
                    self._makers[name](model, name), name, description=title[0].upper() + title[1:]
                )
        return model

    def _symbol(self, letter: str) -> str:
        """TA, TB, …: only the user knows what the states mean, and a derivation needs the subscript."""
        taken = {*self.titles, *self._model.parameters, *self._model.activities}
        return next((letter + second for second in ascii_uppercase if letter + second not in taken), letter)

    def _offer(self, like: str, title: str, make: Callable[[Model, str], Model]) -> str:
        like = like if is_name(like) else "M1"
        name = unused_name(self._model, fresh_name(like, {*self.titles, *all_measure_names(self._model)}))
        while name in self.titles:
            name = unused_name(self._model, fresh_name(name, self.titles))
        self.titles[name], self._makers[name] = title, make
        return name

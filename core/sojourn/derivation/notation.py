"""The symbols of the literature, with other letters where the model's own names would clash."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Literal

from sojourn.derivation.expression import Expr, Symbol, add, call, from_value, leaves, named, negate
from sojourn.derivation.periods import Arc, PeriodPaths
from sojourn.model.formula.expression import Term
from sojourn.model.model import AVAILABLE_KINDS, Model
from sojourn.model.names import split_name

AVAILABILITY = Term("built-in", "availability")
MTSF = Symbol("MTSF")

_MOST_LISTED = 6
_LONGEST_MARK = 12
_NUMBERED = re.compile(r"[^\W\d]*[ _]?(0|[1-9][0-9]{0,5})")


@dataclass(frozen=True)
class Measured:
    """A share of time or a count. `measure` is the measure that is just this term, if there is one."""

    term: Term
    symbol: Symbol
    states: frozenset[int]
    measure: str | None = None

    @property
    def is_count(self) -> bool:
        return self.term.function == "count"


def marked(symbol: Symbol, mark: str) -> Symbol:
    """With the star of a transform or the primes of a derivative before its other superscript."""
    return replace(symbol, sup=mark + symbol.sup)


class Notation:
    def __init__(self, model: Model, interrupted: Collection[int] = ()) -> None:
        """The time in each `interrupted` state is a subject too."""
        self.model, self._interrupted = model, interrupted
        self.labels = _state_labels(model)
        self.start = model.state_index[model.initial_state or ""]
        names = [*model.parameters, *model.measures]
        self._whole = {split_name(name)[0] for name in names}
        self._indexed = {stem for stem, sub in map(split_name, model.parameters) if sub}
        self._indexed |= {name.split("_")[0] for name in model.parameters if "_" in name}
        self.subjects = self._subjects()
        self._indexed |= {split_name(name)[0] for name in model.measures}
        self.t, self.u, self.s = (Symbol(self._letter(choice, bare=True)) for choice in ("txτ", "uxv", "szω"))
        self.p, self.q = self._letter("pPϖ"), self._letter("qχκ")
        self.mu, self.k = self._letter("μντ"), self._letter("kKLℓ")
        self.phi = self._letter("φΦΨ")
        self.up, self.busy, self.counted = self._letter("MUZ"), self._letter("WYX"), self._letter("nci")
        self.top, self.bottom = self._letter("NXΓ", bare=True), self._letter("DΔY", bare=True)
        self.inside, self.chance = self._letter("fyv"), self._letter("awb")
        self.square = self._letter("EΣH")
        self._density = self._letter("ghw", bare=True)

    def _letter(self, choices: str, *, bare: bool = False) -> str:
        """The first free one. A parameter `p` does not stand in the way of p₁₂, but `p1` does."""
        taken = self._indexed | self._whole if bare else self._indexed
        letter = next((option for option in choices if option not in taken), choices[0])
        while letter in taken:
            letter += choices[0]
        self._indexed.add(letter)
        return letter

    def _subjects(self) -> list[Measured]:
        model = self.model
        formulas = {name: from_value(value) for name, value in model.measures.items()}
        parts = (leaf for formula in formulas.values() for leaf in leaves(formula))
        terms = dict.fromkeys(
            leaf for leaf in parts if isinstance(leaf, Term) and leaf.function in ("time", "count")
        )
        terms |= dict.fromkeys(Term("time", model.states[state].id) for state in self._interrupted)
        measure_of = {formula: name for name, formula in reversed(formulas.items())}
        symbols = {
            term: Symbol(*_raised(measure_of[term]))
            for term in terms
            if term in measure_of and split_name(measure_of[term])[0] not in self._indexed
            if len(measure_of[term]) <= 2 * _LONGEST_MARK
        }
        symbols = {
            term: symbol for term, symbol in symbols.items() if measure_of[term] != "failure_frequency"
        }
        self._indexed |= {symbol.stem for symbol in symbols.values()}
        up = frozenset(index for index, state in enumerate(model.states) if state.kind in AVAILABLE_KINDS)
        subjects = [Measured(AVAILABILITY, Symbol(self._letter("AΛ")), up, "availability")]
        letters = {"time": self._letter("BTΘ"), "count": self._letter("VRΞ")}
        for term in terms:
            states = [i for i, state in enumerate(model.states) if term.subject in (state.id, *state.tags)]
            mark = term.subject if len(term.subject) <= _LONGEST_MARK else f"({len(subjects)})"
            symbol = symbols.get(term, Symbol(letters[term.function], sup=mark))
            subjects.append(Measured(term, symbol, frozenset(states), measure_of.get(term)))
        return subjects

    def of_state(self, letter: str | Symbol, state: int) -> Symbol:
        return replace(Symbol(letter) if isinstance(letter, str) else letter, sub=self.labels[state])

    def of_arc(self, letter: str, period: PeriodPaths, arc: Arc) -> Symbol:
        via = ",".join(self.labels[state] for state in arc.via)
        # A stay that stands for all paths gives one arc to each target, so the list may be cut short.
        via = "…" if len(arc.via) > _MOST_LISTED and not period.by_paths else via
        return replace(self.of_pair(letter, period.start, arc.target), sup=via and f"({via})")

    def of_pair(self, letter: str, first: int, second: int) -> Symbol:
        labels = self.labels[first], self.labels[second]
        return Symbol(letter, ("," if len("".join(labels)) > 2 else "").join(labels))

    def law(self, clock: str, part: Literal["density", "distribution", "survival"] = "density") -> Symbol:
        clocks = list(self.model.activities)
        stem = self._density if part == "density" else self._density.upper()
        number = str(clocks.index(clock) + 1) if len(clocks) > 1 else ""
        return Symbol(stem, number, accent="bar" if part == "survival" else "")

    def at_t(self, function: Symbol) -> Expr:
        return call(function, self.t)

    def long_run(self, subject: Measured) -> Symbol:
        return self.of_state(subject.symbol, self.start)

    def in_real_time(self, subject: Measured) -> Symbol:
        """With pauses, `long_run` is on the time scale that leaves them out."""
        return replace(self.long_run(subject), accent="bar" if self._interrupted else "")

    def in_symbols(self) -> dict[Expr, Expr]:
        """What stands for each term, and each name of one, in the formula of a measure."""
        shown: dict[Expr, Expr] = {named("mtsf"): MTSF}
        if "unavailability" not in self.model.measures:
            shown[named("unavailability")] = add(1, negate(self.in_real_time(self.subjects[0])))
        for subject in self.subjects:
            shown[subject.term] = self.in_real_time(subject)
            if subject.measure:
                shown[named(subject.measure)] = self.in_real_time(subject)
        return shown


def _raised(name: str) -> tuple[str, str, str]:
    """A name's own subscript makes room for that of the state."""
    stem, sub = split_name(name)
    return stem, "", f"({sub})" if sub else ""


def _state_labels(model: Model) -> list[str]:
    """The number in each id where the ids are S0, S1 and so on; else each state's place, from 0."""
    numbers = [match[1] for state in model.states if (match := _NUMBERED.fullmatch(state.id))]
    return numbers if len(set(numbers)) == len(model.states) else list(map(str, range(len(model.states))))

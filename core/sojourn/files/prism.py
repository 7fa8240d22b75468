"""A Markov model in the language of the PRISM and Storm model checkers."""

import math
import re
import unicodedata
from collections.abc import Iterable, Iterator

from sojourn.model.compiled import CompiledModel, number_of
from sojourn.model.errors import ModelError
from sojourn.model.formula.expression import Call, Name, Node, Number, Power, Term, Value, leaves, parse
from sojourn.model.formula.tidying import formula_text
from sojourn.model.model import AVAILABLE_KINDS, KINDS, Model, Transition
from sojourn.model.names import GREEK
from sojourn.model.system.diagram import diagram_of
from sojourn.model.validation.structure import evaluation_order

_KEYWORDS = """A C E F G I P R S U W X Pmax Pmin Rmax Rmin bool ceil clock const ctmc ctmdp deadlock double
    dtmc endinit endinvariant endmodule endobservables endplayer endrewards endsystem false filter floor
    formula func global init int invariant label log ma max mdp min mod module nondeterministic observable
    observables of player pomdp popta pow prob probabilistic pta rate rewards round smg stochastic system
    true"""
_FUNCTIONS = ("exp", "log", "sqrt", "abs", "min", "max")
_LETTER_NAMES = {ord(letter): name for name, letter in GREEK.items()}


class _Identifiers(dict[object, str]):
    """Distinct ASCII names that are not keywords."""

    def __init__(self, reserved: Iterable[str]) -> None:
        super().__init__()
        self._taken = {*_KEYWORDS.split(), *reserved}

    def add(self, key: object, wish: str) -> None:
        if key in self:
            return
        letters = unicodedata.normalize("NFKD", wish).translate(_LETTER_NAMES)
        stem = re.sub(r"\W", "_", letters.encode("ascii", "ignore").decode())
        stem = stem if stem[:1].isalpha() else f"x{stem}"
        name, copy = stem, 0
        while name in self._taken:
            copy += 1
            name = f"{stem}_{copy}"
        self._taken.add(name)
        self[key] = name


def prism_text(model: Model) -> str:
    """A `ctmc` with the parameters as constants, and the property of each measure in a comment."""
    model = diagram_of(model)
    CompiledModel(model).valid_numbers()
    instead = "export the transition table instead."
    for name in dict.fromkeys(transition.activity for transition in model.transitions):
        if name is not None and not (activity := model.activities[name]).is_exponential:
            what = "has a delay" if activity.distribution == "exponential" else f"is {activity.distribution}"
            raise ModelError(
                f"Activity {name} {what}, and the PRISM language holds Markov models only. "
                f"Make it exponential, or {instead}"
            )
    if model.phases:
        raise ModelError(
            f"The PRISM language has no phases: its rates never change. Remove them, or {instead}"
        )
    if len(model.initial_chances) > 1:
        raise ModelError(
            f"The PRISM language has no chances of initial states. Choose one state, or {instead}"
        )
    return "\n".join(_Program(model).lines()) + "\n"


def measures_left_out(model: Model) -> list[str]:
    """Those that use something for which the language has no property."""
    properties = _Program(diagram_of(model)).properties()
    return [name for name in model.measures if name not in properties]


class _NoProperty(ModelError):
    """A formula that the language cannot hold."""


def _comment(text: str) -> str:
    return "// " + " ".join(text.split())


class _Program:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.names = _Identifiers(["s", "diagram"])
        self.titles = _Identifiers(["available", "unavailable", "time", *KINDS])
        self.members: dict[str, list[int]] = {}
        self.counted: dict[str, dict[str, None]] = {}
        for name in model.parameters:
            self.names.add(name, name)
        for index, state in enumerate(model.states):
            for tag in dict.fromkeys(state.tags):
                self.members.setdefault(tag, []).append(index)
        for leaf in (leaf for value in model.measures.values() for leaf in leaves(parse(value))):
            if isinstance(leaf, Term) and leaf.function == "time":
                self.members.setdefault(leaf.subject, [])
        for subject, members in self.members.items():
            self.titles.add(Term("time", subject), subject)
            if subject in model.state_index and model.state_index[subject] not in members:
                members.append(model.state_index[subject])
        for transition in (transition for transition in model.transitions if transition.tags):
            self.names.add(transition.tags, "_".join(transition.tags))
            for tag in transition.tags:
                self.titles.add(Term("count", tag), tag)
                self.counted.setdefault(tag, {})[self.names[transition.tags]] = None

    def lines(self) -> Iterator[str]:
        model = self.model
        yield from (_comment(model.title or "A model from Sojourn"), "//", "// Properties:")
        properties = self.properties()
        for name in dict.fromkeys(["mtsf", "availability", "unavailability", *model.measures]):
            yield _comment(f"{name}: {properties.get(name, 'left out, as PRISM has no property for it')}")
        yield from ("", "ctmc", "")
        for name in evaluation_order(model.parameters):
            yield f"const double {self.names[name]} = {self._value(model.parameters[name])};"
        yield from ("", "module diagram")
        first = model.state_index[model.initial_state or ""]
        yield f"  s : [0..{max(len(model.states) - 1, 1)}] init {first};"
        yield from map(self._command, model.transitions)
        yield from ("endmodule", "")
        yield from self._labels_and_rewards()

    def _command(self, transition: Transition) -> str:
        model, clock = self.model, transition.activity
        rate = transition.rate if clock is None else model.activities[clock].fields["rate"]
        speed = dict(model.states[model.state_index[transition.source]].speed).get(clock or "")
        factors = [
            value for value in (transition.probability, speed, rate) if isinstance(value, str | int | float)
        ]
        product = "*".join(self._part(parse(value), {}) for value in factors)
        source, target = model.state_index[transition.source], model.state_index[transition.target]
        command = f"[{self.names.get(transition.tags, '')}] s={source} -> {product} : (s'={target});"
        return f"  {command} {_comment(f'{transition.source} to {transition.target}')}"

    def _labels_and_rewards(self) -> Iterator[str]:
        def of_kinds(*kinds: str) -> list[int]:
            return [index for index, state in enumerate(self.model.states) if state.kind in kinds]

        sets = {
            **{kind: of_kinds(kind) for kind in KINDS},
            "available": of_kinds(*AVAILABLE_KINDS),
            "unavailable": of_kinds(*set(KINDS).difference(AVAILABLE_KINDS)),
            **{self.titles[Term("time", subject)]: members for subject, members in self.members.items()},
        }
        for title, members in sets.items():
            yield f'label "{title}" = {_guard(members)};'
        yield from ("", 'rewards "time" true : 1; endrewards')
        for title, members in sets.items():
            if title not in KINDS:
                yield f'rewards "{title}" {_guard(members)} : 1; endrewards'
        for tag, actions in self.counted.items():
            items = " ".join(f"[{action}] true : 1;" for action in actions)
            yield f'rewards "{self.titles[Term("count", tag)]}" {items} endrewards'

    def properties(self) -> dict[object, str]:
        known: dict[object, str] = {
            "mtsf": 'R{"time"}=? [ F "failed" ]',
            "availability": 'S=? [ "available" ]',
            "unavailability": 'S=? [ "unavailable" ]',
            **{term: f'R{{"{title}"}}=? [ S ]' for term, title in self.titles.items()},
        }
        inner = {key: f"({text})" for key, text in known.items() if key not in self.model.parameters}
        for name in evaluation_order(self.model.measures):
            node = parse(self.model.measures[name])
            try:
                known[name] = known.get(node) or self._expression(node, inner)
            except _NoProperty:
                known.pop(name, None)
                continue
            inner[name] = f"({known[name]})"
            if len(known[name]) > 100_000:
                raise ModelError(f"Measure {name} is too long to write out as a PRISM property.")
        return known

    def _value(self, value: Value) -> str:
        return self._expression(parse(value), {})

    def _part(self, node: Node, known: dict[object, str]) -> str:
        text = self._expression(node, known)
        whole = isinstance(node, Number | Name | Term | Call | Power) and not text.startswith("-")
        return text if whole else f"({text})"

    def _expression(self, node: Node, known: dict[object, str]) -> str:
        if isinstance(node, Number):
            return repr(node.value)  # Never a whole number, which Storm would divide without remainder.
        if isinstance(node, Name):
            return _required(known.get(node.name) or self.names.get(node.name), node.name)
        if isinstance(node, Term) and node.function in ("reliability", "unreliability"):
            failed = f'(P=? [ F<=({self._expression(node.arguments[0], {})}) "failed" ])'
            return failed if node.function == "unreliability" else f"(1.0 - {failed})"
        if isinstance(node, Term):
            return _required(known.get(node), node.function)
        if isinstance(node, Power):
            return f"pow({self._expression(node.base, known)}, {self._expression(node.exponent, known)})"
        if isinstance(node, Call) and node.function not in _FUNCTIONS:
            # Of numbers alone, it is only another way to write a number.
            number = float(number_of(formula_text(node), {}))
            return _required(
                repr(number) if math.isfinite(number) else None, f"{node.function}() of a parameter"
            )
        if isinstance(node, Call):
            return _call(node.function, [self._part(argument, known) for argument in node.arguments])
        text = " ".join(f"{sign} {self._part(part, known)}" for sign, part in node.parts)
        return f"-{text[2:]}" if text.startswith("-") else text[2:]


def _required(text: str | None, what: str) -> str:
    if text is None:
        raise _NoProperty(f"The PRISM language has no {what}. Write its value as a number instead.")
    return text


def _call(function: str, arguments: list[str]) -> str:
    first = arguments[0]
    written_otherwise = {
        "exp": f"pow({math.e}, {first})",
        "log": f"log({first}, {math.e})",
        "sqrt": f"pow({first}, 0.5)",
        "abs": f"max({first}, -{first})",
    }
    if function in written_otherwise:
        return written_otherwise[function]
    return f"{function}({', '.join(arguments)})" if len(arguments) > 1 else first


def _guard(states: list[int]) -> str:
    """The states as a condition on `s`, with runs of neighbours as ranges."""
    runs: list[list[int]] = []
    for state in sorted(states):
        if runs and runs[-1][1] == state - 1:
            runs[-1][1] = state
        else:
            runs.append([state, state])
    return " | ".join(f"s={a}" if a == b else f"(s>={a} & s<={b})" for a, b in runs) or "false"

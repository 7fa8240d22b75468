"""Mistakes in the terms that take arguments: `reliability(t)`, `at(x, t)` and the like."""

from collections.abc import Iterator
from functools import lru_cache

from sojourn.model.errors import Diagnostic
from sojourn.model.formula.expression import FormulaError, Name, Node, Term, Value, leaves, parse
from sojourn.model.model import Model, all_measure_names

_NOT_STREAMS = ("mtsf", "ttf_deviation")


def question_errors(model: Model) -> Iterator[Diagnostic]:
    for name, value in model.measures.items():
        for term in _leaves_of(value, True):
            if isinstance(term, Term) and term.arguments:
                for fault in _faults(model, term):
                    yield Diagnostic(
                        f"Measure {name}: in {term.function}({term.subject}), {fault}", "measure", name
                    )


def leaves_behind(model: Model, node: Node, *, nested: bool = True) -> list[Name | Term]:
    """The names and terms that a formula uses, directly or through the model's measures."""
    used = list(seen := dict.fromkeys(leaves(node, nested=nested)))
    for leaf in used:  # The list grows while it is read.
        if isinstance(leaf, Name) and leaf.name in model.measures:
            behind = [new for new in _leaves_of(model.measures[leaf.name], nested) if new not in seen]
            used += behind
            seen |= dict.fromkeys(behind)
    return used


@lru_cache(maxsize=2000)
def _leaves_of(value: Value, nested: bool) -> tuple[Name | Term, ...]:
    try:
        return tuple(dict.fromkeys(leaves(parse(value), nested=nested)))
    except FormulaError:
        return ()


def question_parameters(model: Model) -> set[str]:
    """The parameters that stand in the brackets of a question, directly or through measures."""
    used = (leaf for name in model.measures for leaf in leaves_behind(model, Name(name), nested=False))
    arguments = {node for leaf in used if isinstance(leaf, Term) for node in leaf.arguments}
    inside = (leaf for node in arguments for leaf in leaves_behind(model, node))
    return {leaf.name for leaf in inside if isinstance(leaf, Name) and leaf.name in model.parameters}


def _faults(model: Model, term: Term) -> Iterator[str]:
    *streams, number = term.arguments
    results = set(all_measure_names(model)).difference(model.parameters)
    if any(isinstance(leaf, Term) or leaf.name in results for leaf in leaves(number)):
        yield "the last value must be a number or a formula of parameters."
    for leaf in (leaf for stream in streams for leaf in leaves_behind(model, stream)):
        if isinstance(leaf, Name):
            timeless = leaf.name in _NOT_STREAMS and leaf.name in results and leaf.name not in model.measures
        else:
            timeless = bool(leaf.arguments) or leaf.function == "first"
        if timeless:
            what = leaf.name if isinstance(leaf, Name) else f"{leaf.function}()"
            yield f"the first value must be made of shares of time and counts, and {what} is neither."

"""Mistakes in one formula or one record's keys, and the order in which definitions are computed."""

from collections.abc import Collection, Iterator, Mapping
from graphlib import TopologicalSorter

from sojourn.model.errors import did_you_mean
from sojourn.model.formula.expression import FormulaError, Name, Term, Value, leaves, names_in, parse
from sojourn.model.formula.tokens import TERM_FUNCTIONS
from sojourn.model.keys import fields_of
from sojourn.model.model import Unknown


def evaluation_order(definitions: Mapping[str, Value]) -> list[str]:
    """Parameters or measures, each after those it uses. Raises `CycleError`."""
    uses = {name: [n for n in names_in(value) if n in definitions] for name, value in definitions.items()}
    return list(TopologicalSorter(uses).static_order()) if any(uses.values()) else list(uses)


def quoted(value: Value) -> str:
    text = str(value)
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}...'"


def unknown_fields(unknown: Unknown, record: type) -> Iterator[str]:
    for name, _ in unknown:
        yield f"has an unknown field '{name}'.{did_you_mean(name, fields_of(record))}"


def formula_faults(
    value: Value, names: Collection[str], subjects: Mapping[str, Collection[str]] | None = None
) -> Iterator[str]:
    """`subjects` are what `time` and `count` may name; None outside measures."""
    try:
        used = dict.fromkeys(leaves(parse(value)))
    except FormulaError as error:
        yield f"{quoted(value)} cannot be read: {error}"
        return
    for leaf in used:
        if isinstance(leaf, Name) and leaf.name not in names:
            what = "parameter" if subjects is None else "parameter or measure"
            hint = did_you_mean(leaf.name, names)
            yield f"{quoted(value)} uses '{leaf.name}', which is not a {what}.{hint}"
        elif isinstance(leaf, Term) and subjects is None:
            yield f"{quoted(value)} uses {leaf.function}(), which only a measure may use."
        elif not isinstance(leaf, Term) or not subjects or leaf.function not in TERM_FUNCTIONS:
            continue
        elif leaf.function not in subjects:
            yield f"{quoted(value)} uses {leaf.function}(), which is for the units of a described system."
        elif leaf.subject not in subjects[leaf.function]:
            owner = "no transition has the tag" if leaf.function == "count" else "no state has the tag or id"
            if "mean" in subjects:
                owner = (
                    "the system has no unit or crew" if leaf.function == "mean" else "no unit, crew or tag is"
                )
            hint = did_you_mean(leaf.subject, subjects[leaf.function])
            yield f"{quoted(value)} cannot be measured: {owner} '{leaf.subject}'.{hint}"


def names_behind(values: Collection[Value], definitions: Mapping[str, Value]) -> set[str]:
    """The names that these values use, directly or through the definitions."""
    names: set[str] = set()
    waiting = [name for value in values for name in names_in(value)]
    while waiting:
        if (name := waiting.pop()) not in names:
            names.add(name)
            waiting += names_in(definitions.get(name, 0))
    return names

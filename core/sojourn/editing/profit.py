"""Profit as lines of revenue and cost. It is stored as an ordinary formula, and read back from one."""

from collections.abc import Sequence
from typing import NamedTuple

from sojourn.editing.definition_text import read_value
from sojourn.editing.definitions import set_details, set_measure, set_parameter, undefined_names
from sojourn.model.errors import ModelError
from sojourn.model.formula.expression import Name, Node, Product, Sum, Term, Value, is_name, leaves, parse
from sojourn.model.formula.tidying import formula_text
from sojourn.model.model import Model, measure_names


class Line(NamedTuple):
    """`price` times `per`, which is a measure, or empty for a fixed amount per unit time.

    Where the price is a name, `value` is the value of that parameter, new or not.
    """

    revenue: bool
    price: str
    per: str
    value: Value | None = None


def profit_lines(model: Model, measure: str) -> list[Line] | None:
    """None unless the formula is a sum of prices times measures."""
    try:
        node = parse(model.measures[measure])
    except ModelError:
        return None
    lines = [_line(model, sign == "+", term) for sign, term in _terms(node)]
    return None if None in lines else [line for line in lines if line]


def profit_formula(lines: Sequence[Line]) -> str:
    terms = []
    for number, line in enumerate(lines, 1):
        try:
            read_value(line.price)
        except ModelError as error:
            raise ModelError(f"The price in line {number}: {error}") from error
        price = line.price.strip()
        price = f"({price})" if isinstance(parse(price), Sum) else price
        term = f"{price}*{line.per}" if line.per and price != "1" else line.per or price
        terms.append(f"{'+' if line.revenue else '-'} {term}")
    if not terms:
        raise ModelError("Add a line of revenue or cost.")
    return " ".join(terms).removeprefix("+ ")


def with_profit(model: Model, measure: str, lines: Sequence[Line]) -> Model:
    formula, values = profit_formula(lines), dict[str, Value]()
    for line in lines:
        name = line.price.strip()
        if is_name(name) and line.value is not None and values.setdefault(name, line.value) != line.value:
            raise ModelError(f"{name} is given two different values.")
    for name, value in values.items():
        model = set_parameter(model, name, value)
    if missing := undefined_names(model, [line.price for line in lines]):
        raise ModelError(f"Give {missing[0]} a value.")
    unit = f"per {model.time_unit}" if model.time_unit and measure not in model.measures else ""
    model = set_measure(model, measure, formula)
    return set_details(model, measure, unit=unit) if unit else model


def _terms(node: Node, sign: str = "+") -> list[tuple[str, Node]]:
    if isinstance(node, Sum):
        return [
            term
            for inner_sign, part in node.parts
            for term in _terms(part, "+" if inner_sign == sign else "-")
        ]
    # A leading minus binds to the first factor.
    if isinstance(node, Product) and isinstance(first := node.parts[0][1], Sum) and len(first.parts) == 1:
        return _terms(Product((("*", first.parts[0][1]), *node.parts[1:])), "-" if sign == "+" else "+")
    return [(sign, node)]


def _line(model: Model, revenue: bool, term: Node) -> Line | None:
    measures = set(measure_names(model)).difference(model.parameters)
    factors = term.parts if isinstance(term, Product) else (("*", term),)
    measured = [
        (sign, part)
        for sign, part in factors
        if any(isinstance(leaf, Term) or leaf.name in measures for leaf in leaves(part))
    ]
    if len(measured) > 1 or any(
        sign == "/" or not isinstance(factor, Name | Term) for sign, factor in measured
    ):
        return None
    rest = [factor for factor in factors if factor not in measured]
    if not rest or rest[0][0] == "/":
        rest.insert(0, ("*", parse(1)))
    price = formula_text(Product(tuple(rest)) if len(rest) > 1 else rest[0][1])
    return Line(revenue, price, formula_text(measured[0][1]) if measured else "", model.parameters.get(price))

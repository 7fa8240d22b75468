"""Finished formulas in the syntax of the model file."""

from collections.abc import Mapping

from sojourn.derivation.expression import Expr, Symbol, from_value, leaves, named, size, substituted
from sojourn.derivation.typeset.linear import formula_text
from sojourn.model import limits
from sojourn.model.formula.expression import FormulaError, names_in, parse
from sojourn.model.model import Model
from sojourn.model.validation.structure import evaluation_order


def written_out(expr: Expr, definitions: Mapping[Expr, Expr]) -> Expr | None:
    """With `definitions` put in, unless that is longer than a formula may be."""
    total = 0
    for leaf in leaves(expr):
        total += size(definitions.get(leaf, leaf))
        if total > limits.FORMULA_LENGTH // 2:
            return None
    return substituted(expr, dict(definitions))


def formula_texts(model: Model, formulas: Mapping[str, Expr]) -> dict[str, str]:
    """Parameters defined from others are written out, so a formula needs only the independent ones.

    A formula beyond the limits of the syntax is missing.
    """
    derived: dict[Expr, Expr] = {}
    for name in evaluation_order(model.parameters):
        value = model.parameters[name]
        if names_in(value) and (definition := written_out(from_value(value), derived)) is not None:
            derived[named(name)] = definition
    texts = {}
    for name, expr in formulas.items():
        try:
            whole = written_out(expr, derived)
            text = "" if whole is None else formula_text(whole)
            parse(text)
        except (FormulaError, RecursionError):
            continue
        texts[name] = text
    return texts


def symbols_in(formulas: Mapping[str, Expr]) -> set[Symbol]:
    return {leaf for expr in formulas.values() for leaf in leaves(expr) if isinstance(leaf, Symbol)}

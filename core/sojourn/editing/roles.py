"""Whether a field or a parameter stands for a rate or for a time, so that `3/year` can be read for it."""

from collections.abc import Iterator

from sojourn.editing.quantity_text import Role
from sojourn.model.formula.expression import FormulaError, Name, Node, Product, Sum, Value, parse
from sojourn.model.model import Model, field_values
from sojourn.model.names import split_name

_RATE_FIELDS = {"rate", "rates", "growth", "theta"}
_NUMBER_FIELDS = {"shape", "mu", "probabilities"}
_EXCEPTIONS: dict[tuple[str, str], Role] = {
    ("lognormal", "sigma"): "number",
    ("inverse_gaussian", "shape"): "time",
}
_RATE_LETTERS = ("λ", "μ", "α", "β")


def field_role(family: str, field: str) -> Role:
    usual: Role = "rate" if field in _RATE_FIELDS else "number" if field in _NUMBER_FIELDS else "time"
    return _EXCEPTIONS.get((family, field), usual)


def parameter_role(model: Model, name: str) -> Role:
    """By its first use in a rate or a time, as in 2*lambda or 1/theta; failing that, by custom."""
    by_custom = split_name(name)[0] in _RATE_LETTERS or "rate" in name.lower()
    return next(_roles(model, name, {name}), "rate" if by_custom else "any")


def _roles(model: Model, name: str, seen: set[str]) -> Iterator[Role]:
    rates = [transition.rate for transition in model.transitions]
    if system := model.system:
        rates += [transition.rate for kind in system.units for transition in kind.transitions]
        rates += [shock.rate for shock in system.shocks]
    uses: list[tuple[Value, Role]] = [(rate, "rate") for rate in dict.fromkeys(rates) if rate]
    for activity in model.activities.values():
        uses += [(value, field_role(activity.distribution, field)) for field, value in field_values(activity)]
    for other, formula in model.parameters.items():
        if other not in seen and _power(formula, name):
            seen.add(other)
            uses += [(formula, role) for role in _roles(model, other, seen)][:1]
    for formula, role in uses:
        if role != "number" and (power := _power(formula, name)):
            yield "rate" if (role == "rate") == (power > 0) else "time"


def _power(formula: Value, name: str) -> int:
    """1 where the name is a factor or a summand, -1 where it divides, and otherwise 0."""

    def within(node: Node) -> int:
        if isinstance(node, Sum | Product):
            return next(
                filter(None, (within(part) * (-1 if sign == "/" else 1) for sign, part in node.parts)), 0
            )
        return int(node == Name(name))

    try:
        return within(parse(formula))
    except FormulaError:
        return 0

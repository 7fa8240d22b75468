"""The ring in which a model's rates and probabilities live, with the identities that hold among them."""

from collections.abc import Collection, Iterable
from contextlib import suppress

from sojourn.derivation.algebra import Ring, atoms_of
from sojourn.derivation.expression import Expr, Symbol, add, from_value, is_a, named, parts_of, unsigned
from sojourn.derivation.factoring import Factoring
from sojourn.derivation.moves import exponential_rates
from sojourn.model.model import Model
from sojourn.model.progress import Progress


def rate_factoring(
    model: Model, left_out: Collection[int], progress: Progress, prices: Iterable[Expr] = ()
) -> Factoring:
    """Its ring holds every weight of a net of the model, and the formulas `prices`."""
    kept = [transition for index, transition in enumerate(model.transitions) if index not in left_out]
    values = [value for arrow in kept for value in (arrow.probability, arrow.rate) if value is not None]
    weights = [*map(from_value, dict.fromkeys(values)), *exponential_rates(model).values()]
    rates = dict.fromkeys(atom for weight in weights for atom in atoms_of(weight))

    choices: dict[tuple[str, str], list[Expr]] = {}
    for transition in kept:
        if transition.activity is not None:
            chance = from_value(1 if transition.probability is None else transition.probability)
            choices.setdefault((transition.source, transition.activity), []).append(chance)
    identities: list[tuple[Expr, Expr]] = [(add(*chances), 1) for chances in choices.values() if chances[1:]]
    identities += filter(None, (_difference(model, atom) for atom in rates))
    identities = list(dict.fromkeys(identities))

    others = [a for expr in (*prices, *sum(identities, ())) for a in atoms_of(expr) if a not in rates]
    order: dict[Expr, int] = {named(name): place for place, name in enumerate(model.parameters)}
    ring = Ring(sorted([*rates, *others], key=lambda atom: order.get(atom, len(order))), progress)
    factoring = Factoring(ring, others)
    for parts, whole in identities:
        with suppress(ZeroDivisionError):
            factoring.know(ring.ratio(parts), ring.ratio(whole))
    return factoring


def _difference(model: Model, atom: Expr) -> tuple[Expr, Expr] | None:
    """From `r = 1 - p - q`, that r + p + q is 1."""
    definition = from_value(model.parameters[atom.typed]) if isinstance(atom, Symbol) else atom
    if not is_a(definition, "sum"):
        return None
    terms = [unsigned(term) for term in parts_of(definition, "sum")]
    taken, given = ([term for negative, term in terms if negative == wanted] for wanted in (True, False))
    return (add(atom, *taken), add(*given)) if taken else None

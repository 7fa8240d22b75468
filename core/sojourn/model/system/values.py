"""Products and sums of values, written as a person would: `2*lambda`."""

import math
from collections.abc import Iterable
from functools import lru_cache

from sojourn.model.formula.expression import Sum, Value, parse


def _plain(number: float) -> float:
    number = float(f"{number:.15g}")
    return int(number) if number.is_integer() and abs(number) < 1e15 else number


@lru_cache(maxsize=20_000)
def product(*factors: Value) -> Value:
    numbers = [factor for factor in factors if not isinstance(factor, str) and factor != 1]
    number = numbers[0] if len(numbers) == 1 else _plain(math.prod(numbers))
    formulas = [factor for factor in factors if isinstance(factor, str)]
    if not formulas or number == 0:
        return number
    if number == 1 and len(formulas) == 1:
        return formulas[0]
    texts = [f"({text})" if isinstance(parse(text), Sum) else text for text in formulas]
    return "*".join(texts if number == 1 else [repr(number), *texts])


def total(terms: Iterable[Value]) -> Value:
    terms = list(terms)
    texts = [product(terms.count(term), term) for term in dict.fromkeys(terms) if isinstance(term, str)]
    number = _plain(math.fsum(term for term in terms if not isinstance(term, str)))
    return " + ".join(map(str, [*texts, number] if number else texts)) if texts else number


def binomial(trials: int, successes: int, chance: Value) -> Value:
    """The chance of so many successes."""
    ways = float(math.comb(trials, successes))
    return product(_plain(ways), run_of(successes, trials - successes, chance))


def run_of(successes: int, failures: int, chance: Value) -> Value:
    """The chance of one given sequence of successes and failures."""
    if not isinstance(chance, str):
        return _plain(chance**successes * (1 - chance) ** failures)
    base = chance if chance.isidentifier() else f"({chance})"
    factors: list[Value] = []
    if successes:
        factors.append(chance if successes == 1 else f"{base}^{successes}")
    if failures:
        factors.append(f"1 - {base}" if failures == 1 else f"(1 - {base})^{failures}")
    return product(*factors)

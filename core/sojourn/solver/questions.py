"""Finding what some measures are made of: the long run, the lifetime, and the answers to questions."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from operator import itemgetter
from typing import Any

import numpy as np

from sojourn.model import limits
from sojourn.model.errors import Diagnostic, ModelError
from sojourn.model.formula.expression import Term, evaluate, leaves, parse
from sojourn.model.progress import Progress, part_of
from sojourn.solver.lifetime import Lifetime, SimulatedLifetime
from sojourn.solver.measures import Measures
from sojourn.solver.process import Process
from sojourn.solver.quantities import Known, Quantities

_DOMAINS: dict[str, tuple[str, Callable[[float], bool]]] = {
    "life": ("a chance between 0 and 1, such as 0.1", lambda chance: 0 < chance < 1),
    "discounted": ("a rate above 0", lambda rate: 0 < rate < np.inf),
    "average": ("a time above 0", lambda time: 0 < time <= limits.LATEST_TIME),
}
_TIME = "a time of 0 or more", lambda time: 0 <= time <= limits.LATEST_TIME
# A few earlier times show how accurate the curve is on the way.
_ON_THE_WAY = np.array([0, 0.382, 0.707, 1])


@dataclass(frozen=True)
class Subject:
    """A model as the solver takes it. With questions or a deviation among its measures, it has one point."""

    measures: Measures
    process: Process
    new_lifetime: Callable[[], Lifetime | SimulatedLifetime]

    @cached_property
    def lifetime(self) -> Lifetime | SimulatedLifetime:
        return self.new_lifetime()

    def seconds(self) -> float | None:
        """The rough cost of one point. None where some part must be simulated."""
        measures, curves = self.measures, len(self.measures.questions)
        of_streams = measures.streams or any(len(term.arguments) == 2 for term in measures.questions)
        of_lifetime = len(measures.inputs) > len(measures.streams) + sum(
            len(t.arguments) == 2 for t in measures.questions
        )
        costs = [self.process.seconds() if of_streams else 0, self.lifetime.seconds() if of_lifetime else 0]
        if None in costs:
            return None
        slowest = max(cost or 0 for cost in costs)
        return slowest + (curves + ("ttf_deviation" in measures.inputs)) * (2e-3 + 10 * slowest)

    def basics(self, progress: Progress) -> Quantities:
        """The long run and the MTSF, as far as the measures need them."""
        result = Quantities({}, "", np.zeros(1))
        if self.measures.streams:
            result = self.process.long_run(part_of(progress, 0, 0.6))
        if "mtsf" not in self.measures.inputs:
            return result
        mtsf = self.lifetime.mtsf(part_of(progress, 0.6, 1))
        if not (result.method and mtsf.method) or mtsf.is_simulated == result.is_simulated:
            return result + mtsf
        return replace(
            result + mtsf,
            method=f"{result.method}, with {'a simulated' if mtsf.is_simulated else 'an exact'} MTSF",
        )

    def answers(self, parameters: Mapping[str, Any], progress: Progress) -> Iterator[Quantities]:
        """To the questions, and the deviation of the time to failure if it is wanted."""
        questions = self.measures.questions
        share = partial(part_of, progress, 0)
        over_time = cache(lambda time: self.process.over_time(np.unique(time * _ON_THE_WAY), share(1)))
        discounted = cache(lambda rate: self.process.discounted(rate, share(1)))
        curves = cache(lambda time: self.lifetime.curves(np.unique([0, time]), share(1)))
        if "ttf_deviation" in self.measures.inputs:
            yield self.lifetime.deviation(progress)
        if causes := [term for term in questions if term.function == "first"]:
            yield self.lifetime.causes(causes, progress)
        for term in (term for term in questions if term.arguments):
            number = self._argument(term, parameters)
            stream = partial(self.measures.evaluate_formula, term.arguments[0], parameters)
            if term.function == "life":
                yield self.lifetime.quantile(term, number, progress)
            elif term.function == "discounted":
                yield _last(discounted(number), term, lambda known: stream(known) / number)  # noqa: B023
            elif term.function in ("at", "average"):
                yield _last(over_time(number)[term.function == "average"], term, stream)
            else:
                for name in ("reliability", "unreliability"):
                    yield _last(curves(number), replace(term, function=name), itemgetter(name))

    def _argument(self, term: Term, parameters: Mapping[str, Any]) -> float:
        with np.errstate(all="ignore"):
            number = float(evaluate(term.arguments[-1], parameters))
        wording, holds = _DOMAINS.get(term.function, _TIME)
        if not holds(number):
            name = next(
                name for name, value in self.measures.formulas.items() if term in leaves(parse(value))
            )
            message = f"Measure {name}: {term.function}({term.subject}) needs {wording}, not {number:.12g}."
            raise ModelError([Diagnostic(message, "measure", name)])
        return number


def _last(source: Quantities, term: Term, function: Callable[[Known], Any]) -> Quantities:
    """A formula of some quantities at the last of their times."""
    value = np.ravel(function(source.values))[-1]
    low, high = (end[-1] for end in source.intervals(lambda known: {"": function(known)})[""])
    if not source.extremes and not source.shifts:
        low, high = value - abs(value) * source.error[-1], value + abs(value) * source.error[-1]
    return Quantities.between(term, value, low, high, source.method, *source.notes)

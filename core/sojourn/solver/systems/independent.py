"""The behaviour of a system, from that of its independent parts."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from scipy import special

from sojourn.model.arrays import Bools, Floats, Ints
from sojourn.model.formula.expression import Term
from sojourn.model.progress import Progress, part_of
from sojourn.model.system.decision import Decision
from sojourn.model.system.group import InService
from sojourn.solver.measures import is_question
from sojourn.solver.net_building import FAILURES, OUTAGES
from sojourn.solver.process import Process, hard_to_follow
from sojourn.solver.quantities import SIMULATION, Known, Quantities, QuantityKey
from sojourn.solver.systems.parts import Subsystem, level_key, step_key

# exp(−30) of a present value lies beyond so many mean discounting times.
_DISCOUNTED_SPAN = 30
# The first step is divided geometrically: a start that settles within it would escape both grids alike.
_GRID = np.unique(
    np.r_[np.linspace(0, 1, 401), np.linspace(0, 1 / 16, 201), np.geomspace(1e-8, 1 / 320, 100)]
)


class IndependentParts(Process):
    def __init__(
        self, parts: Sequence[Subsystem], works: Decision, used: Sequence[QuantityKey], parameters: Known
    ) -> None:
        self.parts, self.works, self.parameters = parts, works, parameters
        self.terms = [key for key in used if isinstance(key, Term) and not is_question(key)]

    def seconds(self) -> float | None:
        costs = [part.process.seconds() for part in self.parts]
        return None if None in costs else sum(2e-3 + (cost or 0) for cost in costs)

    def _each(self, task: Callable[[Subsystem, Progress], Any], progress: Progress) -> list[Any]:
        n = len(self.parts)
        return [task(part, part_of(progress, at / n, (at + 1) / n)) for at, part in enumerate(self.parts)]

    def _joined(self, results: Sequence[Quantities], values: Known) -> Quantities:
        methods = dict.fromkeys(result.method for result in results)
        method = SIMULATION if SIMULATION in methods else " and ".join(methods)
        error = sum(part.copies * result.error for part, result in zip(self.parts, results, strict=True))
        notes = tuple(dict.fromkeys(note for result in results for note in result.notes))
        return Quantities(values, f"{method}, for independent groups", np.asarray(error), notes)

    def long_run(self, progress: Progress) -> Quantities:
        results: list[Quantities] = self._each(lambda part, share: part.long_run(share), progress)
        known = [result.values for result in results]
        whole, extremes = self._joined(results, self._combined(known)), []
        for at, result in enumerate(results):
            if result.is_simulated:
                bands = result.intervals(partial(self._with_other, known, at))
                extremes += [({key: low}, {key: high}) for key, (low, high) in bands.items()]
        return replace(whole, extremes=tuple(extremes))

    def _with_other(self, known: list[Known], at: int, values: Known) -> Known:
        return self._combined([*known[:at], values, *known[at + 1 :]])

    def over_time(self, times: Floats, progress: Progress) -> tuple[Quantities, Quantities]:
        coarse = np.union1d(times, times[-1] * _GRID)
        chosen = np.searchsorted(coarse, times)

        def averaged(grid: Floats, values: Floats) -> Floats:
            totals = np.append(0, np.cumsum(values * np.diff(grid)))[np.searchsorted(grid, times)]
            return np.asarray(totals / np.where(times > 0, times, 1))

        now, averages = self._integrated(coarse, averaged, progress)
        return _with_bounds(
            replace(
                now, values={k: v[2 * chosen] for k, v in now.values.items()}, error=now.error[2 * chosen]
            )
        ), averages

    def discounted(self, rate: float, progress: Progress) -> Quantities:
        def weighted(grid: Floats, values: Floats) -> Floats:
            return np.atleast_1d(values @ -np.diff(np.exp(-rate * grid)))

        return self._integrated(_DISCOUNTED_SPAN / rate * _GRID, weighted, progress)[1]

    def _integrated(
        self, coarse: Floats, integral: Callable[[Floats, Floats], Floats], progress: Progress
    ) -> tuple[Quantities, Quantities]:
        """The present values on a grid twice as fine, and an integral of them.

        The parts' means over each step are combined. That errs by the square of the step, so the two grids
        give a better value and its error (Richardson's extrapolation).
        """
        fine = np.interp(np.arange(2 * len(coarse) - 1) / 2, np.arange(len(coarse)), coarse)
        now, averages = zip(
            *self._each(lambda part, share: part.process.over_time(fine, share), progress), strict=True
        )
        present, sums = self._joined(now, self._combined([part.values for part in now])), []
        for stride in (2, 1):
            grid = fine[::stride]
            steps = np.maximum(np.diff(grid), 1e-300)
            means = [
                {k: np.maximum(np.diff(v[::stride] * grid) / steps, 0) for k, v in part.values.items()}
                for part in averages
            ]
            sums.append({key: integral(grid, values) for key, values in self._combined(means).items()})
        rough, better = sums
        values = {key: better[key] + (better[key] - rough[key]) / 3 for key in better}
        change = abs(better["availability"] - rough["availability"]) / 3
        integrated = _with_bounds(replace(present, values=values, error=change + present.error.max()))
        return present, replace(integrated, notes=present.notes or hard_to_follow(float(change.max())))

    def _combined(self, known: Sequence[Known]) -> dict[Any, Any]:
        zero = 0 * known[0][level_key(0)]
        chances: dict[Decision, Any] = {self.works: 1 + zero}
        flows: dict[tuple[Decision, Decision], Any] = {}
        for part, values in zip(self.parts, known, strict=True):
            shares, steps = _levels(part, values)
            earlier, chances = chances, defaultdict(float)
            moving, flows = flows, defaultdict(float)
            for level, share in shares.items():
                for decision, chance in earlier.items():
                    chances[decision.given(level)] += chance * share
                for (before, after), flow in moving.items():
                    flows[before.given(level), after.given(level)] += flow * share
            for (level, other), flow in steps.items():
                for decision, chance in earlier.items():
                    flows[decision.given(level), decision.given(other)] += chance * flow
            flows = {
                pair: flow
                for pair, flow in flows.items()
                if pair[0] is not pair[1] and pair[0].holds is not False
            }
        up, down = (
            sum((c for d, c in chances.items() if bool(d.holds) == side), zero) for side in (True, False)
        )
        failures = sum((flow for (a, b), flow in flows.items() if a.holds and not b.holds), zero)
        combined: dict[Any, Any] = {"availability": up / (up + down), "unavailability": down / (up + down)}
        combined |= {Term("count", FAILURES): failures, Term("count", OUTAGES): failures}
        return combined | self._of_terms(known, zero)

    def _of_terms(self, known: Sequence[Known], zero: Floats) -> dict[Any, Any]:
        """Means and counts add up. For a share of time, the chances of its absence multiply."""
        totals = dict.fromkeys(self.terms, zero)
        for part, values in zip(self.parts, known, strict=True):
            measured = part.built.measures.evaluate(self.parameters, values) if part.texts else {}
            for term, text in part.texts.items():
                value = measured[text]
                if term.function == "time":
                    with np.errstate(all="ignore"):
                        value = np.where(value < 0.5, np.log1p(-value), np.log(measured[f"1 - {text}"]))
                totals[term] = totals[term] + part.copies * value
        shares = [term for term in totals if term.function == "time"]
        absent = {replace(term, function="outside"): np.exp(totals[term]) for term in shares}
        return totals | absent | {term: 0 - np.expm1(totals[term]) for term in shares}

    def works_in(self, states: Ints) -> Bools:
        """For states [copy of a part, lane]."""
        decisions, numbers, first = [self.works], np.zeros(states.shape[1], np.intp), 0
        for part in self.parts:
            level, levels = part.built.level[states[first : first + part.copies]], part.levels
            if part.copies > 1:
                level = np.array([serving for ((_, serving),) in levels])[level]
                levels = [((levels[0][0][0], number),) for number in range(part.copies + 1)]
            following: dict[Decision, int] = {}
            table = [
                [following.setdefault(d.given(level), len(following)) for level in levels] for d in decisions
            ]
            decisions, numbers, first = (
                list(following),
                np.array(table)[numbers, level.sum(axis=0)],
                first + part.copies,
            )
        return np.asarray(np.array([bool(decision.holds) for decision in decisions])[numbers])


def _levels(
    part: Subsystem, values: Known
) -> tuple[dict[InService, Any], dict[tuple[InService, InService], Any]]:
    """The chances and flows of all copies of a part together."""
    shares = {level: values[level_key(number)] for number, level in enumerate(part.levels)}
    steps = {(part.levels[a], part.levels[b]): values[step_key(a, b)] for a, b in part.steps}
    if (n := part.copies) == 1:
        return shares, steps
    levels: list[InService] = [((part.levels[0][0][0], number),) for number in range(n + 1)]
    out, able = (shares.get(level, 0.0) for level in levels[:2])

    def binomial(among: int, chosen: int) -> Any:
        return special.binom(among, chosen) * able**chosen * out ** (among - chosen)

    flows = {
        (levels[others + a[0][1]], levels[others + b[0][1]]): n * binomial(n - 1, others) * flow
        for (a, b), flow in steps.items()
        for others in range(n)
    }
    return {levels[number]: binomial(n, number) for number in range(n + 1)}, flows


def _with_bounds(quantities: Quantities) -> Quantities:
    """From the absolute error of the chances. Means and counts are taken to be as accurate."""
    error, extremes = quantities.error, []
    for key, value in quantities.values.items():
        is_share = not isinstance(key, Term) or key.function in ("time", "outside")
        reach = (
            error
            if is_share
            else value * error / np.maximum(quantities.values["unavailability"], 10 * error + 1e-300)
        )
        extremes.append(({key: np.maximum(value - reach, 0)}, {key: value + reach}))
    return replace(quantities, extremes=tuple(extremes))

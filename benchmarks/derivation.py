"""The whole derivation of each paper example, beside SymPy on the exponential case alone.

The baseline solves the balance equations and those of the MTSF with `LUsolve`, and factors the MTSF and
the availability. Errors are relative to the numerical solver, at the example's own parameter values.
"""

import multiprocessing
import re
from functools import partial

import sympy

import sojourn
from sojourn.model.compiled import number_of, parameter_values
from sojourn.model.formula.expression import names_in
from sojourn.model.model import AVAILABLE_KINDS
from timing import best, duration, heading, row, worst

PAPERS = ["power-cable", "snow-storm", "compound-system", "rising-workload", "satellite-link"]
PATIENCE = 60


def generator(model):
    symbols = {f"x_{name}": sympy.Symbol(name, positive=True) for name in model.parameters}

    def read(value):
        # SymPy's reader would take `lambda` for a keyword.
        text = re.sub(r"\b[^\W\d]\w*", r"x_\g<0>", str(value))
        return sympy.sympify(text, symbols, rational=True)

    symbols |= {f"x_{name}": read(value) for name, value in model.parameters.items() if names_in(value)}
    rates = sympy.zeros(len(model.states))
    for transition in model.transitions:
        rate = read(
            model.activities[transition.activity].fields["rate"] if transition.activity else transition.rate
        )
        rate *= read(1 if transition.probability is None else transition.probability)
        source = model.state_index[transition.source]
        rates[source, model.state_index[transition.target]] += rate
        rates[source, source] -= rate
    return rates


def with_sympy(model):
    rates, size = generator(model), len(model.states)
    working = [index for index, state in enumerate(model.states) if state.kind != "failed"]
    times = (-rates[working, working]).LUsolve(sympy.ones(len(working), 1))
    balance = rates.T
    balance[size - 1, :] = sympy.ones(1, size)
    shares = balance.LUsolve(sympy.eye(size)[:, size - 1])
    up = sum(
        share for share, state in zip(shares, model.states, strict=True) if state.kind in AVAILABLE_KINDS
    )
    return [sympy.factor(sympy.cancel(entry)) for entry in (times[0], up)]


def timed_baseline(name):
    model = sojourn.load(f"example:{name}")
    seconds, formulas = best(lambda: with_sympy(model), repeats=1)
    return seconds, [str(formula).replace(" ", "") for formula in formulas]


def error(model, formulas):
    solution, known = sojourn.solve(model), parameter_values(model)
    values = [number_of(formula, known) for formula in formulas]
    return f"{worst(values, [solution.mtsf, solution.availability]):.0e}"


def main():
    heading("example", "Sojourn", "SymPy", "times faster", "Sojourn's error", "SymPy's error")
    for name in PAPERS:
        model = sojourn.load(f"example:{name}")
        ours, result = best(partial(sojourn.derive, model), repeats=3)
        our_error = error(model, [result.formulas["mtsf"], result.formulas["availability"]])
        with multiprocessing.Pool(1) as pool:
            try:
                theirs, formulas = pool.apply_async(timed_baseline, [name]).get(PATIENCE)
            except multiprocessing.TimeoutError:
                row(name, duration(ours), f"over {PATIENCE} s", f"over {PATIENCE / ours:.0f}", our_error, "")
            else:
                row(
                    name,
                    duration(ours),
                    duration(theirs),
                    f"{theirs / ours:.2g}",
                    our_error,
                    error(model, formulas),
                )


if __name__ == "__main__":
    main()

"""Numbers for the formulas of a derivation, found by plain integration and not by Sojourn's solver."""

import math
from functools import cache
from itertools import pairwise

import numpy as np
from scipy.integrate import quad, solve_ivp

from sojourn.derivation.expression import Operation, Symbol, parts_of
from sojourn.derivation.notation import Notation
from sojourn.derivation.page import Equation
from sojourn.model.compiled import CompiledModel, number_of, parameter_values
from sojourn.model.distributions.families import make_law

_ELEMENTARY = {"exp": math.exp, "log": math.log, "sqrt": math.sqrt, "abs": abs, "min": min, "max": max}


def formula_values(model, formulas):
    """As a user would: with the model's own formula reader, and the independent parameters alone."""
    known = parameter_values(model)
    return {
        name: math.inf if text == "inf" else float(number_of(text, known)) for name, text in formulas.items()
    }


def _nested(expr):
    yield expr
    for part in expr.parts if isinstance(expr, Operation) else ():
        yield from _nested(part)


class Substitution:
    """Every convolution of a derivation is with an exponential, so the integrals solve linear ODEs."""

    def __init__(self, model, working, horizon=0):
        self.horizon = horizon
        compiled, notation = CompiledModel(model), Notation(model)
        column = compiled.valid_numbers().table[:, 0].tolist()
        self.t, self.parameters, self.symbols = notation.t, parameter_values(model), working.symbols
        used = {transition.activity for transition in model.transitions}
        by_priority = sorted(used - {None}, key=lambda name: (-model.activities[name].priority, name))
        self.laws = {
            (notation.law(name).stem, notation.law(name).sub): make_law(
                model.activities[name].distribution, compiled.fields(name, column)
            )
            for name in by_priority
        }
        equations = [block.sides for block in working.page.blocks if isinstance(block, Equation)]
        self.functions = {}
        for left, *_, right in equations:
            if isinstance(left, Operation) and left.kind == "call":
                self.functions.setdefault(left.parts[0], right)
        self.transform = cache(self._transform)

    def values(self, exprs):
        """Of formulas without t."""
        self._order, self._courses = {}, set()
        for expr in exprs:
            self._collect(expr)
        self._state = self._integrated() if self._order else []
        return [self._value(expr) for expr in exprs]

    def _collect(self, expr):
        for entry in _nested(expr):
            if isinstance(entry, Symbol) and entry in self.symbols and entry not in self._courses:
                self._courses.add(entry)
                self._collect(self.symbols[entry])
            elif isinstance(entry, Symbol) and entry in self.functions and entry not in self._courses:
                if (entry.stem.lower(), entry.sub) not in self.laws:
                    self._courses.add(entry)
                    self._collect(self.functions[entry])
            elif isinstance(entry, Operation) and entry.kind == "integral":
                self._order.setdefault(entry, len(self._order))
            elif isinstance(entry, Operation) and entry.kind == "©":
                for length in range(2, len(entry.parts) + 1):
                    self._order.setdefault(Operation("©", entry.parts[:length]), len(self._order))

    def _integrated(self):
        slopes = []
        for entry in self._order:
            if entry.kind == "integral":
                slopes.append((entry.parts[0], 1, 0))
                continue
            *first, last = entry.parts
            self._time = 0.0
            height, self._time = self._value(last), 1.0
            exponents = [self._value(e.parts[1]) for e in parts_of(last, "product") if _is_exp(e, self.t)]
            slopes.append((Operation("©", tuple(first)) if first[1:] else first[0], height, sum(exponents)))

        def slope(time, state, jumping=None):
            self._time, self._state = time, state
            at = np.array([max(time, 1e-300)])
            self._density = {key: float(key == jumping) + law.pdf(at)[0] for key, law in self.laws.items()}
            self._survival = {
                key: left[key] if law.atoms else law.sf(at)[0] for key, law in self.laws.items()
            }
            return np.array(
                [h * self._value(e) + rate * y for (e, h, rate), y in zip(slopes, state, strict=True)]
            )

        left, state = dict.fromkeys(self.laws, 1.0), np.zeros(len(slopes))
        end = max([entry for law in self.laws.values() if (entry := _end(law)) < math.inf], default=1)
        end = max(end, self.horizon)
        for start, stop in pairwise(
            sorted({0.0, end, *(at for law in self.laws.values() for at in law.breaks)})
        ):
            for key, law in self.laws.items():
                if mass := law.atoms.get(start):
                    state = state + mass * (slope(start, state, key) - slope(start, state))
                    left[key] -= mass
            inside = start + 1e-13 * stop, stop * (1 - 1e-13)
            state = solve_ivp(slope, inside, state, "DOP853", rtol=1e-10, atol=1e-13).y[:, -1]
        return state

    def _transform(self, key, order, point):
        law = self.laws[key]
        if law.atoms:
            return sum(mass * (-at) ** order * math.exp(-point * at) for at, mass in law.atoms.items())

        def integrand(t):
            return (-t) ** order * math.exp(-point * t) * law.pdf(np.array([t]))[0]

        edges = sorted({0, *law.breaks, *(law.moments()[0] * 4.0**k for k in range(-2, 3)), math.inf})
        return sum(quad(integrand, *ends, epsabs=1e-14, epsrel=1e-12)[0] for ends in pairwise(edges))

    def _value(self, expr):
        if isinstance(expr, Symbol):
            if expr.typed:
                return float(self.parameters[expr.typed])
            return self._time if expr == self.t else self._value(self.symbols[expr])
        if not isinstance(expr, Operation):
            return expr
        if expr.kind in ("integral", "©"):
            return self._state[self._order[expr]]
        if expr.kind == "call":
            return self._call(expr.parts[0], [self._value(part) for part in expr.parts[1:]])
        parts = [self._value(part) for part in expr.parts]
        if expr.kind == "quotient":
            return parts[0] / parts[1] if parts[1] else float(parts[0]) * math.inf
        if expr.kind == "power":
            return parts[0] ** parts[1]
        return (
            -parts[0] if expr.kind == "negative" else sum(parts) if expr.kind == "sum" else math.prod(parts)
        )

    def _call(self, function, arguments):
        key = function.stem.lower(), function.sub
        if function.stem in _ELEMENTARY:
            return _ELEMENTARY[function.stem](*arguments)
        if key not in self.laws:
            return self._value(self.functions[function])
        if function.sup:
            order = int(function.sup[2:-1]) if "(" in function.sup else function.sup.count("′")
            return self.transform(key, order, arguments[0])
        return (self._survival if function.accent else self._density)[key]


def _is_exp(expr, t):
    return isinstance(expr, Operation) and expr.parts[0] == Symbol("exp") and t in _nested(expr)


def _end(law):
    end = law.moments()[0] + 1e-9
    while end < math.inf and law.sf(np.array([end]))[0] > 1e-14:
        end *= 1.5
    return end

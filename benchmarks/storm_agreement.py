"""Storm, reading the PRISM export of each example, gives Sojourn's numbers.

Every measure is checked through the property that the exported file itself names for it. An example
with general times is first made Markov: each activity becomes exponential with the same mean.
"""

import re
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

import stormpy

from sojourn.files.models import examples, load
from sojourn.files.prism import prism_text
from sojourn.model.compiled import CompiledModel
from sojourn.model.distributions.families import make_law
from sojourn.model.model import Activity, Model, State, Transition, measure_names
from sojourn.model.system.diagram import diagram_of
from sojourn.solver.long_run import solve
from sojourn.solver.measures import Measures

AGREEMENT = 1e-8
QUERY = re.compile(r'(?:S|R\{"\w+"\})=\? \[[^\]]*\]')


def markov(model: Model) -> Model:
    compiled = CompiledModel(model)
    numbers = compiled.valid_numbers().table[:, 0]
    general = {
        name: Activity(
            "exponential",
            {"rate": 1 / make_law(entry.distribution, compiled.fields(name, numbers)).moments()[0]},
        )
        for name, entry in model.activities.items()
        if entry.distribution != "exponential"
    }
    return replace(model, activities={**model.activities, **general})


def awkward() -> Model:
    """Names that PRISM reserves or cannot spell, every function, a loop, parallel arrows and a zero rate."""
    return Model(
        states=(
            State("in service", tags=("init",)),
            State("α", "degraded", tags=("up",)),
            State("F", "failed"),
        ),
        transitions=(
            Transition("in service", "α", "λ1*sqrt(2)", tags=("visit", "rate")),
            Transition("in service", "α", "1/8", probability="abs(-0.5)", tags=("visit",)),
            Transition("α", "α", "min(S, 3, 4)", tags=("rate",)),
            Transition("α", "F", "exp(-s)^2"),
            Transition("α", "in service", "max(log(S), 0.1) - -1"),
            Transition("F", "in service", "lambda1"),
            Transition("F", "α", 0),
        ),
        parameters={"λ1": "lambda1/4", "lambda1": 2, "S": 5, "s": 0.5},
        measures={
            "B": "time(up) + time(in service)",
            "V": "count(visit)",
            "profit": "S*B - V/2 - count(rate)",
        },
    )


def parsed(text: str) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.prism")
        path.write_text(text, encoding="utf-8")
        return stormpy.parse_prism_program(path, prism_compatibility=True, simplify=False)


def storm_values(model: Model) -> dict[str, float]:
    text = prism_text(model)
    program = parsed(text)
    chain = stormpy.build_model(program)

    def answer(query: re.Match[str]) -> str:
        asked = stormpy.parse_property(query[0], program)
        result = stormpy.model_checking(chain, asked, environment=stormpy.environments.exact())
        return repr(float(result[chain.initial_states[0]]))

    def value(expression: str) -> float:
        if QUERY.fullmatch(expression):
            return float(QUERY.sub(answer, expression))
        # Storm takes one query at a time, so it does the arithmetic between them as a constant.
        extended = parsed(f"{text}\nconst double asked = {QUERY.sub(answer, expression)};")
        return float(extended.substitute_constants().get_constant("asked").definition.evaluate_as_double())

    properties = dict(re.findall(r"^// ([^:\n]+): (.*)$", text.partition("// Properties:")[2], re.MULTILINE))
    return {name: value(properties[name]) for name in measure_names(model)}


def main() -> None:
    stormpy.developer.set_log_level(stormpy.developer.LogLevel.ERR)
    models = {name: load(f"example:{name}") for name in examples()} | {
        "awkward names and formulas": awkward()
    }
    print("| model | states | values compared | largest relative difference |\n|---|---|---|---|")
    worst = 0.0
    for name, given in models.items():
        if given.phases or any(Measures(given, [measure]).questions for measure in given.measures):
            continue  # PRISM cannot hold these.
        model = markov(diagram_of(given))
        ours, theirs = solve(model), storm_values(model)
        largest = max(
            0 if ours[key] == value else abs(value / ours[key] - 1) for key, value in theirs.items()
        )
        worst = max(worst, largest)
        shown = name if model == given else f"{name} (made exponential)"
        print(f"| {shown} | {len(model.states)} | {len(theirs)} | {largest:.0e} |")
    if not worst < AGREEMENT:
        raise SystemExit(f"Storm differs by more than {AGREEMENT:g}.")


if __name__ == "__main__":
    main()

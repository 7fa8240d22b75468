"""What a report says, whatever form it is written in: results and conclusions, then what they rest on."""

import math
from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial

from sojourn.derivation.page import Block, Equation, Grid, Page, Phrase, Picture, worded
from sojourn.derivation.typeset.layout import equation_row, is_short, width
from sojourn.derivation.working import work_out
from sojourn.model.errors import ModelError
from sojourn.model.model import Model, all_measure_names
from sojourn.model.progress import Progress, part_of
from sojourn.model.system.size import TooManyStates
from sojourn.present.checking import HOURS_A_YEAR, has_yearly_down_time
from sojourn.present.diagram.export import diagram_bytes
from sojourn.present.diagram.layout import DRAWABLE_STATES, is_drawable
from sojourn.present.diagram.system_drawing import drawing_of
from sojourn.present.figures.export import figure_bytes
from sojourn.present.figures.outcome import Outcome
from sojourn.present.figures.saved import run_saved_study
from sojourn.present.figures.wording import details_of, quantity, symbol, times_ten
from sojourn.present.report.inputs import list_inputs
from sojourn.present.results import accuracy_text, result_text
from sojourn.solver.long_run import solve_fully
from sojourn.solver.results import Solution
from sojourn.solver.simulation.engine import Effort

_MOST_STATES_LISTED = 500
_WIDEST_SHARED_LINE = 58


def report_title(model: Model) -> str:
    return model.title.strip() or "Reliability model"


def report_page(model: Model, extensions: Collection[str], progress: Progress) -> Page:
    """With each picture in each of the formats `extensions`.

    Raises `ModelError` if the model has mistakes. A study that fails is reported in its place.
    """
    solution = solve_fully(model, Effort(), part_of(progress, 0, 0.2))
    derivation = work_out(model, part_of(progress, 0.2, 0.4)).page
    page, body = Page(), Page()
    body.heading("The model")
    _diagram(body, model, extensions)
    list_inputs(body, model)
    if 0 < len(solution.probabilities) <= _MOST_STATES_LISTED:
        shares = [[state, _number(solution, share)] for state, share in solution.probabilities.items()]
        body.grid("The share of time in each state", ["State", "Long-run probability"], shares)
    body.extend(derivation)
    findings = _studies(body, model, extensions, part_of(progress, 0.4, 1))

    page.heading(report_title(model), 0)
    for paragraph in filter(str.strip, model.description.splitlines()):
        page.say(*worded(paragraph))
    _results(page, model, solution)
    page.heading("Conclusions")
    for phrase in ([_summary(model, solution)], *findings):
        page.say(*phrase)
    page.extend(body)
    page.blocks = _numbered(page.blocks)
    return page


def run_studies(model: Model, progress: Progress) -> dict[str, Outcome | ModelError]:
    """Each saved study's outcome, or why it has none."""
    outcomes: dict[str, Outcome | ModelError] = {}
    for place, name in enumerate(model.studies):
        share = part_of(progress, place / len(model.studies), (place + 1) / len(model.studies))
        try:
            outcomes[name] = run_saved_study(model, name, progress=share)
        except ModelError as error:
            outcomes[name] = ModelError(f"The study '{name}' could not be run. {error}")
    return outcomes


def _number(solution: Solution, number: float, name: str = "") -> str:
    digits, _, exponent = (text := result_text(solution, number, name)).partition("e")
    return times_ten(digits, int(exponent)) if math.isfinite(number) and exponent else text


def _results(page: Page, model: Model, solution: Solution) -> None:
    page.heading("Results")
    rows: list[list[str | Phrase]] = []
    for name in all_measure_names(model):
        details, value = details_of(model, name), _number(solution, solution[name], name)
        interval = " to ".join(_number(solution, end) for end in solution.intervals.get(name, ()))
        rows.append([worded(symbol(name)), value, interval, details.unit, worded(details.description)])
    if has_yearly_down_time(model):
        down = [solution["unavailability"], *solution.intervals.get("unavailability", ())]
        value, *ends = (_number(solution, HOURS_A_YEAR * share, "unavailability") for share in down)
        rows.append(["down time a year", value, " to ".join(ends), "h", ""])
    page.grid("The measures", ["Measure", "Value", "95% interval", "Unit", "Meaning"], rows)
    page.say(accuracy_text(solution))
    for note in solution.notes:
        page.note(note)


def _summary(model: Model, solution: Solution) -> str:
    def told(name: str) -> str:
        ends = solution.intervals.get(name, ())
        if ends and ends[0] < ends[1]:
            return (
                f"between {_number(solution, ends[0])} and {_number(solution, ends[1])}, with 95% confidence"
            )
        digits = max(2, min(6, int(-math.log10(solution.errors.get(name, solution.error) or 1e-6))))
        return quantity(model, name, solution[name], 6 if solution.intervals else digits)

    sentences = [f"The mean time to system failure is {told('mtsf')}."]
    for name in ["availability", *(name for name in ("profit", "cost") if name in model.measures)]:
        sentences.append(f"The {name} is {told(name)}{' in the long run' * (name == 'availability')}.")
    return " ".join(sentences)


def _figure(
    page: Page, name: str, caption: str, draw: Callable[[str], bytes], extensions: Collection[str]
) -> int:
    """Returns its number."""
    number = 1 + sum(isinstance(block, Picture) for block in page.blocks)
    page.blocks.append(Picture(name, {form: draw(form) for form in extensions}, worded(caption), number))
    return number


def _diagram(page: Page, model: Model, extensions: Collection[str]) -> None:
    try:
        if is_drawable(drawing := drawing_of(model, most=DRAWABLE_STATES)):
            _figure(page, "diagram", "State transition diagram", partial(diagram_bytes, model), extensions)
        else:
            page.say(f"With {len(drawing.states):,} states, the diagram is too large to draw.")
    except TooManyStates:
        page.say("The system has too many states to draw.")
    except ModelError as error:
        page.note(f"The diagram is left out. {error}")


def _studies(page: Page, model: Model, extensions: Collection[str], progress: Progress) -> list[Phrase]:
    """Adds the figures, and returns what each shows. A warning stays with the finding that it bears on."""
    findings: list[Phrase] = []
    outcomes = run_studies(model, part_of(progress, 0, 0.7))
    if any(isinstance(outcome, Outcome) for outcome in outcomes.values()):
        page.heading("Studies")
    for place, (name, outcome) in enumerate(outcomes.items(), 1):
        progress(0.7 + 0.3 * place / len(outcomes))
        try:
            if isinstance(outcome, ModelError):
                raise outcome
            number = _figure(page, f"study-{place}", name, partial(figure_bytes, outcome.draw), extensions)
            lead, notes = [f"Figure {number}, “{name}”:", *outcome.sentences], outcome.notes
        except ModelError as error:
            lead, notes = [], [str(error)]
        findings.append(worded(" ".join([*lead, *notes])))
        page.notes += notes
    return findings


def _numbered(blocks: list[Block]) -> list[Block]:
    """Short equations share a line and its number, as they do in papers."""
    numbered: list[Block] = []
    equations = tables = 0
    for block in blocks:
        if isinstance(block, Equation):
            if isinstance(last := numbered[-1], Equation) and is_short(equation_row(block)):
                joined = replace(last, beside=(*last.beside, block.sides))
                if (
                    is_short(equation_row(Equation(last.sides)))
                    and width(equation_row(joined)) <= _WIDEST_SHARED_LINE
                ):
                    numbered[-1] = joined
                    continue
            block = replace(block, number=(equations := equations + 1))
        elif isinstance(block, Grid):
            block = replace(block, number=(tables := tables + 1))
        numbered.append(block)
    return numbered

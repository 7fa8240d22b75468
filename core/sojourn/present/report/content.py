"""What a report says, whatever form it is written in."""

from sojourn.derivation.expression import from_value, named
from sojourn.derivation.opening_sections import distribution
from sojourn.derivation.page import Page, Phrase, Picture
from sojourn.derivation.working import work_out
from sojourn.model.compiled import parameter_values
from sojourn.model.errors import ModelError
from sojourn.model.model import Details, Model, measure_names
from sojourn.model.names import shown
from sojourn.model.progress import Progress, part_of
from sojourn.present.diagram.export import diagram_bytes
from sojourn.present.diagram.layout import is_drawable
from sojourn.present.figures.export import figure_bytes
from sojourn.present.figures.saved import run_saved_study
from sojourn.present.results import accuracy_text, result_text
from sojourn.present.table import number_text
from sojourn.solver.long_run import solve
from sojourn.solver.results import Solution

_MOST_STATES_LISTED = 500


def report_title(model: Model) -> str:
    return model.title.strip() or "Reliability model"


def report_page(model: Model, picture_extension: str, progress: Progress) -> Page:
    """Raises `ModelError` if the model has mistakes. A study that fails is reported in its place."""
    solution = solve(model, progress=part_of(progress, 0, 0.2))
    derivation = work_out(model, part_of(progress, 0.2, 0.4)).page
    page = Page()
    page.heading(report_title(model), 0)
    for paragraph in filter(str.strip, model.description.splitlines()):
        page.say(paragraph)
    _diagram(page, model, picture_extension)
    _parameters(page, model)
    page.blocks += derivation.blocks
    page.notes += derivation.notes
    _results(page, model, solution)
    _studies(page, model, picture_extension, part_of(progress, 0.5, 1))
    return page


def _diagram(page: Page, model: Model, extension: str) -> None:
    page.heading("Diagram")
    if not is_drawable(model):
        page.say(f"With {len(model.states):,} states, the diagram is too large to draw.")
        return
    try:
        page.blocks.append(
            Picture(f"diagram{extension}", diagram_bytes(model, extension), "State transition diagram")
        )
    except ModelError as error:
        page.note(f"The diagram is left out. {error}")


def _parameters(page: Page, model: Model) -> None:
    if model.parameters or model.activities:
        page.heading("Parameters")
    values = parameter_values(model)
    rows: list[list[Phrase]] = []
    for name, value in model.parameters.items():
        details, number = model.details.get(name, Details()), number_text(float(values[name]), 12)
        formula = from_value(value)
        definition = [] if isinstance(value, int | float) or isinstance(formula, float) else [formula, " = "]

        symbol = [named(name)] if shown(name) != name or len(name) == 1 else []
        rows.append([name, symbol, [*definition, number], details.unit, details.description])
    page.grid(["Name", "Symbol", "Value", "Unit", "Meaning"], rows)
    page.grid(
        ["Activity", "Distribution of its duration", "Priority"],
        [
            [name, distribution(activity), str(activity.priority or "")]
            for name, activity in model.activities.items()
        ],
    )
    if model.time_unit:
        page.say(f"The unit of time is {model.time_unit}.")


def _results(page: Page, model: Model, solution: Solution) -> None:
    page.heading("Results")
    page.say(accuracy_text(solution))
    for note in solution.notes:
        page.note(note)
    rows = []
    for name in measure_names(model):
        details = model.details.get(name, Details())
        interval = " to ".join(result_text(solution, end) for end in solution.intervals.get(name, ()))
        unit = details.unit or model.time_unit * (name == "mtsf")
        title = "MTSF" if name == "mtsf" else name
        rows.append([title, result_text(solution, solution[name]), interval, unit, details.description])
    page.grid(["Measure", "Value", "95% interval", "Unit", "Meaning"], rows)
    if len(model.states) <= _MOST_STATES_LISTED:
        shares = [[state, result_text(solution, share)] for state, share in solution.probabilities.items()]
        page.grid(["State", "Long-run probability"], shares)


def _studies(page: Page, model: Model, extension: str, progress: Progress) -> None:
    if model.studies:
        page.heading("Studies")
    for place, name in enumerate(model.studies):
        page.heading(name, 2)
        share = part_of(progress, place / len(model.studies), (place + 1) / len(model.studies))
        try:
            outcome = run_saved_study(model, name, progress=share)
            content = figure_bytes(outcome.draw, extension)
        except ModelError as error:
            page.note(f"The study '{name}' could not be run. {error}")
            continue
        page.blocks.append(Picture(f"study-{place + 1}{extension}", content, name))
        for sentence in outcome.sentences:
            page.say(sentence)
        for note in outcome.notes:
            page.note(note)

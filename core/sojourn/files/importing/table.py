"""A model from the sheets of a transition table or a rate matrix."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from unicodedata import normalize

from sojourn.editing.definition_text import read_value
from sojourn.files.importing.assembly import Assembly
from sojourn.files.importing.blocks import Record, read_blocks
from sojourn.files.importing.rate_matrix import Matrix, find_matrix
from sojourn.files.sheets.opening import several_sheets
from sojourn.files.sheets.sheet import Sheet, SheetCell
from sojourn.model.compiled import CompiledModel
from sojourn.model.errors import Diagnostic, ModelError, did_you_mean
from sojourn.model.formula.expression import names_in
from sojourn.model.model import STANDARD_MEASURES, Model, all_measure_names, diagram_values
from sojourn.model.names import listed


@dataclass(frozen=True)
class Imported:
    """A model that may still lack values. `cells` tell where its parts and the names it uses stand."""

    model: Model
    notes: Sequence[str]
    cells: Mapping[tuple[str, str | int | None], SheetCell]
    first_uses: Mapping[str, SheetCell]

    @property
    def undefined(self) -> list[str]:
        known = {*self.model.parameters, *all_measure_names(self.model)}
        # A rate of 1/mtbf needs a parameter, whatever the name means in a measure.
        in_diagram = {name for value in diagram_values(self.model) for name in names_in(value)}
        known -= in_diagram.intersection(STANDARD_MEASURES).difference(self.model.parameters)
        return [name for name in self.first_uses if name not in known]

    @property
    def summary(self) -> str:
        states, arrows = len(self.model.states), len(self.model.transitions)
        counts = f"{states:,} state{'s' * (states != 1)} and {arrows:,} transition{'s' * (arrows != 1)}"
        return f"Read {counts}. The system starts in {listed(self.model.initial_chances, 'or')}."

    def with_values(self, texts: Mapping[str, str]) -> "Imported":
        known, values = [*self.model.parameters, *self.undefined], {}
        for name, text in _composed(texts).items():
            if name not in known:
                raise ModelError(f"The table has no parameter '{name}'.{did_you_mean(name, known)}")
            try:
                values[name] = read_value(text)
            except ModelError as error:
                raise ModelError(f"Parameter {name}: {error}") from error
        return replace(self, model=replace(self.model, parameters={**self.model.parameters, **values}))

    def with_kinds(self, kinds: Mapping[str, str]) -> "Imported":
        kinds = _composed(kinds)
        for name in kinds.keys() - self.model.state_index.keys():
            raise ModelError(f"The table has no state '{name}'.{did_you_mean(name, self.model.state_index)}")
        states = tuple(
            state._replace(kind=kinds[state.id]) if state.id in kinds else state
            for state in self.model.states
        )
        return replace(self, model=replace(self.model, states=states))

    def with_initial(self, state: str | None) -> "Imported":
        return (
            self if state is None else replace(self, model=self.model.with_initial(normalize("NFC", state)))
        )

    def errors(self) -> list[Diagnostic]:
        """What keeps the model from being solved, each with its place in the table."""
        if self.undefined:
            return [Diagnostic(self._lacks_value(name), "parameter", name) for name in self.undefined[:20]]
        try:
            CompiledModel(self.model).valid_numbers()
        except ModelError as error:
            return [self._placed(diagnostic) for diagnostic in error.diagnostics]
        return []

    def _lacks_value(self, name: str) -> str:
        hint = did_you_mean(name, self.model.parameters)
        advice = f"If it is a parameter, give --set {name}=VALUE."
        return self.first_uses[name].about(f"uses the name '{name}', which has no value.{hint} {advice}")

    def _placed(self, diagnostic: Diagnostic) -> Diagnostic:
        cell = self.cells.get((diagnostic.part, diagnostic.key))
        return (
            diagnostic if cell is None else replace(diagnostic, message=f"{cell.place}: {diagnostic.message}")
        )


def _composed(values: Mapping[str, str]) -> dict[str, str]:
    """Names in the Unicode form that the table's have."""
    return {normalize("NFC", name): value for name, value in values.items()}


def read_table(sheets: Sequence[Sheet], decimal: str | None = None) -> Imported:
    """The blocks may be spread over the sheets, but only one may hold transitions."""
    notes: list[str] = []
    records: dict[str, list[Record]] = {}
    matrix: Matrix | None = None
    holding = []
    for sheet in sheets:
        notes += sheet.notes
        blocks = read_blocks(sheet, notes)
        rates = None if "transition" in blocks.records else find_matrix(sheet, blocks.rest, notes)
        if rates or "transition" in blocks.records:
            holding.append(sheet)
        elif not blocks.records:
            notes.append(f"Sheet '{sheet.name}' holds no part of a model, and was left out.")
        matrix = matrix or rates
        for part, rows in blocks.records.items():
            records.setdefault(part, []).extend(rows)
    if len(holding) > 1:
        raise several_sheets(holding, "transitions")
    if not holding:
        raise ModelError(
            "This is neither a transition table (a header with the columns from, to and rate) "
            "nor a square rate matrix (the same states across and down)."
        )
    if holding[0].code_page:
        notes.append(holding[0].encoding_hint)
    assembly = Assembly(records, matrix, holding[0].delimiter, decimal, notes)
    return Imported(assembly.model(), notes, assembly.cells, assembly.values.first_uses)

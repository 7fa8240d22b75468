"""The diagram that the canvas and the inspector work on."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from sojourn.model.errors import ModelError
from sojourn.model.model import Model
from sojourn_gui.document import Document, Selection

_MOST_READABLE = 60


class Picking(NamedTuple):
    """While it lasts, a click on the canvas goes to `clicked` and edits nothing."""

    prompt: str
    clicked: Callable[[Selection], None]
    ended: Callable[[bool], None]
    """Told whether the user accepted."""


class Stage(Document):
    """A drawn model as it is. Of a described system: the diagram that follows from it, which cannot be
    edited, or the diagram of the kind of unit numbered `unit`, whose edits go back into the description."""

    mode_changed = Signal()

    def __init__(self, source: Document, parent: QObject | None = None) -> None:
        super().__init__(parent=parent)
        self.source, self.undo_stack = source, source.undo_stack
        self.unit: int | None = None
        self.picking: Picking | None = None
        self.key: Mapping[str, str] = {}
        """The meaning of each sign in the labels."""
        self.fault = ""
        """Why a system has no diagram."""
        self.too_large = False
        self._expansion: object = None
        self._wanted: Selection | None = None
        source.changed.connect(self._follow)
        source.selection_changed.connect(self._follow_selection)
        source.replaced.connect(self._start_afresh)
        self._follow()

    @property
    def derived(self) -> bool:
        return self.source.model.system is not None and self.unit is None

    @property
    def editable(self) -> bool:
        return not (self.derived or self.picking)

    def edit(
        self, model: Model, text: str, *, select: Selection | None = None, merge: object | None = None
    ) -> None:
        if self.unit is not None:
            from sojourn.editing.system_edits import with_unit_drawing

            self._wanted = select
            self.source.edit(with_unit_drawing(self.source.model, self.unit, model), text, merge=merge)
            self._wanted = None
        elif not self.derived:
            self.source.edit(model, text, select=select, merge=merge)

    def select(self, selection: Selection) -> None:
        self.source.select(selection if self.source.model.system is None else Selection())
        self.show(self.model, selection)

    def reset(self, model: Model) -> None:
        self.source.reset(model)

    def open_unit(self, unit: int | None) -> None:
        self.stop_picking()
        self.source.select(Selection())
        self.unit, self._wanted = unit, Selection()
        self._follow()
        self._wanted = None
        self.replaced.emit()

    def start_picking(self, picking: Picking) -> None:
        self.stop_picking()
        self.picking = picking
        self.select(Selection())
        self.mode_changed.emit()

    def stop_picking(self, accepted: bool = False) -> None:
        if picking := self.picking:
            self.picking = None
            picking.ended(accepted)
            self.select(Selection())
            self.mode_changed.emit()

    def _start_afresh(self) -> None:
        self.open_unit(None)

    def _follow_selection(self) -> None:
        if self.source.model.system is None or self.source.selection != Selection():
            self.show(self.model, self.source.selection)

    def _follow(self) -> None:
        model, before = self.source.model, self.model
        units = model.system.units if model.system else ()
        if self.unit is not None and (self.unit >= len(units) or units[self.unit].is_simple):
            self.unit, self._wanted = None, None
        self.key, self.fault, self.too_large = {}, "", False
        if model.system is None:
            shown, selection = model, self.source.selection
        elif self.unit is None:
            shown = self._derived_diagram(model)
            selection = self.selection if shown.states == before.states else Selection()
        else:
            from sojourn.editing.system_edits import unit_drawing
            from sojourn.present.diagram.layout import with_positions

            shown, selection = with_positions(unit_drawing(model, self.unit)), self._wanted or self.selection
        if (shown.states, shown.transitions) != (before.states, before.transitions):
            self.stop_picking()
        self.show(shown, selection)
        self.mode_changed.emit()

    def _derived_diagram(self, model: Model) -> Model:
        from sojourn.model.system.diagram import as_diagram, expansion_of
        from sojourn.model.system.size import TooManyStates
        from sojourn.present.diagram.system_drawing import drawing_of

        try:
            expansion = expansion_of(model, most=_MOST_READABLE)
        except ModelError as error:
            self.too_large = isinstance(error, TooManyStates)
            self.fault = "" if self.too_large else error.diagnostics[0].message
            self._expansion = None
            return Model()
        self.key = expansion.key
        if self._expansion == (expansion, self.model.states):
            return replace(as_diagram(model, expansion), states=self.model.states)
        drawing = drawing_of(model)
        self._expansion = expansion, drawing.states
        return drawing

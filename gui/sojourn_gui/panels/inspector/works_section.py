"""When a described system works: chosen from lists, drawn as a block diagram, or typed."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QCheckBox, QMenu, QVBoxLayout, QWidget

from sojourn.editing.structure_tree import Gate, Leaf, read_tree, tree_text
from sojourn.editing.system_edits import change_system, system_of
from sojourn.model.system.structure import whole_parameters
from sojourn_gui.document import Document
from sojourn_gui.panels.inspector.block_diagram import BlockDiagram
from sojourn_gui.panels.inspector.section import Section
from sojourn_gui.widgets.controls import Choice, button, clear, literal, row

_INDENT = 12
_MOST_ROWS = 30
_Put = Callable[..., None]
"""Puts these parts, or none, in place of one."""


class WorksSection(Section):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.heading.setText("The system works when")
        self.rows, self.blocks = QVBoxLayout(), BlockDiagram()
        self.rows.setSpacing(2)
        self.column.insertLayout(2, self.rows)
        self.column.insertWidget(3, self.blocks)
        tip = "A unit's name is the number in service, as in pump >= 2 and valve"
        self.works = self.add_field("Or type it", partial(self._type, "works"), tip)
        self.full = self.add_field("In full when", partial(self._type, "full"), "Otherwise it is degraded.")
        self.rests = QCheckBox("Units rest while it is failed")
        self.rests.clicked.connect(lambda rests: self._type("while_failed", "stop" if rests else "run"))
        self.column.addLayout(row(self.rests, None, self.more))
        self._built: object = None

    def applies(self) -> bool:
        return bool(system_of(self.model).units)

    def fill(self) -> None:
        system = system_of(self.model)
        for field, condition in ((self.works, system.works), (self.full, system.full)):
            field.set_names([*system.kind_names, *self.model.parameters])
            field.show_text("" if condition is None else str(condition))
        self.show_seldom(self.full)
        self.rests.setChecked(system.while_failed == "stop")
        tree = read_tree(system.works, system.kind_names)
        self.blocks.show_tree(tree, {kind.name: kind.count for kind in system.units})
        if (
            wanted := (
                tree,
                system.kind_names,
                [kind.count for kind in system.units],
                whole_parameters(self.model),
            )
        ) != self._built:
            self._built = wanted
            clear(self.rows)
            if tree:
                self._add_gate(tree, 0, lambda *parts: self._type("works", tree_text(Gate("all", parts))))

    def _add_gate(self, gate: Gate, depth: int, put: _Put) -> None:
        def put_part(at: int, *parts: Gate | Leaf) -> None:
            put(gate.with_part(at, *parts))

        kinds = system_of(self.model).kind_names
        if len(gate.parts) != 1 or len(kinds) > 1:
            options: dict[object, str] = {
                "all": "all of",
                "any": "any of",
                **{k: f"at least {k} of" for k in range(2, len(gate.parts))},
            }
            choice = Choice(
                options, "any" if gate.needed == 1 else gate.needed, "How many of these are needed"
            )
            choice.chosen.connect(lambda needed: put(gate._replace(needed=needed)))
            menu = QMenu(choice)
            for kind in kinds:
                menu.addAction(literal(kind), partial(put_part, len(gate.parts), Leaf(kind, 1)))
            inner = Gate(
                "any" if gate.needed == "all" else "all", tuple(Leaf(kind, 1) for kind in kinds[-2:])
            )
            menu.addAction("A group", partial(put_part, len(gate.parts), inner)).setEnabled(len(kinds) > 1)
            self._add_row(
                depth, put if depth else None, choice, button("", menu, icon="add", tip="Add to these")
            )
            depth += 1
        for at, part in enumerate(gate.parts):
            if isinstance(part, Gate):
                self._add_gate(part, depth, partial(put_part, at))
            else:
                self._add_leaf(part, depth, partial(put_part, at))

    def _add_leaf(self, leaf: Leaf, depth: int, put: _Put) -> None:
        numbers = dict.fromkeys([*range(1, 10), *whole_parameters(self.model), leaf.least])
        least = Choice(
            {number: f"at least {number}" for number in numbers}, leaf.least, "How many must be in service"
        )
        kind = Choice({name: name for name in system_of(self.model).kind_names}, leaf.kind, "Kind of unit")
        least.chosen.connect(lambda number: put(leaf._replace(least=number)))
        kind.chosen.connect(lambda name: put(leaf._replace(kind=name)))
        self._add_row(depth, put if depth else None, least, kind)

    def _add_row(self, depth: int, put: _Put | None, *widgets: QWidget) -> None:
        if self.rows.count() < _MOST_ROWS:
            removers = [button("", put, icon="close", tip="Leave this out")] if put else []
            self.rows.addWidget(line := QWidget())
            line.setLayout(layout := row(*widgets, *removers))
            layout.setContentsMargins(depth * _INDENT, 0, 0, 0)

    def _type(self, key: str, text: str) -> None:
        self.change("Change condition", lambda: change_system(self.model, **{key: text or None}))

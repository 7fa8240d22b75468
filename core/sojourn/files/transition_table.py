"""The model as a table for a spreadsheet: the transitions, then a block for each other part."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

from sojourn.model.formula.expression import FormulaError, Number, Value, parse
from sojourn.model.model import Details, Model, Phase
from sojourn.model.system.diagram import diagram_of

TableCell = str | float | None

_LIST_ITEM = re.compile(r'"((?:[^"]|"")*)"|([^,;\s][^,;]*)')


def transition_table(model: Model) -> tuple[list[str], list[list[TableCell]]]:
    """The columns and rows, which `importing.table` reads back. An empty row stands between two blocks."""
    model = diagram_of(model)
    transitions = [
        {"from": t.source, "to": t.target, "rate": _cell(t.rate), "activity": t.activity}
        | {"probability": _cell(t.probability), "tags": _joined(t.tags), "restart": _joined(t.restart)}
        for t in model.transitions
    ]
    chances = model.initial if isinstance(model.initial, Mapping) else {}
    states = [
        {"state": state.id, "kind": state.kind, "label": state.label, "tags": _joined(state.tags)}
        | dict(zip("xy", state.position or (), strict=False))
        | {"initial chance": _cell(chances.get(state.id))}
        for state in model.states
    ]
    activities = [
        {"activity": name, "distribution": activity.distribution}
        | {field: _cell(content) for field, content in activity.fields.items()}
        | {
            "delay": _cell(activity.delay),
            "initial age": _cell(activity.initial_age),
            "priority": activity.priority or None,
        }
        for name, activity in model.activities.items()
    ]
    settings = {
        "initial": None if chances else model.initial_state,
        "title": model.title,
        "time_unit": model.time_unit,
        "description": model.description,
    }
    blocks: list[list[list[TableCell]]] = [
        _block(("from", "to", "rate"), transitions),
        _block(("state", "kind"), states),
        _block(("activity", "distribution"), activities),
        [
            ["state", "activity", "speed"],
            *([s.id, clock, _cell(x)] for s in model.states for clock, x in s.speed),
        ],
        *_phase_blocks(model.phases),
        _definitions(model, "parameter", "value", model.parameters),
        _definitions(model, "measure", "formula", model.measures),
        _block(("setting", "value"), [{"setting": k, "value": v} for k, v in settings.items() if v]),
    ]
    rows = blocks[0] + [row for block in blocks[1:] if len(block) > 1 for row in ([], *block)]
    width = max(map(len, rows))
    header, *body = [row + [None] * (width - len(row)) for row in rows]
    return [str(name or "") for name in header], body


def _block(always: Sequence[str], records: Sequence[Mapping[str, Any]]) -> list[list[TableCell]]:
    """A header and rows, without the optional columns that nothing uses."""
    names = dict.fromkeys([*always, *(name for record in records for name in record)])
    used = [n for n in names if n in always or any(r.get(n) not in (None, "") for r in records)]
    return [[*used], *([record.get(name) for name in used] for record in records)]


def _phase_blocks(phases: Sequence[Phase]) -> list[list[list[TableCell]]]:
    kinds: list[list[TableCell]] = [[p.name, state, kind] for p in phases for state, kind in p.kinds.items()]
    return [
        [["phase", "duration"], *([phase.name, _cell(phase.duration)] for phase in phases)],
        [
            ["phase", "parameter", "value"],
            *([p.name, name, _cell(x)] for p in phases for name, x in p.parameters.items()),
        ],
        [["phase", "state", "kind"], *kinds],
    ]


def _definitions(model: Model, part: str, column: str, values: Mapping[str, Value]) -> list[list[TableCell]]:
    records = []
    for name, value in values.items():
        details = model.details.get(name, Details())
        records.append(
            {part: name, column: _cell(value), "unit": details.unit, "description": details.description}
        )
    return _block((part, column), records)


def _cell(content: Value | tuple[Value, ...] | None) -> TableCell:
    if isinstance(content, tuple):
        return "; ".join(map(str, content))
    if isinstance(content, str):
        # A formula that is only a number must get the table's decimal mark like any other.
        with suppress(FormulaError):
            if isinstance(node := parse(content), Number):
                return node.value
    return content


def _joined(names: Iterable[str]) -> str:
    return ", ".join('"' + n.replace('"', '""') + '"' if re.search('[,;"]', n) else n for n in names)


def split_names(cell: str) -> tuple[str, ...]:
    """The tags or clocks in a cell: parted by commas or semicolons, and in quotes if they hold one."""
    return tuple(bare.strip() or quoted.replace('""', '"') for quoted, bare in _LIST_ITEM.findall(cell))

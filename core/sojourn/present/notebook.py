"""Models and results as HTML, for a notebook."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import fields, is_dataclass
from html import escape
from itertools import islice
from typing import Any

import numpy as np

from sojourn.derivation.derive import Derivation
from sojourn.derivation.typeset.html import svg_image
from sojourn.model.errors import ModelError
from sojourn.model.model import Model
from sojourn.present.diagram.export import diagram_bytes
from sojourn.present.diagram.system_drawing import drawing_of
from sojourn.present.results import accuracy_text, result_text
from sojourn.present.table import number_text
from sojourn.solver.results import Solution

_MOST_ROWS, _MOST_DRAWN = 30, 200


def as_html(subject: Any) -> str:
    if isinstance(subject, Model):
        return f"<b>{escape(subject.title)}</b>{_diagram(subject)}{_table(subject.parameters.items())}"
    if isinstance(subject, Derivation):
        return _table(subject.formulas.items()) + _paragraphs(subject.notes)
    if isinstance(subject, Solution):
        return _table(_measures(subject)) + _paragraphs([accuracy_text(subject), *subject.notes])
    return _table(_entries(subject)) + _paragraphs(subject.notes)


def _diagram(model: Model) -> str:
    try:
        drawing_of(model, most=_MOST_DRAWN)
        picture = diagram_bytes(model, ".svg")
    except ModelError as error:
        return _paragraphs([str(error)])
    return f"<p>{svg_image(picture, 'State diagram')}</p>"


def _measures(solution: Solution) -> Iterator[tuple[str, str]]:
    for name in dict.fromkeys(["mtsf", "availability", "unavailability", "mtbf", *solution.measures]):
        value, *ends = (
            result_text(solution, x, name, 6) for x in (solution[name], *solution.intervals.get(name, ()))
        )
        yield name, value + f" ({' to '.join(ends)})" * bool(ends)


def _entries(result: Any) -> Iterator[tuple[str, Any]]:
    values = ((field.name, getattr(result, field.name)) for field in fields(result) if field.name != "notes")
    return ((name, value) for name, value in values if _cell(value))


def _cell(value: Any) -> str:
    """HTML. A long array shows its ends."""
    if isinstance(value, Mapping):
        return _table(value.items())
    if is_dataclass(value):
        return _table(_entries(value))
    if isinstance(value, np.ndarray | tuple | list):
        cells = (
            list(map(_cell, value))
            if len(value) < 9
            else [*map(_cell, value[:4]), "…", *map(_cell, value[-3:])]
        )
        return ", ".join(cells)
    return number_text(value, 6) if isinstance(value, float) else "" if value is None else escape(str(value))


def _table(entries: Iterable[tuple[Any, Any]]) -> str:
    rows = [
        f"<tr><th>{_cell(name)}</th><td>{_cell(value)}</td></tr>"
        for name, value in islice(entries, _MOST_ROWS + 1)
    ]
    rows[_MOST_ROWS:] = ["<tr><th>…</th></tr>"] * (len(rows) > _MOST_ROWS)
    return f"<table>{''.join(rows)}</table>" if rows else ""


def _paragraphs(texts: Iterable[str]) -> str:
    return "".join(f"<p>{escape(text)}</p>" for text in texts)

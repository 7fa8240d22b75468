"""Widgets that several panels share."""

from sojourn_gui.widgets.fields import Field, FormulaField
from sojourn_gui.widgets.table_view import TableView

__all__ = ["Field", "FormulaField", "TableView"]

"""Models from and to other tools."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from sojourn.files.disk import write_atomically
from sojourn.files.exports import TEXT_FORMATS, text_export
from sojourn.files.transition_table import transition_table
from sojourn.model.errors import ModelError
from sojourn.model.model import Model
from sojourn.present.diagram.layout import with_positions
from sojourn.present.table import Table
from sojourn.present.workbook import save_table
from sojourn_gui import dialogs, settings
from sojourn_gui.data.import_dialog import ImportDialog

_DECIMAL_COMMA = "Transition table with semicolons and decimal commas"
_FORMATS = {
    "Transition table": ".csv",
    _DECIMAL_COMMA: ".csv",
    "Transition table as an Excel workbook": ".xlsx",
    "Graphviz DOT": ".dot",
    "PRISM language (Markov models)": ".prism",
}


def import_table(parent: QWidget | None, path: Path | None = None) -> Model | None:
    """The laid-out model, or None if the user cancels."""
    dialog = ImportDialog(parent, path)
    model = dialog.model if dialog.exec() else None
    dialog.deleteLater()
    return model and with_positions(model)


def export_model(parent: QWidget | None, model: Model) -> None:
    path = dialogs.ask_save_path(parent, "Export for another tool", "model", _FORMATS)
    if path is None:
        return
    notes: list[str] = []
    try:
        if (extension := path.suffix.lower()) in TEXT_FORMATS:
            text, notes = text_export(model, extension)
            write_atomically(path, text.encode())
        else:
            decimal_comma = settings.text("file_kind") == _DECIMAL_COMMA
            save_table(Table(*transition_table(model)), path, decimal_comma=decimal_comma)
    except ModelError as error:
        dialogs.show_error(parent, str(error))
        return
    dialogs.exported(parent, path)
    if notes:
        dialogs.choose(parent, "\n".join([f"{path.name} was saved.", *notes]), ["OK"])

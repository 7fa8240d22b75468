"""Putting a study into the model under a name."""

from dataclasses import replace

from PySide6.QtWidgets import QInputDialog, QWidget

from sojourn.model.errors import ModelError
from sojourn.model.model import Model
from sojourn.study.specification import Study, read_study, study_data
from sojourn_gui import dialogs
from sojourn_gui.document import Document


def ask_name(
    parent: QWidget, title: str, model: Model, suggestion: str, own: str | None = None
) -> str | None:
    """A name that no other study than `own` has."""
    label = "Name of the study:"
    numbered = (suggestion if n == 1 else f"{suggestion} ({n})" for n in range(1, len(model.studies) + 2))
    name = next(name for name in numbered if name == own or name not in model.studies)
    while True:
        name, given = QInputDialog.getText(parent, title, label.ljust(90), text=name)
        if not given or not (name := name.strip()):
            return None
        if name == own or name not in model.studies:
            return name
        label = "Another study has that name. Choose a new one:"


def store(parent: QWidget, document: Document, name: str, study: Study) -> bool:
    """One undo step. A study that could not be read again is refused."""
    data, model = study_data(study), document.model
    try:
        read_study(data)
    except ModelError as error:
        dialogs.show_error(parent, f"The study is not complete: {error}")
        return False
    document.edit(replace(model, studies={**model.studies, name: data}), "Save study")
    return True

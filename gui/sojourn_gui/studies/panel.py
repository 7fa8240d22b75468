"""The Studies panel. What it shows is a study of the model, so every change to it is an edit."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import QInputDialog, QMenu, QWidget

from sojourn.model.errors import ModelError
from sojourn.model.model import Model
from sojourn.model.progress import Progress
from sojourn.present.figures.kinds import KINDS
from sojourn.present.figures.outcome import Outcome
from sojourn.present.figures.saved import read_study, suggested_study
from sojourn.present.figures.titles import study_title, unused_title
from sojourn.study.specification import Study, study_data
from sojourn_gui.analysis import Essence
from sojourn_gui.document import Document
from sojourn_gui.jobs import Work
from sojourn_gui.studies.figure_dialog import FigureDialog
from sojourn_gui.studies.frame import PlotFrame
from sojourn_gui.widgets.controls import Choice, button


class StudiesPanel(PlotFrame):
    """It shows the study `name`, or else a suggestion, which joins the model when it is changed or kept."""

    kinds = tuple(KINDS)

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(document, self._request, self._title, parent)
        self.name: str | None = None
        self._kind, self._model = self.kinds[0], document.model
        self.chooser = Choice(name="Study")
        new, more = QMenu(self), QMenu(self)
        self.new_actions = {
            kind: new.addAction(KINDS[kind].title, partial(self.begin, kind)) for kind in self.kinds
        }
        self.commands = {
            "duplicate": more.addAction("Duplicate", self._duplicate),
            "rename": more.addAction("Rename…", self._rename),
            "first": more.addAction("Show first when the model opens", self._put_first),
            "delete": more.addAction("Delete", self._delete),
        }
        self.keep_button = button("Keep", tip="Make this plot part of the model and its report")
        self.settings_button = button("Settings", tip="Show or hide the study's settings")
        self.settings_button.setCheckable(True)
        self.settings_button.setChecked(True)
        self.new_button = button("New study", new, tip="Add a study to the model")
        menus = self.new_button, button("More", more)
        self.figure_button = button(
            "Figure…", self._edit_figure, tip="Title, labels, ranges, size, black and white"
        )
        self.two_way = QAction("Two-way table…", self)
        self.two_way.triggered.connect(self._tabulate)
        self.export.insertAction(self.export.commands["save_table"], self.two_way)
        for place, widget in enumerate(
            (self.chooser, self.keep_button, *menus, self.settings_button, self.figure_button)
        ):
            self.bar.insertWidget(place, widget, widget is self.chooser)
        self.settings_button.toggled.connect(self.form.setVisible)
        self.keep_button.clicked.connect(lambda: self._store(self._study(), None))
        self.chooser.chosen.connect(self._choose)
        self.form.edited.connect(self._edit)
        document.changed.connect(self._follow_model)
        document.replaced.connect(self._start_afresh)
        self._start_afresh()

    def names(self, model: Model) -> list[str]:
        """The studies that this panel offers."""
        return list(model.studies)

    def suggest(self, kind: str, like: Study | None = None) -> Study:
        return suggested_study(self.document.model, kind, like)

    def run(self, model: Model, study: Study, progress: Progress) -> Outcome:
        """Off the interface thread."""
        from sojourn.present.figures.saved import run_study

        return run_study(model, study, progress)

    def begin(self, kind: str) -> None:
        """Add a study, with the measure and range of the one that is shown."""
        self.settings_button.setChecked(True)
        try:
            self._store(self.suggest(kind, self._study_or_none()), None)
        except ModelError:
            self._kind = kind  # In place of the figure, the suggestion says what the model lacks.
            self._show(None)

    def showEvent(self, event: QShowEvent) -> None:
        self._show_controls()

    def _study(self) -> Study:
        if self.name is None:
            return self.suggest(self._kind)
        try:
            return read_study(self.document.model.studies[self.name])
        except ModelError as error:
            raise ModelError(f"The study '{self.name}' cannot be read: {error}") from error

    def _study_or_none(self) -> Study | None:
        try:
            return self._study()
        except ModelError:
            return None

    def _title(self) -> str:
        study = self._study_or_none()
        return self.name if self.name is not None else study_title(study) if study else "New study"

    def _request(self) -> tuple[object, Work] | None:
        model = self.document.model
        if model.is_blank:
            self.show_message("Plots appear here once there is a diagram.")
            return None
        try:
            study = self._study()
        except ModelError as error:
            self.show_message(str(error))
            return None
        return (Essence(model), study), partial(self.run, model, study)

    def _show_controls(self) -> None:
        """At once, not when the figure is due: a control that lagged would edit another study."""
        if not self.isVisible():
            return
        study, suggested = self._study_or_none(), self.name is None
        texts = {f"saved {name}": name for name in self.names(self.document.model)}
        if suggested:
            texts["suggested"] = f"{self._title()} (suggested)"
        self.chooser.offer(texts, "suggested" if suggested else f"saved {self.name}")
        self.form.show_study(self.document.model, study)
        self.keep_button.setVisible(suggested and study is not None)
        self.figure_button.setEnabled(study is not None)
        self.two_way.setEnabled(study is not None and len(self.document.model.parameters) > 1)
        for action in self.commands.values():
            action.setEnabled(not suggested)

    def _show(self, name: str | None) -> None:
        self.name = name
        self.refuse("")
        self._show_controls()
        self.live.refresh()

    def _start_afresh(self) -> None:
        self._kind = self.kinds[0]
        self._show(next(iter(self.names(self.document.model)), None))

    def _follow_model(self) -> None:
        before, model = self._model, self.document.model
        self._model, old_names, names = model, self.names(before), self.names(model)
        changed = [name for name in names if model.studies[name] != before.studies.get(name)]
        if changed and self.isVisible() and replace(before, studies=model.studies) == model:
            self.name = changed[0]  # What is undone or redone should be seen.
        elif self.name is not None and self.name not in names:
            # Its successor in the list, which after a renaming is itself.
            self.name = names[min(old_names.index(self.name), len(names) - 1)] if names else None
        self._show_controls()
        self.live.refresh()

    def _choose(self, key: str) -> None:
        # The list may have been open while the model changed.
        if (name := key.removeprefix("saved ")) != key and name in self.document.model.studies:
            self._show(name)

    def _edit(self, study: Study) -> None:
        try:
            if study != self._study():
                self._store(study, self.name)
        except ModelError as error:
            self.refuse(f"This setting cannot be used: {error}")
        else:
            self.live.refresh()

    def _edit_figure(self) -> None:
        study = self._study()
        FigureDialog(
            self, study.figure, lambda figure: self._store(replace(study, figure=figure), self.name)
        ).open()

    def _tabulate(self) -> None:
        from sojourn_gui.studies.two_way_dialog import TwoWayDialog

        study = self._study()
        try:
            TwoWayDialog(self, self.document.model.with_parameters(study.parameters), study).open()
        except ModelError as error:
            self.refuse(str(error))

    def _store(self, study: Study, name: str | None) -> None:
        """Under `name`, or as a new study. Raises `ModelError` for one that could not be read again."""
        data, studies = study_data(study), self.document.model.studies
        read_study(data)
        if name is None:
            self._commit({**studies, unused_title(study_title(study), studies): data}, "Add study")
        else:
            self._commit({**studies, name: data}, "Change study")

    def _commit(self, studies: Mapping[str, Any], step: str) -> None:
        self.document.edit(replace(self.document.model, studies=studies), step)

    def _duplicate(self) -> None:
        studies = self.document.model.studies
        if self.name is not None:
            self._commit({**studies, unused_title(self.name, studies): studies[self.name]}, "Duplicate study")

    def _rename(self) -> None:
        old, name, label = self.name, self.name or "", "Name of the study:"
        while True:
            name, given = QInputDialog.getText(self, "Rename study", label.ljust(90), text=name)
            studies = self.document.model.studies
            if not given or (name := name.strip()) in ("", old):
                return
            if name not in studies:
                break
            label = "Another study has that name. Choose a new one:"
        self._commit({name if key == old else key: data for key, data in studies.items()}, "Rename study")

    def _put_first(self) -> None:
        studies = self.document.model.studies
        if self.name is not None:
            self._commit({self.name: studies[self.name], **studies}, "Put study first")

    def _delete(self) -> None:
        studies = self.document.model.studies
        self._commit({name: data for name, data in studies.items() if name != self.name}, "Delete study")

"""The Studies panel: the model's saved studies, and a new one being tried out."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QComboBox, QHBoxLayout, QMenu, QSizePolicy, QWidget

from sojourn.model.errors import ModelError
from sojourn.model.model import Model
from sojourn.model.progress import Progress
from sojourn.present.figures.outcome import Outcome
from sojourn.present.figures.titles import KIND_TITLES, study_title
from sojourn.study.specification import Study, read_study
from sojourn.study.suggestion import fits, suggested_study
from sojourn_gui.document import Document
from sojourn_gui.jobs import Work
from sojourn_gui.studies import saving
from sojourn_gui.studies.fields import Choice, plain_button
from sojourn_gui.studies.frame import PlotFrame
from sojourn_gui.studies.live import essence


def _run(model: Model, study: Study, progress: Progress) -> Outcome:
    from sojourn.present.figures.saved import run_study

    return run_study(model, study, progress)


class StudiesPanel(PlotFrame):
    """It shows the saved study `name`, or else a `draft`, which reaches the model only when it is saved."""

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(document, self._request, self._title, parent)
        self.name: str | None = None
        self.draft: Study | None = None
        self._kind, self._names = "sweep", list[str]()
        self.chooser = Choice("Study")
        self.chooser.setMaximumWidth(10_000)
        self.chooser.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.chooser.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        new, more = QMenu(self), QMenu(self)
        self.new_actions = {
            kind: new.addAction(text, partial(self.begin, kind)) for kind, text in KIND_TITLES.items()
        }
        self.commands = {
            "save_as": more.addAction("Save as a new study…", self._save_as),
            "revert": more.addAction("Discard the changes", lambda: self._choose(f"saved {self.name}")),
            "rename": more.addAction("Rename…", self._rename),
            "first": more.addAction("Show first when the model opens", self._put_first),
            "delete": more.addAction("Delete", self._delete),
        }
        self.save_button = plain_button("Save", "Keep this study in the model")
        self.settings_button = plain_button("Settings", "Show or hide the study's settings")
        self.settings_button.setCheckable(True)
        self.settings_button.setChecked(True)
        bar = QHBoxLayout()
        bar.addWidget(self.chooser, 1)
        for widget in (
            plain_button("New", "Begin a new study", new),
            self.save_button,
            plain_button("More", "", more),
        ):
            bar.addWidget(widget)
        self.controls.insertLayout(0, bar)
        self.buttons.insertWidget(self.buttons.indexOf(self.table_button), self.settings_button)
        self.settings_button.toggled.connect(self.show_form)
        self.save_button.clicked.connect(self._save)
        self.chooser.chosen.connect(self._choose)
        self.form.edited.connect(self._edit)
        document.changed.connect(self._follow_model)
        document.replaced.connect(self._start_afresh)
        self._start_afresh()

    def begin(self, kind: str) -> None:
        """Try out a new study, with the measure and range of the one that is shown."""
        like = self._study_or_none()
        self.name, self.draft, self._kind = None, None, kind
        with suppress(ModelError):
            self.draft = suggested_study(self.document.model, kind, like)
        self.settings_button.setChecked(True)
        self._show_another()

    def _study(self) -> Study:
        model = self.document.model
        if self.draft:
            return self.draft
        if self.name is None:
            return suggested_study(model, self._kind)
        try:
            return read_study(model.studies[self.name])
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
        self._show_controls()
        try:
            study = self._study()
        except ModelError as error:
            self.show_message(str(error) if model.states else "Plots appear here once there is a diagram.")
            return None
        return (essence(model), study), partial(_run, model, study)

    def _show_controls(self) -> None:
        study, saved = self._study_or_none(), self.name is not None
        texts = {f"saved {name}": name for name in self.document.model.studies}
        if not saved or self.draft:
            texts["draft"] = f"{self._title()} ({'changed' if saved else 'not saved'})"
        self.chooser.offer(texts, "draft" if "draft" in texts else f"saved {self.name}")
        self.form.show_study(self.document.model, study)
        self.save_button.setEnabled(study is not None and "draft" in texts)
        self.commands["save_as"].setEnabled(study is not None)
        self.commands["revert"].setEnabled(saved and self.draft is not None)
        for key in ("rename", "first", "delete"):
            self.commands[key].setEnabled(saved)

    def _start_afresh(self) -> None:
        self._names = list(self.document.model.studies)
        self.name, self.draft, self._kind = next(iter(self._names), None), None, "sweep"
        self._show_another()

    def _show_another(self) -> None:
        self.refuse("")
        self.live.refresh()

    def _follow_model(self) -> None:
        model, before = self.document.model, self._names
        self._names = list(model.studies)
        new = [name for name in self._names if name not in before]
        # A study that comes back by undo, or is saved from elsewhere, is shown unless a draft would be lost.
        if (new and self.draft is None) or (self.name is not None and self.name not in model.studies):
            self.name = None if self.draft else next(iter(new or self._names), None)
        if self.draft and not fits(model, self.draft):
            if self.name is None:
                self.begin(self.draft.kind)
            else:
                self.draft = None
        self.live.refresh()

    def _choose(self, key: str) -> None:
        if key != "draft":
            self.name, self.draft = key.removeprefix("saved "), None
            self._show_another()

    def _edit(self, study: Study) -> None:
        self.draft = None
        if self.name is None or study != self._study_or_none():
            self.draft = study
        self._show_controls()
        self.live.refresh()

    def _save(self) -> None:
        if self.name is None:
            self._save_as()
        else:
            self._store(self.name)

    def _save_as(self) -> None:
        if name := saving.ask_name(self, "Save study", self.document.model, study_title(self._study())):
            self._store(name)

    def _store(self, name: str) -> None:
        if saving.store(self, self.document, name, self._study()):
            self.name, self.draft = name, None
            self._show_controls()

    def _rename(self) -> None:
        model, old = self.document.model, self.name
        if old is not None and (name := saving.ask_name(self, "Rename study", model, old, old)):
            self.name = name
            studies = {name if key == old else key: own for key, own in model.studies.items()}
            self.document.edit(replace(model, studies=studies), "Rename study")

    def _put_first(self) -> None:
        model = self.document.model
        if self.name is not None:
            studies = {self.name: model.studies[self.name], **model.studies}
            self.document.edit(replace(model, studies=studies), "Put study first")

    def _delete(self) -> None:
        model, self.draft = self.document.model, None
        studies = {key: own for key, own in model.studies.items() if key != self.name}
        self.document.edit(replace(model, studies=studies), "Delete study")

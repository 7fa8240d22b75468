"""The canvas with the panels around it, and the ties between them."""

from PySide6.QtCore import QByteArray, Qt, QTimer
from PySide6.QtWidgets import QLineEdit, QMainWindow, QTabWidget, QWidget

from sojourn.model.errors import Diagnostic
from sojourn_gui import settings
from sojourn_gui.analysis import Analysis
from sojourn_gui.canvas.shortcut_guard import ShortcutGuard
from sojourn_gui.canvas.view import Canvas
from sojourn_gui.document import Document, Selection
from sojourn_gui.panels.activities import ActivitiesPanel
from sojourn_gui.panels.inspector.panel import Inspector
from sojourn_gui.panels.measures import MeasuresPanel
from sojourn_gui.panels.parameters import ParametersPanel
from sojourn_gui.panels.problems import ProblemsPanel
from sojourn_gui.panels.results import ResultsPanel
from sojourn_gui.panels.states import StatesPanel
from sojourn_gui.window.diagram_page import DiagramPage
from sojourn_gui.window.docks import Dock, late_panel
from sojourn_gui.window.middle import DIAGRAM, Middle

PAGES = ("studies", "time", "derivation")
_Area = Qt.DockWidgetArea
_COLUMNS = {
    _Area.LeftDockWidgetArea: (("inspector",),),
    _Area.RightDockWidgetArea: (("results", "states", "problems"), ("parameters", "measures", "activities")),
}
_LEFT_SHARE, _RIGHT_SHARE, _RESULTS_SHARE = 0.225, 0.26, 0.54
_NARROWEST, _WIDEST = 1180, 1700
_LAYOUT_VERSION = 2


class Workspace(QMainWindow):
    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowFlags(Qt.WindowType.Widget)
        self.setDockOptions(QMainWindow.DockOption.AllowTabbedDocks | QMainWindow.DockOption.AllowNestedDocks)
        self.setTabPosition(_Area.AllDockWidgetAreas, QTabWidget.TabPosition.North)
        self.setDocumentMode(True)
        self.document, self.canvas = document, Canvas(document)
        ShortcutGuard(self.canvas, self.canvas.commands.values())
        self.analysis = analysis = Analysis(document, self)
        self.stage, self.diagram = self.canvas.document, DiagramPage(self.canvas, analysis)
        self.inspector, self.problems = Inspector(analysis, self.stage), ProblemsPanel(analysis)
        self.parameters, self.measures = ParametersPanel(analysis), MeasuresPanel(analysis, self.stage)
        self.activities, self.states = ActivitiesPanel(analysis), StatesPanel(analysis)
        self.results = ResultsPanel(analysis)
        self.studies = late_panel("studies.panel", "StudiesPanel", document)
        self.time = late_panel("studies.time_panel", "TimePanel", document)
        self.derivation = late_panel("derivation.panel", "DerivationPanel", document)
        self.middle = Middle(self.diagram, {name: getattr(self, name) for name in PAGES})
        names = [name for column in _COLUMNS.values() for tabs in column for name in tabs]
        self.docks = {name: Dock(name, getattr(self, name)) for name in names}
        self.rearranging = self._arranged = self._inspector_waits = False
        self.setCentralWidget(self.middle)
        self._place_docks()
        self._tie()

    def _tie(self) -> None:
        self.canvas.add_context_actions([self.measures.commands["time"], self.measures.commands["count"]])
        self.middle.changed.connect(self._follow_middle)
        self.canvas.wanted.connect(self.show_diagram)
        self.analysis.changed.connect(self._shade)
        self.analysis.diagnosed.connect(self._show_diagnostics)
        self.results.stale_changed.connect(self.states.setDisabled)
        self.results.stale_changed.connect(self.diagram.table.setDisabled)
        self.stage.mode_changed.connect(lambda: self.show_diagram() if self.stage.picking else None)
        self.results.stale_changed.connect(self._shade)
        self.results.problems_wanted.connect(self._go_to_first_problem)
        self.results.check_action.triggered.connect(lambda: self.reveal("results"))
        self.measures.commands["formula"].triggered.connect(lambda: self.reveal("measures"))
        self.problems.chosen.connect(self.go_to)
        self.states.chosen.connect(lambda state: self._select(Selection(frozenset([state]))))
        self.inspector.parameter_added.connect(self._ask_value)
        self._titles = QTimer(self, singleShot=True)
        self._titles.timeout.connect(self._show_titles)
        for dock in self.docks.values():
            for signal in (dock.visibilityChanged, dock.topLevelChanged, dock.dockLocationChanged):
                signal.connect(self._plan_titles)

    def settle(self) -> None:
        """Keep whatever is being typed, as leaving its field would."""
        self.canvas.settle()
        field = self.focusWidget()
        if isinstance(field, QLineEdit) and field.isModified() and field.hasFocus():
            self.canvas.setFocus()

    def arrange_once(self) -> None:
        """When the workspace first has its size: the layout of the last run, or else the default."""
        if not self._arranged:
            self._arranged = True
            state = settings.stored().value("docks")
            if not (isinstance(state, QByteArray) and self.restoreState(state, _LAYOUT_VERSION)):
                self._size_docks()
            self._show_titles()

    def remember_layout(self) -> None:
        if self._arranged:
            self.show_diagram()
            settings.stored().setValue("docks", self.saveState(_LAYOUT_VERSION))

    def reset_layout(self) -> None:
        self.show_diagram()
        self._place_docks()
        self._size_docks()

    def set_rearranging(self, on: bool) -> None:
        """Title bars, by which docks are dragged, take room; so they show only on request."""
        self.rearranging = on
        self._show_titles()

    def reveal(self, name: str) -> None:
        """Bring a page or a panel to the front."""
        if name in self.docks:
            self.docks[name].show()
            self.docks[name].raise_()
        else:
            self.middle.turn_to(name)

    def show_diagram(self) -> None:
        if not self.middle.shows_diagram:
            self.middle.turn_to(DIAGRAM)

    def _follow_middle(self) -> None:
        """The inspector belongs to the diagram, and gives its room to a page that takes the diagram's."""
        dock = self.docks["inspector"]
        if self.middle.shows_diagram and self._inspector_waits:
            self._inspector_waits = False
            dock.show()
        elif not (self.middle.shows_diagram or dock.isHidden() or self.tabifiedDockWidgets(dock)):
            self._inspector_waits = True
            dock.hide()

    def go_to(self, problem: Diagnostic) -> None:
        key = problem.key
        if problem.part in ("parameter", "measure") and isinstance(key, str):
            name = "measures" if key in self.document.model.measures else "parameters"
            self.reveal(name)
            getattr(self, name).go_to(key)
        elif problem.part in ("system", "unit", "crew", "shock"):
            self.stage.open_unit(None)
            self._select(Selection())
            self.inspector.system.go_to(str(key))
        elif isinstance(key, int):
            self._select(Selection(transitions=frozenset([key])))
        elif key is not None:
            self._select(
                Selection(activity=key) if problem.part == "activity" else Selection(frozenset([key]))
            )

    def step_through(self) -> None:
        self._select(Selection())
        self.inspector.walk.begin()
        if not self.stage.picking:
            self.canvas.hint.emit("There is no diagram to step through.")

    def _select(self, selection: Selection) -> None:
        self.show_diagram()
        self.stage.stop_picking()
        (self.document if selection.activity else self.stage).select(selection)
        self.canvas.reveal_selection()
        self.reveal("inspector")

    def _go_to_first_problem(self) -> None:
        first, *others = self.analysis.diagnostics
        if others or first.key is None:
            self.reveal("problems")
        self.go_to(first)

    def _ask_value(self, name: str) -> None:
        self.reveal("parameters")
        self.parameters.continue_adding(name)

    def _shade(self) -> None:
        solution = None if self.results.looks_stale else self.analysis.solution
        self.canvas.set_probabilities(solution.probabilities if solution else None)

    def _show_diagnostics(self) -> None:
        problems = self.analysis.diagnostics
        self.canvas.set_diagnostics(problems)
        self.docks["problems"].setWindowTitle(f"Problems ({len(problems)})" if problems else "Problems")

    def _place_docks(self) -> None:
        for dock in self.docks.values():
            dock.setFloating(False)
            self.removeDockWidget(dock)
        for area, column in _COLUMNS.items():
            for first, *_ in column:
                self.addDockWidget(area, self.docks[first], Qt.Orientation.Vertical)
            for first, *others in column:
                for name in others:
                    self.tabifyDockWidget(self.docks[first], self.docks[name])
        for dock in self.docks.values():
            dock.show()
        for name in ("parameters", "results"):
            self.docks[name].raise_()

    def _size_docks(self) -> None:
        if layout := self.layout():
            layout.activate()
        left, upper, lower = (self.docks[name] for name in ("inspector", "results", "parameters"))
        room = min(max(self.width(), _NARROWEST), _WIDEST)
        widths = [round(share * room) for share in (_LEFT_SHARE, _RIGHT_SHARE)]
        top = round(_RESULTS_SHARE * self.height())
        self.resizeDocks([left, upper], widths, Qt.Orientation.Horizontal)
        self.resizeDocks([upper, lower], [top, self.height() - top], Qt.Orientation.Vertical)

    def _plan_titles(self) -> None:
        self._titles.start(0)

    def _show_titles(self) -> None:
        for name, dock in self.docks.items():
            tabbed = any(not other.isHidden() for other in self.tabifiedDockWidgets(dock))
            # The inspector has headings of its own.
            dock.show_title(self.rearranging or dock.isFloating() or not (tabbed or name == "inspector"))

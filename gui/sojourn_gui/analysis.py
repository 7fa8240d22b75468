"""The document's diagnostics and long-run results, kept up to date off the interface thread."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, NamedTuple, cast

from PySide6.QtCore import QObject, QTimer, Signal

from sojourn.model.errors import Diagnostic, ModelError
from sojourn.model.keys import same_mathematics
from sojourn.model.model import Model, State
from sojourn.model.progress import Progress
from sojourn.model.validation.warning import ModelWarning
from sojourn_gui.document import Document
from sojourn_gui.jobs import Runner

if TYPE_CHECKING:
    from sojourn.editing.remedies import Remedy
    from sojourn.solver.results import Solution


_REST_MILLISECONDS = 100


class _Solved(NamedTuple):
    """`states` and `classes` are those of a system's diagram, where it was listed."""

    solution: "Solution"
    pending: Sequence[str]
    states: Sequence[State] = ()
    classes: Mapping[str, str] = {}


def _solve(model: Model, progress: Progress) -> _Solved:
    from sojourn.model.system.diagram import diagram_of
    from sojourn.present.results import state_classes
    from sojourn.solver.long_run import solve_promptly

    solution, pending = solve_promptly(model, progress)
    if model.system is None or not solution.probabilities:
        return _Solved(solution, pending)
    return _Solved(solution, pending, diagram_of(model).states, state_classes(model))


def _finish(model: Model, progress: Progress) -> "Solution":
    from sojourn.solver.long_run import solve_fully
    from sojourn.solver.simulation.engine import Effort

    return solve_fully(model, Effort(), progress)


class _Examination(NamedTuple):
    model: Model
    problems: list[Diagnostic]
    remedies: Mapping[Diagnostic, "Remedy"]
    classes: Mapping[str, str]


def _examine(model: Model, progress: Progress) -> _Examination:
    from sojourn.editing.remedies import remedy_for
    from sojourn.model.validation.diagnostics import diagnose
    from sojourn.present.results import state_classes

    problems = diagnose(model)
    progress(0.5)
    warnings = (problem for problem in problems if isinstance(problem, ModelWarning))
    remedies: dict[Diagnostic, Remedy] = {w: remedy for w in warnings if (remedy := remedy_for(model, w))}
    return _Examination(model, problems, remedies, {} if model.system else state_classes(model))


def _unit_labels(model: Model) -> list[str]:
    """A system's states are named after them, in its solution too."""
    return [state.label for kind in (model.system.units if model.system else ()) for state in kind.states]


@dataclass(frozen=True, eq=False)
class Essence:
    """Equal for two models that give the same figures and formulas: in mathematics, and in their words."""

    model: Model

    def __eq__(self, other: object) -> bool:
        alike = isinstance(other, Essence) and self._words() == other._words()
        return alike and same_mathematics(self.model, cast(Essence, other).model)

    def _words(self) -> object:
        model = self.model
        labels = [state.label for state in model.states], _unit_labels(model)
        return model.title, model.time_unit, model.details, model.uncertainty, labels


class Analysis(QObject):
    """`solution` is the latest that was found, for the model `solved`. It is stale unless `is_current`.

    The measures named in `pending` are slow, and follow when they are ready.
    """

    changed = Signal()
    diagnosed = Signal()

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document = document
        self.solution: Solution | None = None
        self.solved = self.examined = self._asked = document.model
        self.is_current = False
        self.refusal: ModelError | None = None
        self.pending: Sequence[str] = ()
        self._classes: Mapping[str, str] = {}
        self._listing: tuple[Sequence[State], Mapping[str, str]] = (), {}
        self.remedies: Mapping[Diagnostic, Remedy] = {}
        self.solver, self._examiner = Runner(self), Runner(self)
        self.finisher, self._rest = Runner(self), QTimer(self, singleShot=True, interval=_REST_MILLISECONDS)
        self._problems: list[Diagnostic] = []
        self._turn = QTimer(self, singleShot=True)
        self._turn.timeout.connect(lambda: self._examiner.start(partial(_examine, self.document.model)))
        self._rest.timeout.connect(lambda: self.finisher.start(partial(_finish, self._asked)))
        self.finisher.finished.connect(self._take_rest)
        self.finisher.failed.connect(self._go_without)
        self.solver.finished.connect(self._take_solution)
        self.solver.failed.connect(self._take_refusal)
        self.solver.busy_changed.connect(self.changed)
        self._examiner.finished.connect(self._take_diagnostics)
        document.changed.connect(self._follow)
        document.replaced.connect(self._start_afresh)
        self._start_afresh()

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """Errors first. Some, such as clocks that end together, are found only by solving."""
        known = {problem.message for problem in self._problems}
        refused = self.refusal.diagnostics if self.refusal else ()
        return [*(problem for problem in refused if problem.message not in known), *self._problems]

    @property
    def states(self) -> Sequence[State]:
        return self._listing[0] if self.solved.system else self.solved.states

    @property
    def classes(self) -> Mapping[str, str]:
        return self._listing[1] if self.solved.system else self._classes

    def cancel(self) -> None:
        self.solver.cancel()
        if self.pending and self.is_current:
            self._go_without(ModelError("It was cancelled."))

    def solve(self) -> None:
        model = self._asked = self.document.model
        self.is_current, self.refusal = False, None
        self._rest.stop()
        self.finisher.cancel()
        if not model.is_blank:
            self.solver.start(partial(_solve, model))
        else:
            self.solver.cancel()
            self.solution = None
        self.changed.emit()

    def _start_afresh(self) -> None:
        if not self.is_current:
            self.solution = None
        self._problems, self._classes = [], {}
        self._follow()
        if not (self.is_current or self.solver.busy):
            self.solve()
        self.changed.emit()
        self.diagnosed.emit()

    def _follow(self) -> None:
        model = self.document.model
        if len(model.transitions) != len(self._asked.transitions):
            # They would point at the wrong arrows.
            self._problems = [problem for problem in self._problems if problem.part != "transition"]
        if not same_mathematics(model, self._asked) or _unit_labels(model) != _unit_labels(self._asked):
            self.solve()
        elif self.is_current:
            self.solved = model
            self.changed.emit()
        if model.states or model != replace(Model(), title=model.title, description=model.description):
            self._examiner.cancel()
            # The two would share one interpreter, and the numbers are what the user waits for.
            self._turn.start(_REST_MILLISECONDS if self.solver.busy else 0)
        else:
            self._turn.stop()
            self._examiner.cancel()
            self._take_diagnostics(_Examination(model, [], {}, {}))

    def _take_solution(self, solved: _Solved) -> None:
        self.solution, self.pending, self._listing = solved.solution, solved.pending, solved[2:]
        self.solved, self.is_current = self.document.model, True
        if self.pending:
            self._rest.start()  # A slider that is still moving would only cancel it.
        self.changed.emit()

    def _take_rest(self, solution: "Solution") -> None:
        self.solution, self.pending = solution, ()
        self.changed.emit()

    def _go_without(self, error: ModelError) -> None:
        assert self.solution
        self._rest.stop()
        self.finisher.cancel()
        note = f"There is no result for {', '.join(self.pending)}. {error}"
        self._take_rest(replace(self.solution, notes=(*self.solution.notes, note), _deviation=math.nan))

    def _take_refusal(self, error: ModelError) -> None:
        self.refusal = error
        self.changed.emit()
        if not (self._examiner.busy or self._turn.isActive()):
            self.diagnosed.emit()

    def _take_diagnostics(self, examination: _Examination) -> None:
        self.examined, self._problems, self.remedies, self._classes = examination
        self.diagnosed.emit()

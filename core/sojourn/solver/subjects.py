"""From a model to what the solver takes: the net of its diagram, or a system's independent parts."""

from collections.abc import Sequence
from copy import copy, deepcopy
from dataclasses import replace
from functools import partial
from typing import ClassVar

from sojourn.model.arrays import Floats
from sojourn.model.compiled import CompiledModel, parameter_values
from sojourn.model.model import Model
from sojourn.model.progress import Progress, quietly
from sojourn.model.system.decision import Decision
from sojourn.model.system.diagram import diagram_of, structure_of
from sojourn.model.system.size import estimated_states
from sojourn.model.system.validation import require_sound
from sojourn.solver.lifetime import Lifetime, SimulatedLifetime
from sojourn.solver.measures import Measures
from sojourn.solver.net_building import build_net
from sojourn.solver.process import NetProcess
from sojourn.solver.questions import Subject
from sojourn.solver.simulation.engine import Effort
from sojourn.solver.simulation.joint_runs import JointRuns
from sojourn.solver.simulation.lifetimes import Lifetimes
from sojourn.solver.systems.independent import IndependentParts
from sojourn.solver.systems.parts import Subsystem, independent_parts
from sojourn.solver.terms import Terms, terms_of

# Of independent groups, so many working states are listed for the lifetime. Fewer where they have ages.
_MOST_WORKING_STATES, _MOST_AGEING_STATES = 30_000, 300


class PreparedDiagram:
    """A model's diagram, set up for some of its measures."""

    _latest: ClassVar[tuple[Model, list[str], "PreparedDiagram"] | None] = None

    def __init__(self, model: Model, names: Sequence[str], progress: Progress = quietly) -> None:
        diagram, latest = diagram_of(model, progress=progress), PreparedDiagram._latest
        # A slider changes only numbers, and all that follows from the drawing still holds.
        if latest and _differ_in_numbers(latest[0], diagram):
            self.compiled: CompiledModel = copy(latest[2].compiled)
            self.compiled.model = diagram
            if latest[1] == list(names):
                self.measures: Measures = latest[2].measures
                self.terms: Terms = latest[2].terms
                return
        else:
            self.compiled = CompiledModel(diagram)
        self.measures = Measures(diagram, names)
        self.terms = terms_of(diagram, self.measures.used)
        # Dictionaries are copied, for a program may change those of its model in place.
        kept = {
            name: deepcopy(getattr(diagram, name))
            for name in ("parameters", "activities", "measures", "initial")
        }
        PreparedDiagram._latest = replace(diagram, **kept), list(names), self

    def subject(self, table: Floats, effort: Effort) -> Subject:
        net = build_net(self.compiled, table, self.terms.tags, self.terms.members)
        process = NetProcess(net, self.terms, effort)
        return Subject(self.measures, process, lambda: Lifetime(process))


def subject_of(model: Model, names: Sequence[str], effort: Effort, progress: Progress = quietly) -> Subject:
    """At the model's own values. Raises `ModelError` if it has mistakes."""
    if parts := parts_of(model, names, effort):
        structure, measures = structure_of(model), Measures(model, names)
        works = Decision(structure.formula(structure.system.works or 0), "works")
        process = IndependentParts(parts, works, measures.used, parameter_values(model))
        return Subject(measures, process, partial(_joint_lifetime, model, names, process, effort))
    diagram = PreparedDiagram(model, names, progress)
    return diagram.subject(diagram.compiled.valid_numbers().table, effort)


def _differ_in_numbers(old: Model, new: Model) -> bool:
    def formulas(model: Model) -> list[tuple[str, str]]:
        return [(name, value if isinstance(value, str) else "") for name, value in model.parameters.items()]

    drawn = old.states is new.states and old.transitions is new.transitions and old.phases is new.phases
    rest = (old.activities, old.measures, old.initial, old.unknown, old.details) == (
        new.activities,
        new.measures,
        new.initial,
        new.unknown,
        new.details,
    )
    return drawn and rest and formulas(old) == formulas(new)


def parts_of(model: Model, names: Sequence[str], effort: Effort) -> list[Subsystem]:
    if model.system is None:
        return []
    require_sound(model)
    # A check by simulation is the more independent for using the whole diagram.
    if effort.always and estimated_states(structure_of(model), model.activities) <= _MOST_WORKING_STATES:
        return []
    return independent_parts(model, Measures(model, names).used, effort)


def _joint_lifetime(
    model: Model, names: Sequence[str], process: IndependentParts, effort: Effort
) -> Lifetime | SimulatedLifetime:
    assert model.system is not None
    # Until the first failure it makes no difference whether units rest after it.
    resting = replace(model, system=model.system._replace(while_failed="stop"))
    most = _MOST_AGEING_STATES if model.has_clocks else _MOST_WORKING_STATES
    if estimated_states(structure_of(resting), model.activities) <= most:
        return subject_of(resting, names, effort).lifetime
    engines = [part.process.engine(10 + number) for number, part in enumerate(process.parts)]
    new = partial(JointRuns, engines, [part.copies for part in process.parts], process.works_in)
    sample = Lifetimes(new, min(float(engine.time_scales().max()) for engine in engines))
    return SimulatedLifetime(sample, effort, "The time to failure depends on all groups of units at once.")
